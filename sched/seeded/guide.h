/* Steering a seeded run: a guide sees every decision, and may overrule the seed. */
#ifndef PEAL_SCHED_SEEDED_GUIDE_H
#define PEAL_SCHED_SEEDED_GUIDE_H

#include <stdint.h>

#include "sched/task.h"
#include "sched/timer.h"

struct Sched;

/* `proposal` is what the seed would do. */
typedef struct SchedGuide {
    /* Returns the ready task that takes the next step, or NULL to be asked again, say
     * after it has fired a timer. sched_stop ends the run. */
    Task *(*pick)(struct SchedGuide *self, Task *proposal);
    /* Answers sched_choose, with a number below `count`. */
    uint32_t (*choose)(struct SchedGuide *self, uint32_t count, uint32_t proposal);

    /* While this is set, time stands still, no timer fires by itself, and every ready task can be
     * picked however many there are. If none is, but a timer is armed, the proposal is NULL. */
    bool holds_time;
} SchedGuide;

/* Both are for a seeded scheduler. The second is exact during a pick. */
void sched_guide(struct Sched *sched, SchedGuide *guide);
bool sched_is_ready(const struct Sched *sched, const Task *task);

/* For a guide that fires timers itself. */
void sched_set_time(struct Sched *sched, Instant now);

#endif
