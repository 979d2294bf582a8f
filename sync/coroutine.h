/* Process numbers, suspendme, makeready and transfer. */
#ifndef PEAL_SYNC_COROUTINE_H
#define PEAL_SYNC_COROUTINE_H

#include "sync/kind.h"

extern const SyncKind coroutine_kind;
extern const Verb verb_suspend, verb_make_ready, verb_transfer;

/* A process has one only if the program uses these. Its shard's lock guards it. */
typedef struct {
    TableNode node; /* keyed by the process's number */
    Waiter *waiter;
    bool suspended;
    bool made_ready; /* early, and remembered */
} Identity;

static inline Identity *waiter_identity(const Waiter *waiter) {
    return waiter_room(waiter);
}

/* The first of `count` numbers that no process has had. */
static inline int64_t identity_reserve(Sync *sync, int64_t count) {
    return atomic_fetch_add_explicit(&sync->last_identity, count, memory_order_relaxed) + 1;
}

void identity_register(Sync *sync, Identity *identity, int64_t number);
void identity_retire(Sync *sync, Identity *identity);

SyncResult coroutine_suspend(SyncContext *context, Identity *self);
SyncResult coroutine_make_ready(SyncContext *context, Identity *self, int64_t number);
SyncResult coroutine_transfer(SyncContext *context, Identity *self, int64_t number);

#endif
