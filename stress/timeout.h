/* Time-outs as choices. A process can be slow for any length of time, so on real cores a timer may
 * run out before or after any other step, whatever its length. */
#ifndef PEAL_STRESS_TIMEOUT_H
#define PEAL_STRESS_TIMEOUT_H

#include "runtime/run.h"
#include "sync/synchroniser.h"

/* Whether the process is blocked, and would go on if its timer ran out. */
static inline bool timeout_is_pending(const Process *process) {
    const Waiter *waiter = &process->waiter;
    return waiter->state == WAIT_DELAY || (waiter->state == WAIT_CALL && waiter->timed) ||
           (waiter->state == WAIT_SELECT && waiter->selection->timed);
}

/* Wakes it now, and puts the clock on by the timer's length. The run's guide must hold time. */
void timeout_fire(Run *run, Process *process);

#endif
