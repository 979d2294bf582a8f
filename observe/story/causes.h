/* Which steps of a run led to which, so that a story can leave out the bystanders.
 *
 * A step depends on the one before it in its process, on the one that started or woke that, and on
 * the last that touched what it touches. A lock that was taken and given back leaves no trace. */
#ifndef PEAL_OBSERVE_STORY_CAUSES_H
#define PEAL_OBSERVE_STORY_CAUSES_H

#include "observe/roster.h"

typedef ARRAY(uint64_t) StepNumbers;

/* All zero is ready for causes_begin. */
typedef struct {
    Observer observer;
    const Roster *roster;
    uint64_t first; /* of the steps that it keeps, which are the last */
    ARRAY(struct CauseStep) steps;
    ARRAY(struct Cause) causes;
    ARRAY(struct CauseProcess) processes;
    Map numbers; /* for an object, 1 + its index in `objects` */
    ARRAY(struct Touched) objects;
    bool failed; /* memory ran out */
} Causes;

/* Has it observe a run that will take so many steps. */
void causes_begin(Causes *causes, Run *run, const Roster *roster, uint64_t steps);
void causes_free(Causes *causes);

/* What a story is about. */
typedef struct {
    StepNumbers steps;
    const uint32_t *processes; /* whose last steps matter too, and come before others' */
    size_t process_count;
    bool needs_no_others; /* which are then left out of a long run */
    bool skips_repeats;   /* of their steps, since they go round to no purpose */
    unsigned distance_to_others;
    size_t most; /* steps to choose, not counting private ones */
} Topic;

/* After the run: adds the steps that are nearest to the topic. Fails only if memory runs out. */
bool causes_choose(Causes *causes, const Topic *topic, StepNumbers *chosen);

/* Adds the first and the last step of each turn, if there are few. */
bool causes_add_switches(const Causes *causes, StepNumbers *steps);

#endif
