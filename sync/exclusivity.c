/* The ranked list is never built. A process joins it only at the front or the back, so each
 * exclusivity keeps just the returning processes that need it, its claims, and those lists always
 * agree on the order. A returning process has all that it needs when it is first in each of its
 * lists and no running process holds any of them. So a hand-over costs what the process holds,
 * however many others are returning.
 *
 * Each exclusivity has a lock of its own, which is all that an operation needs until a process that
 * releases several is involved. Then a hand-over may touch any of those, so the operation takes the
 * lock of the *group*, the declarations that nested calls link, and *ties* each exclusivity that it
 * comes to: it marks it, under its own lock, as guarded by the group's. Only the holder of a
 * group's lock waits for a second. An exclusivity stays tied while anybody is queued for it, so
 * whoever meets such a process in a queue has the group's lock already. */
#include "sync/exclusivity.h"

#include "sync/snapshot.h"

static void tie(Exclusivity *exclusivity) {
    if (atomic_load_explicit(&exclusivity->is_tied, memory_order_relaxed))
        return;
    lock_acquire(&exclusivity->lock);
    atomic_store_explicit(&exclusivity->is_tied, true, memory_order_relaxed);
    lock_release(&exclusivity->lock);
}

Guard exclusivity_lock_group(const Sync *sync, const Hold *hold) {
    Guard guard = {hold_exclusivity(sync, hold), hold_plan(sync, hold)->group};
    lock_acquire(guard.lock);
    tie(guard.exclusivity);
    return guard;
}

/* Not before the end, or a process that has just queued on a condition could be woken too soon. */
void exclusivity_unlock_group(Guard guard) {
    if (!exclusivity_has_queue(guard.exclusivity))
        atomic_store_explicit(&guard.exclusivity->is_tied, false, memory_order_release);
    lock_release(guard.lock);
}

static void pin(Exclusivity *exclusivity) {
    for (unsigned spins = 0;; lock_back_off(spins++)) {
        /* Both acquire from monitor_leave, if the word was free. */
        uintptr_t word = atomic_load_explicit(&exclusivity->word, memory_order_acquire);
        if (word & CONTENDED)
            return;
        DELICATE();
        if (!(word & BRIEF) &&
            atomic_compare_exchange_strong_explicit(&exclusivity->word, &word, word | CONTENDED,
                                                    memory_order_acquire, memory_order_relaxed))
            return;
    }
}

void exclusivity_publish(Exclusivity *exclusivity, const Waiter *holder) {
    atomic_store_explicit(&exclusivity->word,
                          (uintptr_t)holder | (exclusivity_has_queue(exclusivity) ? CONTENDED : 0),
                          memory_order_release);
}

/* Notes the new values. */
static bool may_satisfy(Awaiters *awaiters, const Monitor *monitor, const MonitorPlan *plan) {
    bool has_changed = !plan->awaited_slots;
    int64_t *seen = awaiters->seen;
    for (uint64_t slots = plan->awaited_slots; slots; slots &= slots - 1, seen++) {
        int64_t value = monitor_variables(monitor, plan)[__builtin_ctzll(slots)];
        has_changed |= value != *seen;
        *seen = value;
    }
    return has_changed;
}

static void vacate(const Sync *sync, const Hold *hold, bool worked) {
    Exclusivity *exclusivity = hold_exclusivity(sync, hold);
    Awaiters *awaiters = exclusivity_awaiters(exclusivity);
    atomic_store_explicit(&exclusivity->word, CONTENDED, memory_order_relaxed);
    if (worked && exclusivity->is_awaited &&
        may_satisfy(awaiters, hold->monitor, hold_plan(sync, hold)))
        awaiters->untested = &awaiters->oldest;
}

bool exclusivity_try_take(Exclusivity *exclusivity, Waiter *self) {
    pin(exclusivity);
    DELICATE();
    if (exclusivity_holder(exclusivity) || exclusivity->first_claim)
        return false;
    exclusivity_publish(exclusivity, self);
    return true;
}

void exclusivity_mark_released(const Sync *sync, Waiter *self, const Exclusivity *exclusivity) {
    bool all = !sync->plan.keeps_outer;
    bool several = releases_several(sync, self);
    for (Hold *hold = self->holds; hold; hold = hold->outer) {
        hold->released = hold->owns && (all || hold_exclusivity(sync, hold) == exclusivity);
        if (several)
            tie(hold_exclusivity(sync, hold));
    }
}

/* For each monitor that it is in by a marked exclusivity that it has. */
static void announce_holds(SyncContext *context, ActionKind kind, Waiter *waiter) {
    for (const Hold *hold = waiter->holds; hold; hold = hold->outer) {
        const Exclusivity *exclusivity = hold_exclusivity(context->sync, hold);
        if ((hold->released || !hold->owns) && exclusivity_holder(exclusivity) == waiter)
            context->watcher(context,
                             &(Action){kind, waiter, exclusivity, &monitor_kind, .hold = hold});
    }
}

