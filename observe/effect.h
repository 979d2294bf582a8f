/* Telling a step that only polls from one that works. */
#ifndef PEAL_OBSERVE_EFFECT_H
#define PEAL_OBSERVE_EFFECT_H

#include "bytecode/server.h"
#include "runtime/core/run.h"

/* All zero is ready for use, on runs of one program. */
typedef struct {
    const PealProgram *program;

    /* About the step in hand. */
    Effect effect;
    const Process *process;
    const Waiter *caller; /* on whose behalf it is taken, or NULL */
    const Server *server; /* that its process is, or NULL */
    const Slot *frame;    /* of that */

    /* The input, and the variables of monitors and of a server, can change unannounced, so they are
     * hashed. */
    const struct Input *input; /* if the program reads it */
    ARRAY(struct Stretch) monitors;
    uint64_t hash;
    uint64_t bytes; /* all told */

    Map uses; /* of semaphores, by the processes of a routine */
    ARRAY(struct KnownServer) servers;
    bool failed; /* memory ran out */
} Gauge;

#define ACTIONS_GAUGED (ACTION(LAP) | ACTION(PART))

/* Around a step, which starts with that operation, and at each of those actions in it. */
void gauge_begin(Gauge *gauge, const Run *run, const Operation *operation);
void gauge_see(Gauge *gauge, const Step *step, const Action *action);
Effect gauge_end(Gauge *gauge);
void gauge_free(Gauge *gauge);

/* Those who count as working by a step that had this effect. Either may be NULL. */
typedef struct {
    const Process *taker, *caller;
} Workers;

Workers gauge_workers(const Gauge *gauge, Effect effect);

static inline bool effect_is_polling(Effect effect) {
    return effect >= EFFECT_CHANCE;
}

#endif
