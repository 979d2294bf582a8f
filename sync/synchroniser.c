#include "sync/synchroniser.h"

#include <string.h>

#include "sync/sleep.h"

void synchroniser_set_up(Sync *sync, int32_t number, Synchroniser *synchroniser, void *entries,
                         int32_t entry_count) {
    *synchroniser = (Synchroniser){
        .number = number,
        .entry_count = entry_count,
        .entries = entries,
        .entry_lines = lines_to_fetch((size_t)entry_count * entry_bytes(sync->plan.call_levels))};
    sync->synchronisers[number] = synchroniser;
    synchroniser_clear(sync, synchroniser);
}

void synchroniser_clear(const Sync *sync, Synchroniser *synchroniser) {
    size_t bytes = entry_bytes(sync->plan.call_levels);
    synchroniser->listed = false;
    synchroniser->retesters = (Ring){NULL};
    for (int32_t i = 0; i < synchroniser->entry_count; i++) {
        Entry *entry = (Entry *)(synchroniser->entries + (size_t)i * bytes);
        *entry = (Entry){.synchroniser = synchroniser};
        for (int32_t level = 0; level < sync->plan.call_levels; level++)
            entry->callers[level] = (Ring){NULL};
    }
}

/* The queue of callers */

static void set_levels(Entry *entry, unsigned levels) {
    atomic_store_explicit(&entry->levels, levels, memory_order_relaxed);
}

static unsigned levels_of(const Entry *entry) {
    return atomic_load_explicit(&entry->levels, memory_order_relaxed);
}

static void enqueue(Entry *entry, unsigned level, Waiter *caller) {
    ring_push(&entry->callers[level], &caller->call);
    set_levels(entry, levels_of(entry) | 1U << level);
    entry->caller_count++;
}

static inline void dequeue(Entry *entry, unsigned level, Waiter *caller) {
    ring_remove(&entry->callers[level], &caller->call);
    if (ring_is_empty(&entry->callers[level]))
        set_levels(entry, levels_of(entry) & ~(1U << level));
    entry->caller_count--;
}

int64_t entry_count_callers(Entry *entry) {
    lock_acquire(&entry->synchroniser->lock);
    int64_t count = entry->caller_count;
    lock_release(&entry->synchroniser->lock);
    return count;
}

/* The server's end */

static inline void open_rendezvous(SyncContext *context, Waiter *server, Waiter *caller) {
    caller->server = server;
    sync_requeue(context, caller, WAIT_RENDEZVOUS);
    ANNOUNCE(context, FOLLOW, server, .other = caller);
    caller->outer_caller = server->serving;
    server->serving = caller;
    context->rendezvous++;
}

void entry_accept(SyncContext *context, Waiter *server, Entry *entry) {
    unsigned highest = 31 - (unsigned)__builtin_clz(levels_of(entry));
    Waiter *caller = container_of(entry->callers[highest].first, Waiter, call);
    dequeue(entry, highest, caller);
    if (caller->timed)
        caller->timed->queued = false;
    open_rendezvous(context, server, caller);
}

/* The caller's end */

/* Any idle server may take a call. On threads the longest idle does. */
__attribute__((always_inline)) static inline bool meet_server(SyncContext *context, Waiter *self,
                                                              Entry *entry) {
    const Offer *offer = offer_take(context, &entry->offers, true);
    if (offer) {
        sync_block(context, self, WAIT_RENDEZVOUS);
        open_rendezvous(context, offer->waiter, self);
    }
    return offer;
}

/* The server last ran on another core, and is probably about to run on this one. */
static void fetch_server(Synchroniser *synchroniser, const Worker *worker) {
    synchroniser->last_worker = worker;
    prefetch_lines(synchroniser->entries, synchroniser->entry_lines);
    prefetch_lines(synchroniser->last_server, synchroniser->server_lines);
}

__attribute__((always_inline)) static inline SyncResult
call_or_queue(SyncContext *context, Waiter *self, Entry *entry, unsigned level, TimedCall *timed) {
    Synchroniser *synchroniser = entry->synchroniser;
    sched_meet(context->worker, synchroniser);
    lock_acquire(&synchroniser->lock);
    if (unlikely(synchroniser->last_worker != context->worker))
        fetch_server(synchroniser, context->worker);
    if (!meet_server(context, self, entry)) {
        sync_block(context, self, WAIT_CALL);
        enqueue(entry, level, self);
        self->timed = timed;
        if (timed)
            timed->queued = true;
    }
    sync_unlock(context, &synchroniser->lock);
    return SYNC_BLOCKED;
}

SyncResult entry_call(SyncContext *context, Waiter *self, Entry *entry, unsigned level) {
    return call_or_queue(context, self, entry, level, NULL);
}

static void call_timed_out(Worker *worker, Timer *timer) {
    SyncContext *context = worker->client_data;
    TimedCall *call = container_of(timer, TimedCall, timer);
    Lock *lock = &call->entry->synchroniser->lock;
    lock_acquire(lock);
    if (call->queued) {
        dequeue(call->entry, call->level, call->caller);
        call->refused = true;
        sync_wake_later(context, call->caller);
    }
    sync_unlock(context, lock);
}

SyncResult entry_try_call(SyncContext *context, Waiter *self, Entry *entry, unsigned level,
                          TimedCall *call, int64_t milliseconds) {
    *call = (TimedCall){.caller = self, .entry = entry, .level = (uint8_t)level};
    if (milliseconds > 0) {
        call->armed = sleep_arm(context, &call->timer, milliseconds, call_timed_out);
        return call->armed ? call_or_queue(context, self, entry, level, call) : SYNC_NO_MEMORY;
    }
    lock_acquire(&entry->synchroniser->lock);
    bool met = meet_server(context, self, entry);
    call->refused = !met;
    sync_unlock(context, &entry->synchroniser->lock);
    return met ? SYNC_BLOCKED : SYNC_DONE;
}

bool entry_was_refused(TimedCall *call) {
    if (call->armed)
        timer_cancel(&call->timer);
    return call->refused;
}