void exclusivity_let_go(SyncContext *context, Waiter *self, bool worked) {
    const Sync *sync = context->sync;
    if (unlikely(context->watched & ACTION(RELEASE)))
        announce_holds(context, ACTION_RELEASE, self);
    FOR_EACH_RELEASED (hold, self) {
        if (exclusivity_holder(hold_exclusivity(sync, hold)) == self)
            vacate(sync, hold, worked);
    }
}

void exclusivity_queue_entrant(SyncContext *context, Exclusivity *exclusivity, Waiter *waiter) {
    int64_t others = 0;
    FOR_EACH_RELEASED (hold, waiter) {
        others += hold_exclusivity(context->sync, hold) != exclusivity;
    }
    pin(exclusivity);
    wait_queue_push(&exclusivity->entry_queue, waiter, -others);
    sync_requeue(context, waiter, WAIT_ENTRY_QUEUE);
}

Hold *exclusivity_claim(const Sync *sync, const Waiter *waiter, const Exclusivity *exclusivity) {
    Hold *hold = waiter->holds;
    while (!hold->released || hold_exclusivity(sync, hold) != exclusivity)
        hold = hold->outer;
    return hold;
}

void exclusivity_rank(SyncContext *context, Waiter *waiter, Rank rank) {
    const Sync *sync = context->sync;
    FOR_EACH_RELEASED (hold, waiter) {
        Exclusivity *needed = hold_exclusivity(sync, hold);
        if (releases_several(sync, waiter))
            tie(needed);
        pin(needed);
        hold->next_claim = rank == RANK_FRONT ? needed->first_claim : NULL;
        if (rank == RANK_FRONT || !needed->first_claim)
            needed->first_claim = waiter;
        else
            exclusivity_claim(sync, needed->last_claim, needed)->next_claim = waiter;
        if (!hold->next_claim)
            needed->last_claim = waiter;
    }
    sync_requeue(context, waiter, WAIT_RETURNING);
}

static bool has_all_it_needs(const Sync *sync, const Waiter *waiter) {
    FOR_EACH_RELEASED (hold, waiter) {
        const Exclusivity *needed = hold_exclusivity(sync, hold);
        if (needed->first_claim != waiter || exclusivity_holder(needed))
            return false;
    }
    return true;
}

static void hand_over(SyncContext *context, Waiter *waiter) {
    FOR_EACH_RELEASED (hold, waiter) {
        Exclusivity *needed = hold_exclusivity(context->sync, hold);
        needed->first_claim = hold->next_claim;
        exclusivity_publish(needed, waiter);
        DELICATE();
    }
    if (unlikely(context->watched & ACTION(ACQUIRE)))
        announce_holds(context, ACTION_ACQUIRE, waiter);
    if (unlikely(waiter->snapshots))
        snapshot_write_back(context, waiter, NULL);
    context->hand_overs++;
    sync_wake(context, waiter);
}

/* One that awaits stays in its list while it re-tests, so as to keep its place if it fails. */
static Waiter *next_in_line(Exclusivity *exclusivity) {
    Awaiters *awaiters = exclusivity_awaiters(exclusivity);
    Waiter *awaiter = exclusivity->is_awaited ? *awaiters->untested : NULL;
    if (!awaiter)
        return wait_queue_pop(&exclusivity->entry_queue);
    awaiters->testing = awaiters->untested;
    awaiters->untested = &awaiter->next_awaiter;
    return awaiter;
}

static void settle(SyncContext *context, Exclusivity *exclusivity) {
    if (atomic_load_explicit(&exclusivity->word, memory_order_relaxed) != CONTENDED)
        return;
    Waiter *first = exclusivity->first_claim;
    if (!first && (first = next_in_line(exclusivity)))
        exclusivity_rank(context, first, RANK_BACK);
    if (!first)
        exclusivity_publish(exclusivity, NULL);
    else if (has_all_it_needs(context->sync, first))
        hand_over(context, first);
}

/* The first-declared of the marked monitors that come after `number`, or -1. */
static int32_t next_released(const Waiter *self, int32_t number) {
    int32_t next = -1;
    FOR_EACH_RELEASED (hold, self) {
        if (hold->number > number && (next < 0 || hold->number < next))
            next = hold->number;
    }
    return next;
}

void exclusivity_pass_on(SyncContext *context, const Waiter *self) {
    if (likely(!self->holds->outer)) {
        settle(context, hold_exclusivity(context->sync, self->holds));
        return;
    }
    for (int32_t number = -1; (number = next_released(self, number)) >= 0;) {
        FOR_EACH_RELEASED (hold, self) {
            if (hold->number == number)
                settle(context, hold_exclusivity(context->sync, hold));
        }
    }
}

void exclusivity_give_up(SyncContext *context, const Hold *hold) {
    vacate(context->sync, hold, true);
    DELICATE();
    settle(context, hold_exclusivity(context->sync, hold));
}
