/* A wait that finds the value positive needs no lock. One that does not looks again under the
 * shard's lock, and queues. A signal that takes that lock cannot fall in between.
 *
 * Native code takes none if the shard is unlocked and empty. It raises the value and then looks at
 * the shard again. So either the waiter's second look finds the new value, or the signaller finds
 * the lock or the waiter, and passes its unit on if that is still there.
 *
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

/* Only if processes on another core use it too, and none here has been asked to answer. */
static bool take_after_spinning(Worker *worker, int64_t *variable) {
    if (likely(!worker->in_company) || sched_has_woken(worker))
        return false;
    for (unsigned spins = SPINS_BEFORE_QUEUEING; spins > 0; spins--) {
        sync_spin(worker, variable);
        if (take(variable))
            return true;
    }
    return false;
}

static bool give(int64_t *variable, int64_t most) {
    int64_t value = __atomic_load_n(variable, __ATOMIC_SEQ_CST);
    while (value < most)
        if (__atomic_compare_exchange_n(variable, &value, value + 1, true, __ATOMIC_SEQ_CST,
                                        __ATOMIC_SEQ_CST))
            return true;
    return false;
}

static inline void enqueue(Shard *shard, uint64_t key, Waiter *self) {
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
static inline Waiter *dequeue(Shard *shard, uint64_t key) {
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

static SyncResult pass(SyncContext *context, Waiter *self, const int64_t *variable) {
    ANNOUNCE(context, ACQUIRE, self, variable, &semaphore_kind);
    ANNOUNCE(context, UPDATE, self, variable);
    return SYNC_DONE;
}

SyncResult semaphore_wait(SyncContext *context, Waiter *self, int64_t *variable) {
    if (take(variable) || take_after_spinning(context->worker, variable))
        return pass(context, self, variable);
    Shard *shard = table_shard(&context->sync->semaphores, (uintptr_t)variable);
    lock_acquire_visibly(&shard->lock);
    bool taken = take(variable);
    DELICATE();
    if (!taken) {
        ANNOUNCE(context, PROBE, self, variable);
        enqueue(shard, (uintptr_t)variable, self);
        sync_block(context, self, WAIT_SEMAPHORE);
    }
    sync_unlock(context, &shard->lock);
    return taken ? pass(context, self, variable) : SYNC_BLOCKED;
}

SyncResult semaphore_signal(SyncContext *context, Waiter *self, int64_t *variable, bool is_binary) {
    ANNOUNCE(context, UPDATE, self, variable);
    ANNOUNCE(context, RELEASE, self, variable, &semaphore_kind);
    Shard *shard = table_shard(&context->sync->semaphores, (uintptr_t)variable);
    sched_meet(context->worker, variable);
    sched_charge(context->worker, SIGNAL_COST);
    lock_acquire(&shard->lock);
    Waiter *waiter = dequeue(shard, (uintptr_t)variable);
    if (waiter) {
        ANNOUNCE(context, ACQUIRE, waiter, variable, &semaphore_kind);
        sync_wake(context, waiter);
        context->handed_over = variable;
    }
    bool done = waiter || give(variable, is_binary ? 1 : INT64_MAX);
    sync_unlock(context, &shard->lock);
    return done ? SYNC_DONE : is_binary ? SYNC_OUT_OF_RANGE : SYNC_OVERFLOW;
}

void semaphore_pass_on(SyncContext *context, int64_t *variable) {
    Shard *shard = table_shard(&context->sync->semaphores, (uintptr_t)variable);
    lock_acquire(&shard->lock);
    if (*shard_find(shard, (uintptr_t)variable) && take(variable))
        sync_wake(context, dequeue(shard, (uintptr_t)variable));
    sync_unlock(context, &shard->lock);
}

/* ---- Its table ---- */

const Verb verb_wait = {"waits on %o (%v)", .kind = &semaphore_kind, .effect = EFFECT_NONE};
const Verb verb_signal = {"signals %o (%v)", .kind = &semaphore_kind, .effect = EFFECT_NONE};

static void describe_wait(Namer *namer, const Operation *wait) {
    fputs("waits on semaphore ", namer->out);
    namer->object(namer, wait->object);
    if (namer->names_rivals)
        namer->history(namer, wait->object);
}

static bool is_first(const Table *table, const Waiter *waiter) {
    uint64_t key = waiter->semaphore.key;
    return waiter->state == WAIT_SEMAPHORE &&
           *shard_find(table_shard(table, key), key) == &waiter->semaphore;
}

static void code(Coder *coder) {
    const Table *table = &coder->context->sync->semaphores;
    if (coder->codec->loading) {
        for (Waiter *waiter; (waiter = code_waiter(coder, NULL));) {
            uint64_t key = (uintptr_t)coder->wait_of(coder, waiter).object;
            enqueue(table_shard(table, key), key, waiter);
        }
        return;
    }
    for (size_t i = 0; i < coder->count; i++)
        if (is_first(table, coder->waiters[i]))
            save_batch(coder, code_waiter(coder, coder->waiters[i])->behind);
    code_waiter(coder, NULL);
}

static void reset(Sync *sync, Waiter *survivor) {
    (void)survivor;
    table_clear(&sync->semaphores);
}

/* A signal with no known object may be of any. */
static void foresee(Outlook *outlook, const Operation *operation) {
    if (operation->verb == &verb_signal)
        outlook_add(outlook, operation->object ? operation->object : &outlook->sync->semaphores);
}

static bool may_be_woken(const Outlook *outlook, const Operation *wait) {
    return outlook_count(outlook, outlook_stand_in(outlook, wait->self, wait->object)) ||
           outlook_count(outlook, &outlook->sync->semaphores);
}

/* Below zero a signal wakes a waiter if it comes second, but not if it comes first. */
static bool commutes(Rivals *rivals, const Operation *operation) {
    const int64_t *value = operation->object;
    if (operation->limit)
        return rivals->allow(rivals, value, USE_RAISE) && *value >= 0 && *value < operation->limit;
    return rivals->allow(rivals, value, operation->verb == &verb_wait ? USE_TAKE : USE_GIVE) &&
           *value >= 0 && *value < INT64_MAX / 2;
}

const SyncKind semaphore_kind = {
    .describe_wait = describe_wait,
    .code = code,
    .reset = reset,
    .foresee = foresee,
    .may_be_woken = may_be_woken,
    .commutes = commutes,
};
