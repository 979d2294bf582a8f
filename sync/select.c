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
 * Most selects find something ready. Unless it must take the first, one with channels therefore
 * looks without any lock, and tries one option under that option's lock alone.
 *
 * One with no channels has only its synchroniser's lock. The protocol is compiled a second time for
 * that case, in which `has_channels` is known to be false. */
#include "sync/select.h"

#include "sync/retest.h"
#include "sync/sleep.h"

#define SPECIALISED __attribute__((always_inline)) static inline

enum { FEW_READY = 16 };

/* Taking an option that is ready */

SPECIALISED bool seems_ready(const Option *option, bool has_channels) {
    if (has_channels && option->kind == OPTION_RECEIVE)
        return channel_may_receive(option->object);
    if (has_channels && option->kind == OPTION_SEND)
        return channel_may_send(option->object, option->shape);
    return option->kind == OPTION_ACCEPT && entry_has_caller(option->object);
}

/* Without the locks, what was counted may have gone by now. */
static Option *ready_after(const Selection *selection, uint32_t skip, Option *otherwise) {
    FOR_EACH_OPTION (option, selection)
        if (seems_ready(option, true) && skip-- == 0)
            return option;
    return otherwise;
}

/* NULL if there is none. */
SPECIALISED Option *pick(SyncContext *context, const Selection *selection, bool has_channels) {
    Option *ready[FEW_READY];
    uint32_t count = 0;
    FOR_EACH_OPTION (option, selection)
        if (seems_ready(option, has_channels))
            ready[count++ % FEW_READY] = option;
    if (count == 0)
        return NULL;
    uint32_t skip = selection->in_order ? 0 : sched_choose(context->worker, count);
    return likely(count <= FEW_READY) ? ready[skip] : ready_after(selection, skip, ready[0]);
}

/* Under its lock. SYNC_BLOCKED if it turns out not to be ready. */
SPECIALISED SyncResult take(SyncContext *context, Selection *selection, Option *option,
                            bool has_channels) {
    selection->choice = option;
    if (has_channels && option->kind == OPTION_SEND)
        return channel_try_send(context, selection->waiter, option->object, option->shape,
                                option->room);
    if (has_channels && option->kind == OPTION_RECEIVE) {
        SyncResult result = channel_try_receive(context, selection->waiter, option->object,
                                                option->shape, option->room);
        return result == SYNC_CLOSED ? SYNC_BLOCKED : result;
    }
    if (has_channels && !entry_has_caller(option->object))
        return SYNC_BLOCKED;
    entry_accept(context, selection->waiter, option->object);
    return SYNC_DONE;
}

