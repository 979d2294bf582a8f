#include "sync/exclusivity.h"
#include "sync/snapshot.h"

static void reset(Exclusivity *exclusivity, Lock *lock) {
    *exclusivity = (Exclusivity){
        .lock = lock,
        .awaiters_end = &exclusivity->awaiters,
        .untested = &exclusivity->awaiters,
    };
}

void monitor_describe(Sync *sync, int32_t number, int32_t group, Discipline discipline,
                      int64_t *variables, int32_t variable_count) {
    Monitor *monitor = &sync->monitors[number];
    monitor->exclusivity = &sync->monitors[sync->plan.nesting == NESTING_GLOBAL ? 0 : number].own;
    monitor->number = number;
    monitor->discipline = discipline;
    monitor->variables = variables;
    monitor->variable_count = variable_count;
    reset(&monitor->own, &sync->monitors[group].own.own_lock);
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
    if (self->holds->outer && !snapshot_back_up(sync, self, exclusivity)) {
        self->holds = self->holds->outer;
        return SYNC_NO_MEMORY;
    }
    sync_block(context, self, WAIT_ENTRY_QUEUE);
    exclusivity_queue_entrant(sync, exclusivity, self);
    if (self->holds->outer) {
        exclusivity_let_go(sync, self, true);
        exclusivity_pass_on(context, self);
    }
    return SYNC_BLOCKED;
}

SyncResult monitor_enter_contended(SyncContext *context, Waiter *self, Monitor *monitor) {
    Exclusivity *exclusivity = monitor->exclusivity;
    if (exclusivity_holder(exclusivity) == self) {
        self->holds->owns = false;
        return SYNC_DONE;
    }
    lock_acquire(exclusivity->lock);
    SyncResult result = exclusivity_try_take(exclusivity, self)
                            ? SYNC_DONE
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
