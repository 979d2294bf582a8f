#include "sync/monitor.h"

#include "sync/exclusivity.h"
#include "sync/snapshot.h"

enum { SPINS_BEFORE_QUEUEING = 64 };

static void reset(Exclusivity *exclusivity, Lock *lock) {
    *exclusivity = (Exclusivity){
        .lock = lock,
        .awaiters_end = &exclusivity->awaiters,
        .untested = &exclusivity->awaiters,
    };
}

void monitor_set_up(Sync *sync, int32_t number, MonitorPlan plan) {
    Monitor *monitor = &sync->monitors[number];
    monitor->exclusivity = &sync->monitors[plan.exclusivity].own;
    monitor->number = number;
    monitor->discipline = plan.discipline;
    monitor->variables = plan.variables;
    monitor->variable_count = plan.variable_count;
    if (plan.group != number)
        monitor->linked = sync->monitors[plan.group].linked = true;
    reset(&monitor->own, &sync->monitors[plan.group].own.own_lock);
}

void monitors_reset(Sync *sync, Waiter *survivor) {
    for (int32_t i = 0; i < sync->plan.monitor_count; i++)
        reset(&sync->monitors[i].own, sync->monitors[i].own.lock);
    for (const Hold *hold = survivor->holds; hold; hold = hold->outer)
        hold_exclusivity(sync, hold)->word = (uintptr_t)survivor;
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
    if (self->holds->outer) {
        exclusivity_let_go(context, self, true);
        exclusivity_pass_on(context, self);
    }
    return SYNC_BLOCKED;
}

/* To queue is to move to the holder's worker, and so leave this one idle. A holder that is running
 * on another core is usually gone sooner than that. But where there is a queue, one spin in
 * vain is likely to be followed by many. */
static bool take_after_spinning(SyncContext *context, Exclusivity *exclusivity, Waiter *self) {
    for (unsigned spins = IN_SOAK(2, SPINS_BEFORE_QUEUEING); spins > 0; spins--) {
        uintptr_t word = atomic_load_explicit(&exclusivity->word, memory_order_relaxed);
        if (word == CONTENDED || (word & CONTENDED && context->spun_in_vain))
            return false;
        if (word == 0 && exclusivity_take_if_free(exclusivity, self)) {
            context->spun_in_vain = false;
            return true;
        }
        cpu_relax();
    }
    context->spun_in_vain = true;
    return false;
}

static SyncResult enter_held(SyncContext *context, Waiter *self, const Monitor *monitor) {
    Hold *hold = self->holds;
    hold->owns = false;
    for (const Hold *outer = hold->outer; outer; outer = outer->outer) {
        if (outer->monitor == hold->monitor) {
            self->holds = hold->outer;
            self->holds->reentries++;
            return SYNC_DONE;
        }
    }
    return monitor_entered(context, self, monitor);
}

SyncResult monitor_enter_contended(SyncContext *context, Waiter *self, Monitor *monitor) {
    Exclusivity *exclusivity = monitor->exclusivity;
    const Waiter *holder = exclusivity_holder(exclusivity);
    if (holder == self)
        return enter_held(context, self, monitor);
    context->worker->meetings++;
    bool holder_waits_here = holder && &holder->task == context->worker->next;
    if (context->worker->has_peers && !holder_waits_here &&
        take_after_spinning(context, exclusivity, self))
        return monitor_entered(context, self, monitor);
    lock_acquire(exclusivity->lock);
    SyncResult result = exclusivity_try_take(exclusivity, self)
                            ? monitor_entered(context, self, monitor)
                            : block_on_entry(context, self, exclusivity);
    sync_unlock(context, exclusivity->lock);
    return result;
}

SyncResult monitor_leave_contended(SyncContext *context, Monitor *monitor) {
    Exclusivity *exclusivity = monitor->exclusivity;
    lock_acquire(exclusivity->lock);
    bool woke = exclusivity_give_up(context, exclusivity);
    sync_unlock(context, exclusivity->lock);
    return woke ? SYNC_HANDED_OVER : SYNC_DONE;
}
