/* Waiting inside a monitor: conditions under each discipline, and await. The caller holds the
 * monitor, and that is all the guard that a condition's queue needs. */
#ifndef PEAL_SYNC_CONDITION_H
#define PEAL_SYNC_CONDITION_H

#include "sync/monitor.h"

extern const SyncKind condition_kind;
extern const Verb verb_qwait, verb_qsignal, verb_qsignal_all;

typedef struct Condition {
    WaitQueue queue;
    int64_t length;
} Condition;

SyncResult condition_wait(SyncContext *context, Waiter *self, Condition *condition,
                          int64_t priority);

/* Somebody must be waiting. */
SyncResult condition_signal(SyncContext *context, Waiter *self, Condition *condition);

/* Whether the test that one process has just failed is also the other's. */
typedef bool AwaitsAlike(const Waiter *failed, const Waiter *other);

/* A process whose await is false calls await_begin. Each time that it is woken it holds the monitor
 * and tests again, and then calls await_again or await_end. `alike` may be NULL. */
SyncResult await_begin(SyncContext *context, Waiter *self, const Monitor *monitor);
SyncResult await_again(SyncContext *context, Waiter *self, const Monitor *monitor,
                       AwaitsAlike *alike);
void await_end(SyncContext *context, Waiter *self, const Monitor *monitor);

#endif
