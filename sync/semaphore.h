/* Any integer variable serves as a semaphore, so its waiters are kept apart, by its address. */
#ifndef PEAL_SYNC_SEMAPHORE_H
#define PEAL_SYNC_SEMAPHORE_H

#include "sync/sync.h"

SyncResult semaphore_wait(SyncContext *context, Waiter *self, int64_t *variable);
SyncResult semaphore_signal(SyncContext *context, const Waiter *self, int64_t *variable);

#endif
