/* Time-outs as choices. A process can be slow for any length of time, so on real cores a timer may
 * run out before or after any other step, whatever its length. */
#ifndef PEAL_STRESS_TIMEOUT_H
#define PEAL_STRESS_TIMEOUT_H

#include "runtime/run.h"
#include "stress/roster.h"
#include "sync/synchroniser.h"

/* Whether the process is blocked, and would go on if its timer ran out. */
static inline bool timeout_is_pending(const Process *process) {
    const Waiter *waiter = &process->waiter;
    return waiter->state == WAIT_DELAY || (waiter->state == WAIT_CALL && waiter->timed) ||
           (waiter->state == WAIT_SELECT && waiter->selection->timed);
}

/* Wakes it now, and puts the clock on by the timer's length. For a seeded run's guide. */
void timeout_fire(Run *run, Process *process);

/* Picks timers to run out early, as a seed decides: in some runs at once, and in others seldom. */
typedef struct {
    Random random;
    uint32_t steps_per_try;
} Haste;

Haste haste_new(uint64_t seed);

/* The process whose timer is to run out before the next step, or NULL. */
Process *haste_pick(Haste *haste, const Roster *roster);

bool timeouts_are_possible(const Program *bytecode);

#endif
