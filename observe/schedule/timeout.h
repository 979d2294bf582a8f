/* Time-outs as choices. A process can be slow for any length of time, so on real cores a timer may
 * run out before or after any other step, whatever its length. */
#ifndef PEAL_OBSERVE_SCHEDULE_TIMEOUT_H
#define PEAL_OBSERVE_SCHEDULE_TIMEOUT_H

#include "observe/roster.h"
#include "runtime/core/run.h"
#include "sync/objects.h"

/* Whether the process is blocked, and would go on if its timer ran out. */
static inline bool timeout_is_pending(const Process *process) {
    return sync_waits(&process->waiter, PATIENCE_TIMED);
}

/* Wakes it now, and puts the clock on by the timer's length. For a seeded run's guide. */
void timeout_fire(Run *run, Process *process);

/* The first process whose time-out is pending, or NULL. */
Process *timeout_first(const Roster *roster);

/* Picks timers to run out early, as a seed decides: in some runs at once, and in others seldom. */
typedef struct {
    Random random;
    uint32_t steps_per_try;
} Haste;

Haste haste_new(uint64_t seed);

/* The process whose timer is to run out before the next step, or NULL. */
Process *haste_pick(Haste *haste, const Roster *roster);

#endif
