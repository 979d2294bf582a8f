/* A wait that finds the value positive needs no lock. One that does not looks again under the
 * shard's lock, which every signal takes, so no signal falls between that look and its queueing.
 * The value itself is a CLANG variable, and every access to it is sequentially consistent. */
#include "sync/semaphore.h"

enum { SIGNAL_COST = 8 }; /* with its wait */

static bool take(int64_t *variable) {
    int64_t value = __atomic_load_n(variable, __ATOMIC_SEQ_CST);
    while (value > 0)
        if (__atomic_compare_exchange_n(variable, &value, value - 1, true, __ATOMIC_SEQ_CST,
                                        __ATOMIC_SEQ_CST))
            return true;
    return false;
}

static bool give(int64_t *variable) {
    int64_t value = __atomic_load_n(variable, __ATOMIC_SEQ_CST);
    while (value < INT64_MAX)
        if (__atomic_compare_exchange_n(variable, &value, value + 1, true, __ATOMIC_SEQ_CST,
                                        __ATOMIC_SEQ_CST))
            return true;
    return false;
}

static void enqueue(Shard *shard, uint64_t key, Waiter *self) {
    TableNode **link = shard_find(shard, key);
    if (*link) {
        self->semaphore.key = key;
        batch_push(&container_of(*link, Waiter, semaphore)->behind, &self->task);
    } else {
        self->behind = (Batch){NULL};
        shard_insert(shard, link, &self->semaphore, key);
    }
}

/* The second waiter, if any, takes the first one's place in the table. */
static Waiter *dequeue(Shard *shard, uint64_t key) {
    TableNode **link = shard_find(shard, key);
    if (!*link)
        return NULL;
    Waiter *first = container_of(*link, Waiter, semaphore);
    Waiter *second = waiter_of(batch_pop(&first->behind));
    if (second) {
        second->behind = first->behind;
        second->semaphore = first->semaphore;
        *link = &second->semaphore;
    } else {
        shard_remove(shard, link);
    }
    return first;
}

SyncResult semaphore_wait(SyncContext *context, Waiter *self, int64_t *variable) {
    if (take(variable))
        return SYNC_DONE;
    Shard *shard = table_shard(&context->sync->semaphores, (uintptr_t)variable);
    lock_acquire(&shard->lock);
    bool taken = take(variable);
    DELICATE();
    if (!taken) {
        enqueue(shard, (uintptr_t)variable, self);
        sync_block(context, self, WAIT_SEMAPHORE);
    }
    sync_unlock(context, &shard->lock);
    return taken ? SYNC_DONE : SYNC_BLOCKED;
}

SyncResult semaphore_signal(SyncContext *context, const Waiter *self, int64_t *variable) {
    Shard *shard = table_shard(&context->sync->semaphores, (uintptr_t)variable);
    sched_charge_meeting(context->worker, SIGNAL_COST);
    lock_acquire(&shard->lock);
    Waiter *waiter = dequeue(shard, (uintptr_t)variable);
    if (waiter)
        sync_wake(context, waiter);
    /* One who signals where it last waited is passing on a mutex, which others will soon want. */
    if (waiter && self->semaphore.key == (uintptr_t)variable) {
        sched_urge(context->worker);
        context->passed_on = variable;
        context->passer = self;
    }
    bool done = waiter || give(variable);
    sync_unlock(context, &shard->lock);
    return done ? SYNC_DONE : SYNC_OVERFLOW;
}
