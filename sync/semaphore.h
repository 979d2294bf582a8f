/* Any integer variable serves as a semaphore, so its waiters are kept apart, by its address. */
#ifndef PEAL_SYNC_SEMAPHORE_H
#define PEAL_SYNC_SEMAPHORE_H

#include "sync/sync.h"

SyncResult semaphore_wait(SyncContext *context, Waiter *self, int64_t *variable);
SyncResult semaphore_signal(SyncContext *context, const Waiter *self, int64_t *variable);

/* Whether a wait should be put off until others on this worker have run. One of them has just been
 * handed this mutex, and if each in turn queued behind the next, the queue would never end. */
static inline bool semaphore_would_convoy(SyncContext *context, const int64_t *variable) {
    if (likely(context->passed_on != variable))
        return false;
    context->passed_on = NULL;
    return true;
}

#endif
