/* The protocol of select.
 *
 * The process takes the locks of all its options, in the order that sync.h gives. If one is ready
 * it takes that. Otherwise it posts an offer in the queue of each, and only then lets go. So
 * nothing becomes ready between the look and the wait.
 *
 * Whoever would end that wait must first *claim* the selection: a caller, a partner at a channel, a
 * close, the timer, a process that ends, or the team at a terminate. Exactly one wins. A select
 * that claims another has posted nothing yet, and so cannot be claimed itself: when selects meet
 * there is still only one claim to make. The claim is
 *
 *   - a plain store, if all the options have one lock, since every claimant then holds that;
 *   - made under the team's lock if there is a terminate, since the team decides there;
 *   - and else an atomic exchange.
 *
 * A claimant holds only the lock of its own queue. So the other offers stay where they are, and
 * whoever comes upon one loses the claim, drops it and tries the next. The process takes out what
 * is left, under each lock in turn, before it goes on. That also makes it wait until its last
 * worker, which may still be going through the options to unlock them, has finished with them.
 *
 * Most selects find something ready. Unless it must take the first, one with several locks
 * therefore looks without any, and tries one option under that option's lock alone. */
#include "sync/select.h"

#include "sync/retest.h"
#include "sync/sleep.h"

/* Taking an option that is ready */

static inline bool seems_ready(const Option *option) {
    switch (option->kind) {
    case OPTION_ACCEPT:
        return entry_has_caller(option->object);
    case OPTION_RECEIVE:
        return channel_may_receive(option->object);
    default:
        return option->kind == OPTION_SEND && channel_may_send(option->object, option->shape);
    }
}

/* NULL if there is none. Without the locks, what was counted may have gone by the second look. */
static inline Option *pick(SyncContext *context, const Selection *selection) {
    uint32_t count = 0;
    Option *first = NULL;
    FOR_EACH_OPTION(option, selection)
    if (seems_ready(option) && count++ == 0)
        first = option;
    uint32_t skip = selection->in_order ? 0 : sched_choose(context->worker, count);
    if (skip > 0)
        FOR_EACH_OPTION(option, selection)
    if (seems_ready(option) && skip-- == 0)
        return option;
    return first;
}

/* Under its lock. SYNC_BLOCKED if it turns out not to be ready. */
static inline SyncResult take(SyncContext *context, Selection *selection, Option *option) {
    selection->choice = option;
    if (option->kind == OPTION_SEND)
        return channel_try_send(context, selection->waiter, option->object, option->shape,
                                option->room);
    if (option->kind == OPTION_RECEIVE) {
        SyncResult result = channel_try_receive(context, selection->waiter, option->object,
                                                option->shape, option->room);
        return result == SYNC_CLOSED ? SYNC_BLOCKED : result;
    }
    if (!entry_has_caller(option->object))
        return SYNC_BLOCKED;
    entry_accept(context, selection->waiter, option->object);
    return SYNC_DONE;
}

static SyncResult take_quickly(SyncContext *context, Selection *selection) {
    Option *option = pick(context, selection);
    if (!option)
        return SYNC_BLOCKED;
    lock_acquire(option->lock);
    SyncResult result = take(context, selection, option);
    sync_unlock(context, option->lock);
    return result;
}

/* The locks */

static uintptr_t rank_of_lock(const Option *option) {
    return option->kind == OPTION_SEND || option->kind == OPTION_RECEIVE ? (uintptr_t)option->lock
                                                                         : 0;
}

/* Of two lists that are in order. It keeps one option for each lock. */
static Option *merge(Option *a, Option *b) {
    Option *first = NULL, **tail = &first;
    while (a && b) {
        Option **lower = rank_of_lock(a) < rank_of_lock(b) ? &a : &b, *option = *lower;
        if (a->lock != b->lock) {
            *tail = option;
            tail = &option->next_locked;
        }
        *lower = option->next_locked;
    }
    *tail = a ? a : b;
    return first;
}

static Option *sort_by_lock(const Selection *selection, int32_t first, int32_t count) {
    if (count > 1)
        return merge(sort_by_lock(selection, first, count / 2),
                     sort_by_lock(selection, first + count / 2, count - count / 2));
    Option *option = selection_option(selection, first);
    option->next_locked = NULL;
    return option->lock ? option : NULL;
}

static void lock_all(SyncContext *context, Selection *selection) {
    if (!selection->has_one_lock)
        selection->first_locked = sort_by_lock(selection, 0, selection->option_count);
    const Option *option = selection->first_locked;
    if (selection->retests) {
        retest_lock(&context->sync->retest_list, selection->synchroniser);
        option = option->next_locked;
    }
    for (; option; option = option->next_locked)
        lock_acquire(option->lock);
}

/* Once the last is released, the selection may be gone. */
static void unlock_all(SyncContext *context, const Option *option) {
    sync_commit(context);
    while (option) {
        Lock *lock = option->lock;
        option = option->next_locked;
        lock_release(lock);
    }
}

/* Waiting */

static bool is_open(SyncContext *context, const Selection *selection, Option *option) {
    if (option->kind != OPTION_RECEIVE || !channel_is_closed(option->object))
        return option->kind != OPTION_RETEST;
    ANNOUNCE(context, ACQUIRE, selection->waiter, option->object, &channel_kind);
    return false;
}

