/* Monitors and semaphores are handed straight to their first waiter. If the process that did so
 * went on and queued again, so would each after it, and the queue would never end: a convoy.
 *
 * There is one cure. A process that is about to queue first lets those run that have been woken on
 * its worker, and stays ready meanwhile. Nobody can tell, since it has only not arrived yet. Each
 * of these functions says whether it has, and the operation must then be made again. */
#ifndef PEAL_SYNC_CONVOY_H
#define PEAL_SYNC_CONVOY_H

#include "sync/hold.h"

static inline bool convoy_avoided_at_semaphore(SyncContext *context, Waiter *self,
                                               const int64_t *variable) {
    if (likely(context->handed_over != variable) || !context->worker->next)
        return false;
    sched_step_aside(context->worker, &self->task);
    return true;
}

/* A call that may wait on a condition goes behind them all. One that cannot may be giving back what
 * they will need, so it waits only for the holder. */
static inline bool convoy_avoided_at_monitor(SyncContext *context, Waiter *self, Monitor *monitor,
                                             bool may_wait) {
    Worker *worker = context->worker;
    if (likely(!sched_has_woken(worker)) || self->holds)
        return false;
    if (may_wait) {
        sched_step_aside(worker, &self->task);
        return true;
    }
    const Waiter *holder = exclusivity_holder(monitor_exclusivity(context->sync, monitor));
    if (!holder || &holder->task != worker->next)
        return false;
    sched_wake_later(worker, &self->task);
    return true;
}

#endif