SyncResult select_try(SyncContext *context, Waiter *self, Selection *selection) {
    Option *option = pick(context, selection, true);
    if (!option)
        return SYNC_BLOCKED;
    selection->waiter = self;
    sched_meet(context->worker, option->lock);
    lock_acquire(option->lock);
    SyncResult result = take(context, selection, option, true);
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

static void order_locks(Selection *selection) {
    selection->first_locked = sort_by_lock(selection, 0, selection->option_count);
    selection->has_one_lock = !selection->first_locked->next_locked;
}

static inline Lock *first_lock(const Selection *selection, bool has_channels) {
    return has_channels ? selection->first_locked->lock : &selection->synchroniser->lock;
}

SPECIALISED void lock_all(SyncContext *context, const Selection *selection, bool has_channels) {
    if (selection->retests)
        retest_lock(&context->sync->retest_list, selection->synchroniser);
    else
        lock_acquire(first_lock(selection, has_channels));
    for (const Option *option = selection->first_locked;
         has_channels && (option = option->next_locked);)
        lock_acquire(option->lock);
}

/* Once the last is released, the selection may be gone. */
static inline void unlock_all(SyncContext *context, Lock *first, const Option *option) {
    sync_unlock(context, first);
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

SPECIALISED bool has_open(SyncContext *context, const Selection *selection, bool has_channels) {
    if (!has_channels)
        return selection->kinds & ~OPTIONS(RETEST);
    bool any = false;
    FOR_EACH_OPTION (option, selection)
        any |= is_open(context, selection, option);
    return any;
}

SPECIALISED bool is_passed_over(const Selection *selection, const Option *option,
                                bool has_channels) {
    if (has_channels && option->kind == OPTION_RECEIVE && channel_is_closed(option->object))
        return true;
    const Link *first = option->queue->first;
    return first && selection->in_order && offer_of(first->previous)->selection == selection;
}

/* Returns whether it is in a queue. */
SPECIALISED bool post(Selection *selection, Option *option, bool has_channels) {
    option->offer.waiter = selection->waiter;
    option->offer.selection = selection;
    if (has_channels)
        option->offer.message = option->room;
    if (!option->lock || is_passed_over(selection, option, has_channels)) {
        option->offer.link.next = NULL;
        return false;
    }
    ring_push(option->queue, &option->offer.link);
    return true;
}

/* Two options may have one queue, and the offer nearer the head wins. Starting at a random one
 * makes that choice random. */
SPECIALISED void post_all(SyncContext *context, Selection *selection, bool has_channels) {
    int32_t count = selection->option_count, open_count = 0;
    bool shuffles = count > 1 && context->sync->plan.threads && !selection->in_order;
    int32_t next = shuffles ? (int32_t)sched_choose(context->worker, (uint32_t)count) : 0;
    for (int32_t left = count; left > 0; left--, next = next + 1 < count ? next + 1 : 0) {
        Option *option = selection_option(selection, next);
        open_count +=
            post(selection, option, has_channels) ? option->kind != OPTION_RETEST : !option->lock;
    }
    if (has_channels)
        atomic_store_explicit(&selection->open_count, open_count, memory_order_relaxed);
    atomic_store_explicit(&selection->is_claimed, false, memory_order_relaxed);
    selection->is_posted = true;
}

SPECIALISED SyncResult block(SyncContext *context, Selection *selection, bool has_channels) {
    Waiter *self = selection->waiter;
    post_all(context, selection, has_channels);
    self->selection = selection;
    if (selection->kinds & OPTIONS(ACCEPT))
        synchroniser_remember_server(selection->synchroniser, self);
    sync_block(context, self, WAIT_SELECT);
    if (selection->terminate)
        team_idle(context, selection);
    return SYNC_BLOCKED;
}

SPECIALISED SyncResult choose_or_wait(SyncContext *context, Selection *selection, int64_t mark,
                                      bool has_channels) {
    for (Option *ready; (ready = pick(context, selection, has_channels));) {
        SyncResult result = take(context, selection, ready, has_channels);
        if (result != SYNC_BLOCKED)
            return result;
    }
    if (!has_open(context, selection, has_channels))
        selection->choice = NULL;
    else if (selection->retests && mark != context->sync->ended)
        selection->choice = selection_option(selection, selection->option_count - 1);
    else if (selection->timeout && !selection->timed)
        selection->choice = selection->timeout;
    else
        return block(context, selection, has_channels);
    return SYNC_DONE;
}

static void time_out(Worker *worker, Timer *timer) {
    SyncContext *context = worker->client_data;
    Selection *selection = container_of(timer, Selection, timer);
    Lock *lock = first_lock(selection, selection->kinds & CHANNEL_OPTIONS);
    lock_acquire(lock);
    selection_claim(context, selection, selection->timeout);
    sync_unlock(context, lock);
}

Option *selection_soonest(const Selection *selection) {
    Option *soonest = NULL;
    FOR_EACH_OPTION (option, selection)
        if (option->kind == OPTION_DELAY && (!soonest || option->room[0] < soonest->room[0]))
            soonest = option;
    return soonest;
}

/* The main program belongs to no team, so its terminate is never taken. Fails if memory runs out.
 */
static bool prepare_to_give_up(SyncContext *context, Selection *selection) {
    FOR_EACH_OPTION (option, selection)
        if (option->kind == OPTION_TERMINATE && selection->waiter->team)
            selection->terminate = option;
    if (!(selection->kinds & OPTIONS(DELAY)))
        return true;
    selection->timeout = selection_soonest(selection);
    int64_t milliseconds = selection->timeout->room[0];
    selection->timed =
        milliseconds > 0 && sleep_arm(context, &selection->timer, milliseconds, time_out);
    return selection->timed || milliseconds <= 0;
}

SPECIALISED SyncResult wait_under_locks(SyncContext *context, Selection *selection, int64_t mark,
                                        bool has_channels) {
    selection->timeout = selection->terminate = NULL;
    if (selection->kinds & (OPTIONS(DELAY) | OPTIONS(TERMINATE)) &&
        !prepare_to_give_up(context, selection))
        return SYNC_NO_MEMORY;
    lock_all(context, selection, has_channels);
    Lock *first = first_lock(selection, has_channels);
    sched_meet(context->worker, first);
    const Option *others = has_channels ? selection->first_locked->next_locked : NULL;
    SyncResult result = choose_or_wait(context, selection, mark, has_channels);
    unlock_all(context, first, others);
    return result;
}

__attribute__((noinline)) static SyncResult wait_with_channels(SyncContext *context,
                                                               Selection *selection, int64_t mark) {
    if (context->sync->plan.threads && !selection->in_order) {
        SyncResult result = select_try(context, selection->waiter, selection);
        if (result != SYNC_BLOCKED)
            return result;
    }
    order_locks(selection);
    SyncResult result = wait_under_locks(context, selection, mark, true);
    if (unlikely(result == SYNC_CLOSED))
        select_tidy(selection);
    return result;
}

/* Only a caller can end this wait, so there is nothing to claim and nothing to tidy. */
SyncResult select_accept_alone(SyncContext *context, Waiter *self, Selection *selection) {
    Option *option = selection->choice = selection_option(selection, 0);
    Synchroniser *synchroniser = selection->synchroniser;
    selection->timeout = selection->terminate = NULL;
    selection->waiter = self;
    sched_meet(context->worker, synchroniser);
    lock_acquire(&synchroniser->lock);
    bool has_caller = entry_has_caller(option->object);
    if (has_caller) {
        entry_accept(context, self, option->object);
    } else {
        option->offer.waiter = self;
        option->offer.selection = NULL;
        ring_push(option->queue, &option->offer.link);
        self->selection = selection;
        synchroniser_remember_server(synchroniser, self);
        sync_block(context, self, WAIT_SELECT);
    }
    sync_unlock(context, &synchroniser->lock);
    return has_caller ? SYNC_DONE : SYNC_BLOCKED;
}

__attribute__((noinline)) static SyncResult
wait_without_channels(SyncContext *context, Selection *selection, int64_t mark) {
    selection->has_one_lock = true;
    return wait_under_locks(context, selection, mark, false);
}

SyncResult select_wait(SyncContext *context, Waiter *self, Selection *selection, int64_t mark) {
    selection->waiter = self;
    if (selection->kinds & CHANNEL_OPTIONS)
        return wait_with_channels(context, selection, mark);
    if (selection->kinds == OPTIONS(ACCEPT) && selection->option_count == 1 &&
        context->sync->plan.threads)
        return select_accept_alone(context, self, selection);
    return wait_without_channels(context, selection, mark);
}

void select_tidy(Selection *selection) {
    if (selection->timed)
        timer_cancel(&selection->timer);
    if (!selection->is_posted)
        return;
    FOR_EACH_OPTION (option, selection) {
        if (!option->lock || option == selection->choice)
            continue;
        lock_acquire(option->lock);
        option_withdraw(option);
        lock_release(option->lock);
    }
    selection->is_posted = false;
}
