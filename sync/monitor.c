#include "sync/monitor.h"

#include "sync/exclusivity.h"
#include "sync/snapshot.h"

void monitor_set_up(Sync *sync, int32_t number, int32_t group, const MonitorPlan *plan) {
    sync->monitors[number] = *plan;
    sync->monitors[number].group = &sync->monitors[group].own_group;
}

static SyncResult block_on_entry(SyncContext *context, Waiter *self, Exclusivity *exclusivity) {
    const Sync *sync = context->sync;
    exclusivity_mark_released(sync, self, exclusivity);
    if (self->holds->outer && !snapshot_back_up(context, self, exclusivity)) {
        self->holds = self->holds->outer;
        return SYNC_NO_MEMORY;
    }
    sync_block(context, self, WAIT_ENTRY_QUEUE);
    exclusivity_queue_entrant(context, exclusivity, self);
    sched_note_backlog(context->worker,
                       self->rank.ticket -
                           wait_queue_first(&exclusivity->entry_queue)->rank.ticket);
    if (self->holds->outer) {
        exclusivity_let_go(context, self, true);
        exclusivity_pass_on(context, self);
    }
    return SYNC_BLOCKED;
}

/* It is in vain if there is a queue, since that comes first. */
static bool take_after_spinning(Worker *worker, Exclusivity *exclusivity, Waiter *self) {
    for (unsigned spins = SPINS_BEFORE_QUEUEING; spins > 0; spins--) {
        uintptr_t word = atomic_load_explicit(&exclusivity->word, memory_order_relaxed);
        if (word & CONTENDED)
            return false;
        if (word == 0 && exclusivity_take_if_free(exclusivity, self))
            return true;
        sync_spin(worker, exclusivity);
    }
    return false;
}

static SyncResult enter_held(SyncContext *context, Waiter *self) {
    Hold *hold = self->holds;
    const Hold *earlier = context->sync->common ? hold->outer : NULL;
    hold->owns = false;
    while (earlier && earlier->monitor != hold->monitor)
        earlier = earlier->outer;
    if (context->sync->common && !earlier)
        return monitor_entered(context, self);
    self->holds = hold->outer;
    self->holds->reentries++;
    return SYNC_DONE;
}

SyncResult monitor_enter_contended(SyncContext *context, Waiter *self) {
    Exclusivity *exclusivity = hold_exclusivity(context->sync, self->holds);
    const Waiter *holder = exclusivity_holder(exclusivity);
    if (holder == self)
        return enter_held(context, self);
    if (context->worker->has_peers && take_after_spinning(context->worker, exclusivity, self))
        return monitor_entered(context, self);
    Guard guard =
        exclusivity_lock(context->sync, self->holds, releases_several(context->sync, self));
    SyncResult result = exclusivity_try_take(exclusivity, self)
                            ? monitor_entered(context, self)
                            : block_on_entry(context, self, exclusivity);
    exclusivity_unlock(context, guard);
    return result;
}

void monitor_leave_contended(SyncContext *context, const Hold *hold) {
    Guard guard = exclusivity_lock(context->sync, hold, false);
    exclusivity_give_up(context, hold);
    exclusivity_unlock(context, guard);
}
