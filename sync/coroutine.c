#include "sync/coroutine.h"

static Shard *lock_shard(const Sync *sync, uint64_t number) {
    Shard *shard = table_shard(&sync->identities, number);
    lock_acquire(&shard->lock);
    return shard;
}

void identity_register(Sync *sync, Identity *identity, int64_t number) {
    Shard *shard = lock_shard(sync, (uint64_t)number);
    shard_insert(shard, shard_find(shard, (uint64_t)number), &identity->node, (uint64_t)number);
    lock_release(&shard->lock);
}

void identity_retire(Sync *sync, Identity *identity) {
    Shard *shard = lock_shard(sync, identity->node.key);
    shard_remove(shard, shard_find(shard, identity->node.key));
    lock_release(&shard->lock);
}

SyncResult coroutine_suspend(SyncContext *context, Identity *self) {
    Shard *shard = lock_shard(context->sync, self->node.key);
    bool suspends = self->suspended = !self->made_ready;
    self->made_ready = false;
    if (suspends)
        sync_block(context, self->waiter, WAIT_SUSPENDED);
    sync_unlock(context, &shard->lock);
    return suspends ? SYNC_BLOCKED : SYNC_DONE;
}

/* Needs the shard's lock. */
static bool make_ready(SyncContext *context, Shard *shard, int64_t number) {
    TableNode *node = *shard_find(shard, (uint64_t)number);
    if (!node)
        return false;
    Identity *identity = container_of(node, Identity, node);
    identity->made_ready = !identity->suspended;
    if (identity->suspended)
        sync_wake(context, identity->waiter);
    identity->suspended = false;
    return true;
}

SyncResult coroutine_make_ready(SyncContext *context, int64_t number) {
    Shard *shard = lock_shard(context->sync, (uint64_t)number);
    bool found = make_ready(context, shard, number);
    sync_unlock(context, &shard->lock);
    return found ? SYNC_DONE : SYNC_NO_SUCH_PROCESS;
}

/* The wake reaches the census together with the block. */
SyncResult coroutine_transfer(SyncContext *context, Identity *self, int64_t number) {
    Shard *shard = lock_shard(context->sync, (uint64_t)number);
    bool found = make_ready(context, shard, number);
    lock_release(&shard->lock);
    return found ? coroutine_suspend(context, self) : SYNC_NO_SUCH_PROCESS;
}
