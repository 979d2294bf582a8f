#include "sync/coroutine.h"

#include <inttypes.h>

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
    else
        ANNOUNCE(context, ACQUIRE, self->waiter, self, &coroutine_kind);
    sync_unlock(context, &shard->lock);
    return suspends ? SYNC_BLOCKED : SYNC_DONE;
}

/* Needs the shard's lock. */
static bool make_ready(SyncContext *context, Waiter *self, Shard *shard, int64_t number) {
    TableNode *node = *shard_find(shard, (uint64_t)number);
    if (!node)
        return false;
    Identity *identity = container_of(node, Identity, node);
    identity->made_ready = !identity->suspended;
    ANNOUNCE(context, RELEASE, self, identity, &coroutine_kind, .other = identity->waiter);
    if (identity->suspended) {
        ANNOUNCE(context, ACQUIRE, identity->waiter, identity, &coroutine_kind);
        sync_wake(context, identity->waiter);
    }
    identity->suspended = false;
    return true;
}

SyncResult coroutine_make_ready(SyncContext *context, Identity *self, int64_t number) {
    Shard *shard = lock_shard(context->sync, (uint64_t)number);
    bool found = make_ready(context, self->waiter, shard, number);
    sync_unlock(context, &shard->lock);
    return found ? SYNC_DONE : SYNC_NO_SUCH_PROCESS;
}

/* The wake reaches the census together with the block. */
SyncResult coroutine_transfer(SyncContext *context, Identity *self, int64_t number) {
    Shard *shard = lock_shard(context->sync, (uint64_t)number);
    bool found = make_ready(context, self->waiter, shard, number);
    lock_release(&shard->lock);
    return found ? coroutine_suspend(context, self) : SYNC_NO_SUCH_PROCESS;
}

/* ---- Its table ---- */

const Verb verb_suspend = {"suspends itself", .kind = &coroutine_kind};
const Verb verb_make_ready = {"makes process %v ready", .kind = &coroutine_kind};
const Verb verb_transfer = {"transfers to process %v", .kind = &coroutine_kind};

static void describe_wait(Namer *namer, const Operation *wait) {
    (void)wait;
    fputs("waits for makeready", namer->out);
}

static void explain_fault(Namer *namer, const Operation *operation, SyncResult fault) {
    if (fault == SYNC_NO_SUCH_PROCESS)
        fprintf(namer->out, ": %" PRId64, operation->value);
}

static void code_identity(Sync *sync, Codec *codec, const Waiter *waiter) {
    Identity *identity = waiter_identity(waiter);
    int64_t number = code_integer(codec, (int64_t)identity->node.key);
    identity->made_ready = code_number(codec, identity->made_ready);
    if (!codec->loading)
        return;
    identity->suspended = waiter->state == WAIT_SUSPENDED;
    identity->node.key = (uint64_t)number;
    if (waiter->state != WAIT_UNSTARTED && waiter->team) /* a reset keeps the main program */
        identity_register(sync, identity, number);
}

static void code(Coder *coder) {
    Sync *sync = coder->context->sync;
    sync->last_identity = code_integer(coder->codec, sync->last_identity);
    for (size_t i = 0; i < coder->count; i++)
        if (coder->waiters[i]->state != WAIT_FINISHED)
            code_identity(sync, coder->codec, coder->waiters[i]);
}

static void reset(Sync *sync, Waiter *survivor) {
    table_clear(&sync->identities);
    identity_register(sync, waiter_identity(survivor), 0);
}

static void foresee(Outlook *outlook, const Operation *operation) {
    if (operation->verb != &verb_suspend)
        outlook_add(outlook, &outlook->sync->identities);
}

static bool may_be_woken(const Outlook *outlook, const Operation *wait) {
    (void)wait;
    return outlook_count(outlook, &outlook->sync->identities);
}

/* Processes are numbered as they start, and a makeready can tell whether one has ended. */
static bool commutes_at_start(Rivals *rivals, const Waiter *parent, const Waiter *child) {
    (void)rivals, (void)parent, (void)child;
    return false;
}

static bool commutes_at_end(Rivals *rivals, const Waiter *self) {
    (void)rivals, (void)self;
    return false;
}

const SyncKind coroutine_kind = {
    .describe_wait = describe_wait,
    .explain_fault = explain_fault,
    .code = code,
    .reset = reset,
    .foresee = foresee,
    .may_be_woken = may_be_woken,
    .commutes_at_start = commutes_at_start,
    .commutes_at_end = commutes_at_end,
};
