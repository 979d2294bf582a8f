#include "sync/condition.h"

#include "sync/exclusivity.h"
#include "sync/snapshot.h"

/* Blocks, releases, and drops the lock. */
static SyncResult release(SyncContext *context, Waiter *self, Exclusivity *exclusivity,
                          WaitState state, bool worked) {
    sync_block(context, self, state);
    exclusivity_mark_released(context->sync, self, exclusivity);
    exclusivity_let_go(context->sync, self, worked);
    exclusivity_pass_on(context, self);
    sync_unlock(context, exclusivity->lock);
    return SYNC_BLOCKED;
}

SyncResult condition_wait(SyncContext *context, Waiter *self, Monitor *monitor,
                          Condition *condition, int64_t priority) {
    wait_queue_push(&condition->queue, self, priority);
    lock_acquire(monitor->exclusivity->lock);
    return release(context, self, monitor->exclusivity, WAIT_CONDITION, true);
}

/* The signaller makes way for the waiter, and goes just behind it or back to the door. */
static SyncResult step_aside(SyncContext *context, Waiter *self, const Monitor *monitor,
                             Condition *condition) {
    const Sync *sync = context->sync;
    bool urgent = monitor->discipline != DISCIPLINE_WAIT;
    exclusivity_mark_released(sync, self, monitor->exclusivity);
    if (!urgent && !snapshot_back_up(context, self, monitor->exclusivity))
        return SYNC_NO_MEMORY;
    sync_block(context, self, WAIT_RETURNING);
    exclusivity_let_go(sync, self, true);
    if (urgent)
        exclusivity_rank(sync, self, RANK_FRONT);
    else
        exclusivity_queue_entrant(sync, monitor->exclusivity, self);
    exclusivity_rank(sync, wait_queue_pop(&condition->queue), RANK_FRONT);
    exclusivity_pass_on(context, self);
    return SYNC_BLOCKED;
}

SyncResult condition_signal(SyncContext *context, Waiter *self, Monitor *monitor,
                            Condition *condition) {
    Exclusivity *exclusivity = monitor->exclusivity;
    SyncResult result = SYNC_DONE;
    lock_acquire(exclusivity->lock);
    if (monitor->discipline == DISCIPLINE_CONTINUE)
        exclusivity_queue_entrant(context->sync, exclusivity, wait_queue_pop(&condition->queue));
    else if (monitor->discipline == DISCIPLINE_RETURN && self->holds->owns) /* it will let go */
        exclusivity_rank(context->sync, wait_queue_pop(&condition->queue), RANK_FRONT);
    else
        result = step_aside(context, self, monitor, condition);
    sync_unlock(context, exclusivity->lock);
    return result;
}

SyncResult await_begin(SyncContext *context, Waiter *self, Monitor *monitor) {
    Exclusivity *exclusivity = monitor->exclusivity;
    lock_acquire(exclusivity->lock);
    self->next_awaiter = NULL;
    *exclusivity->awaiters_end = self;
    exclusivity->awaiters_end = &self->next_awaiter;
    return release(context, self, exclusivity, WAIT_AWAIT, true);
}

/* One that would gather outer monitors for its test can be seen to, so it is never passed over. */
SyncResult await_again(SyncContext *context, Waiter *self, Monitor *monitor, AwaitsAlike *alike) {
    Exclusivity *exclusivity = monitor->exclusivity;
    lock_acquire(exclusivity->lock);
    for (Waiter *next;
         alike && (next = *exclusivity->untested) && !next->holds->outer && alike(self, next);)
        exclusivity->untested = &next->next_awaiter;
    return release(context, self, exclusivity, WAIT_AWAIT, false);
}

void await_end(Waiter *self, Monitor *monitor) {
    Exclusivity *exclusivity = monitor->exclusivity;
    lock_acquire(exclusivity->lock);
    *exclusivity->testing = self->next_awaiter;
    if (!self->next_awaiter)
        exclusivity->awaiters_end = exclusivity->testing;
    exclusivity->untested = &exclusivity->awaiters;
    lock_release(exclusivity->lock);
}
