/* Noticing that every process is blocked or polling, so that nothing can change again.
 *
 * It is a proof. While no step does anything, a process that comes back to the very state that it
 * was in must go round so for ever, in whatever order the others run. */
#ifndef PEAL_OBSERVE_POLLING_H
#define PEAL_OBSERVE_POLLING_H

#include "observe/effect.h"
#include "observe/hazard.h"
#include "observe/roster.h"

/* All zero is ready for polling_begin. */
typedef struct {
    Observer observer; /* wants nothing between attempts */
    const Roster *roster;
    uint64_t next_attempt; /* a step */
    Gauge gauge;
    Map numbers; /* for 1 + a process's, 1 + its index in `pollers` */
    ARRAY(struct Poller) pollers;
    size_t circling; /* of those */
    Map touched;     /* how each variable has been */
    Outlook outlook; /* of what the pollers do */
    bool has_server; /* among them */
    bool is_proved;
    bool failed; /* memory ran out */
} Polling;

/* Has it observe the run. */
void polling_begin(Polling *polling, Run *run, const Roster *roster);
void polling_free(Polling *polling);

void polling_attempt(Polling *polling, Run *run);

/* Call between the steps of a seeded run. It looks each time that the run's length has doubled. */
static inline bool polling_is_all(Polling *polling, Run *run) {
    if (run->steps >= polling->next_attempt)
        polling_attempt(polling, run);
    return polling->is_proved;
}

/* From then on: the first line of the loop in which that process polls, or none. */
SourceLine polling_line(const Polling *polling, uint32_t process);

#endif
