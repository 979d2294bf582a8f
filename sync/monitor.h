/* Monitors: getting and giving up an exclusivity. */
#ifndef PEAL_SYNC_MONITOR_H
#define PEAL_SYNC_MONITOR_H

#include "sync/hold.h"

extern const Verb verb_enter, verb_leave, verb_await, verb_await_again;
extern const Verb verb_save, verb_save_others, verb_restore;

/* `group` is the number of the first declaration that nested calls link with this one. */
void monitor_set_up(Sync *sync, int32_t number, int32_t group, const MonitorPlan *plan);

/* These go by the hold that has just been added, and by one that has just been taken off. */
SyncResult monitor_enter_contended(SyncContext *context, Waiter *self);
void monitor_leave_contended(SyncContext *context, const Hold *hold);

static inline bool exclusivity_take_if_free(Exclusivity *exclusivity, Waiter *self) {
    uintptr_t word = 0;
    DELICATE();
    /* Acquires from monitor_leave, or from exclusivity_publish. */
    return atomic_compare_exchange_strong_explicit(&exclusivity->word, &word, (uintptr_t)self,
                                                   memory_order_acquire, memory_order_relaxed);
}

static inline SyncResult monitor_entered(SyncContext *context, Waiter *self) {
    ANNOUNCE(context, ACQUIRE, self, hold_exclusivity(context->sync, self->holds), &monitor_kind,
             .hold = self->holds);
    return SYNC_DONE;
}

static inline SyncResult monitor_enter(SyncContext *context, Waiter *self, Monitor *monitor,
                                       int32_t number, Hold *hold) {
    *hold = (Hold){.outer = self->holds, .monitor = monitor, .number = number, .owns = true};
    self->holds = hold;
    Exclusivity *exclusivity = monitor_exclusivity(context->sync, monitor);
    context->monitor_entries++;
    sched_meet(context->worker, exclusivity);
    if (likely(exclusivity_take_if_free(exclusivity, self)))
        return monitor_entered(context, self);
    return monitor_enter_contended(context, self);
}

/* Ends the innermost call. */
static inline void monitor_leave(SyncContext *context, Waiter *self) {
    Hold *hold = self->holds;
    if (unlikely(hold->reentries)) {
        hold->reentries--;
        return;
    }
    Exclusivity *exclusivity = hold_exclusivity(context->sync, hold);
    self->holds = hold->outer;
    ANNOUNCE(context, RELEASE, self, exclusivity, &monitor_kind, .hold = hold);
    uintptr_t word = (uintptr_t)self;
    DELICATE();
    if (hold->owns &&
        unlikely(!atomic_compare_exchange_strong_explicit(
            &exclusivity->word, &word, 0, memory_order_release, memory_order_relaxed)))
        monitor_leave_contended(context, hold);
}

#endif