static bool is_passed_over(const Selection *selection, const Option *option) {
    if (option->kind == OPTION_RECEIVE && channel_is_closed(option->object))
        return true;
    const Link *first = option->queue->first;
    return selection->in_order && first && offer_of(first->previous)->selection == selection;
}

/* Returns whether it is in a queue. */
static inline bool post(Selection *selection, Option *option) {
    option->offer =
        (Offer){.waiter = selection->waiter, .selection = selection, .message = option->room};
    if (!option->lock || is_passed_over(selection, option))
        return false;
    ring_push(option->queue, &option->offer.link);
    return true;
}

/* Two options may have one queue, and the offer nearer the head wins. Starting at a random one
 * makes that choice random. */
static void post_all(SyncContext *context, Selection *selection) {
    int32_t count = selection->option_count, open_count = 0;
    bool shuffles = context->sync->plan.threads && !selection->in_order;
    int32_t first = shuffles ? (int32_t)sched_choose(context->worker, (uint32_t)count) : 0;
    for (int32_t i = first; i < first + count; i++) {
        Option *option = selection_option(selection, i < count ? i : i - count);
        open_count += post(selection, option) ? option->kind != OPTION_RETEST : !option->lock;
    }
    atomic_store_explicit(&selection->open_count, open_count, memory_order_relaxed);
    atomic_store_explicit(&selection->is_claimed, false, memory_order_relaxed);
    selection->is_posted = true;
}

static SyncResult block(SyncContext *context, Selection *selection) {
    Waiter *self = selection->waiter;
    post_all(context, selection);
    self->selection = selection;
    if (selection->synchroniser != context->sync->lobby && selection->first_locked &&
        selection->first_locked->lock == &selection->synchroniser->lock)
        synchroniser_remember_server(selection->synchroniser, self);
    sync_block(context, self, WAIT_SELECT);
    if (selection->terminate)
        team_idle(context, selection);
    return SYNC_BLOCKED;
}

static SyncResult choose_or_wait(SyncContext *context, Selection *selection, int64_t mark) {
    for (Option *ready; (ready = pick(context, selection));) {
        SyncResult result = take(context, selection, ready);
        if (result != SYNC_BLOCKED)
            return result;
    }
    bool has_open = false;
    FOR_EACH_OPTION(option, selection)
    has_open |= is_open(context, selection, option);
    if (!has_open)
        selection->choice = NULL;
    else if (selection->retests && mark != context->sync->ended)
        selection->choice = selection_option(selection, selection->option_count - 1);
    else if (selection->timeout && !selection->timed)
        selection->choice = selection->timeout;
    else
        return block(context, selection);
    return SYNC_DONE;
}

static void time_out(Worker *worker, Timer *timer) {
    SyncContext *context = worker->client_data;
    Selection *selection = container_of(timer, Selection, timer);
    Lock *lock = selection->first_locked ? selection->first_locked->lock : NULL;
    if (lock)
        lock_acquire(lock);
    selection_claim(context, selection, selection->timeout);
    sync_commit(context);
    if (lock)
        lock_release(lock);
}

Option *selection_soonest(const Selection *selection) {
    Option *soonest = NULL;
    FOR_EACH_OPTION(option, selection)
    if (option->kind == OPTION_DELAY && (!soonest || option->room[0] < soonest->room[0]))
        soonest = option;
    return soonest;
}

/* The main program belongs to no team, so its terminate is never taken. */
static inline void survey(Selection *selection, Waiter *self) {
    Option *locked = NULL;
    selection->waiter = self;
    selection->timeout = selection->terminate = NULL;
    selection->has_one_lock = true;
    selection->timed = selection->is_posted = selection->is_refused = false;
    FOR_EACH_OPTION(option, selection) {
        if (likely(option->lock)) {
            selection->has_one_lock &= !locked || locked->lock == option->lock;
            locked = option;
        } else if (option->kind == OPTION_DELAY && !selection->timeout) {
            selection->timeout = selection_soonest(selection);
        } else if (option->kind == OPTION_TERMINATE && self->team) {
            selection->terminate = option;
        }
    }
    selection->first_locked = locked;
    if (locked)
        locked->next_locked = NULL;
}

SyncResult select_wait(SyncContext *context, Waiter *self, Selection *selection, int64_t mark) {
    survey(selection, self);
    if (!selection->has_one_lock && context->sync->plan.threads && !selection->in_order) {
        SyncResult result = take_quickly(context, selection);
        if (result != SYNC_BLOCKED)
            return result;
    }
    if (unlikely(selection->timeout) && selection->timeout->room[0] > 0) {
        selection->timed =
            sleep_arm(context, &selection->timer, selection->timeout->room[0], time_out);
        if (!selection->timed)
            return SYNC_NO_MEMORY;
    }
    lock_all(context, selection);
    const Option *locked = selection->first_locked;
    SyncResult result = choose_or_wait(context, selection, mark);
    unlock_all(context, locked);
    if (unlikely(result == SYNC_CLOSED))
        select_tidy(selection);
    return result;
}

void select_tidy(Selection *selection) {
    if (selection->timed)
        timer_cancel(&selection->timer);
    if (!selection->is_posted)
        return;
    FOR_EACH_OPTION(option, selection) {
        if (!option->lock || option == selection->choice)
            continue;
        lock_acquire(option->lock);
        option_withdraw(option);
        lock_release(option->lock);
    }
    selection->is_posted = false;
}
