/* Who gets a monitor: the steps from which entering, leaving, waiting and signalling are made. All
 * need the exclusivity to be locked. */
#ifndef PEAL_SYNC_EXCLUSIVITY_H
#define PEAL_SYNC_EXCLUSIVITY_H

#include "sync/hold.h"

typedef enum { RANK_FRONT, RANK_BACK } Rank;

typedef struct {
    Exclusivity *exclusivity;
    Lock *lock;
} Guard;

Guard exclusivity_lock_group(const Sync *sync, const Hold *hold);
void exclusivity_unlock_group(Guard guard);

/* Locks that of a hold. `several` says that the operation starts with a process which releases
 * several. */
static inline Guard exclusivity_lock(const Sync *sync, const Hold *hold, bool several) {
    Exclusivity *exclusivity = hold_exclusivity(sync, hold);
    if (unlikely(several || atomic_load_explicit(&exclusivity->is_tied, memory_order_relaxed)))
        return exclusivity_lock_group(sync, hold);
    lock_acquire(&exclusivity->lock);
    if (likely(!atomic_load_explicit(&exclusivity->is_tied, memory_order_acquire))) /* untying */
        return (Guard){exclusivity, &exclusivity->lock};
    lock_release(&exclusivity->lock);
    return exclusivity_lock_group(sync, hold);
}

static inline void exclusivity_unlock(SyncContext *context, Guard guard) {
    sync_commit(context);
    if (likely(guard.lock == &guard.exclusivity->lock))
        lock_release(guard.lock);
    else
        exclusivity_unlock_group(guard);
}

static inline bool exclusivity_has_queue(const Exclusivity *exclusivity) {
    return exclusivity->first_claim || !wait_queue_is_empty(&exclusivity->entry_queue) ||
           exclusivity->is_awaited;
}

/* Takes it if it is free. If not, its holder can no longer leave without the lock. */
bool exclusivity_try_take(Exclusivity *exclusivity, Waiter *self);

/* Sets the word, once the queues are as they are to be. The holder may be NULL. */
void exclusivity_publish(Exclusivity *exclusivity, const Waiter *holder);

/* The hold by which a returning process needs it. */
Hold *exclusivity_claim(const Sync *sync, const Waiter *waiter, const Exclusivity *exclusivity);

/* Marks what a process gives up, and will need back, when it blocks in or at `exclusivity`. */
void exclusivity_mark_released(const Sync *sync, Waiter *self, const Exclusivity *exclusivity);

/* Lets go of those of the marked ones that it has. Those that await are re-tested if it `worked`.
 */
void exclusivity_let_go(SyncContext *context, Waiter *self, bool worked);

/* Passes on, in order of declaration and then from the innermost out, what it has let go of. */
void exclusivity_pass_on(SyncContext *context, const Waiter *self);

/* Lets go of one for good and passes it on. */
void exclusivity_give_up(SyncContext *context, const Hold *hold);

/* These two queue a process that is blocked, or about to be, for its marked exclusivities. */
void exclusivity_queue_entrant(SyncContext *context, Exclusivity *exclusivity, Waiter *waiter);
void exclusivity_rank(SyncContext *context, Waiter *waiter, Rank rank);

#endif
