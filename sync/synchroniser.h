/* Synchronisers: entry calls and rendezvous. A server comes to them through select.h. */
#ifndef PEAL_SYNC_SYNCHRONISER_H
#define PEAL_SYNC_SYNCHRONISER_H

#include "sync/offer.h"

extern const SyncKind synchroniser_kind;
extern const Verb verb_call, verb_try_call, verb_accept, verb_count_callers; /* of an Entry */
extern const Verb verb_reply;

/* The start of an instance. Its entries come after. */
typedef struct Synchroniser {
    Lock lock;             /* guards this and its entries */
    bool listed;           /* in the RetestList */
    atomic_uchar launches; /* counted up to 2 */
    int32_t number;
    int32_t entry_count;
    Ring retesters; /* the offers of those that wait under the re-test rule */
    char *entries;

    /* Hints for prefetching, which may be stale. */
    const Worker *last_worker; /* that took the lock */
    const void *last_server;
    uint16_t server_lines, entry_lines;
} Synchroniser;

static inline void synchroniser_count_launch(Synchroniser *synchroniser) {
    if (!atomic_compare_exchange_strong(&synchroniser->launches, &(unsigned char){0}, 1))
        synchroniser->launches = 2;
}

/* It does not have both callers and offers that could be taken. */
typedef struct Entry {
    Synchroniser *synchroniser;
    Ring offers;
    uint32_t caller_count;
    atomic_uint levels; /* a bit for each queue that has callers */
    Ring callers[];     /* for each priority, from the lowest */
} Entry;

typedef struct TimedCall {
    Timer timer;
    Waiter *caller;
    Entry *entry;
    uint8_t level;
    bool armed, queued, refused;
} TimedCall;

static inline size_t entry_bytes(int32_t levels) {
    return round_to_lines(sizeof(Entry) + (size_t)levels * sizeof(Ring));
}

/* Each in turn, with its first entry. */
void synchroniser_set_up(Sync *sync, int32_t number, Synchroniser *synchroniser, void *entries,
                         int32_t entry_count);

/* Empties its queues. */
void synchroniser_clear(const Sync *sync, Synchroniser *synchroniser);

/* A call's level is one less than its priority. */
SyncResult entry_call(SyncContext *context, Waiter *self, Entry *entry, unsigned level);

/* The caller asks entry_was_refused afterwards, whether or not it blocked. */
SyncResult entry_try_call(SyncContext *context, Waiter *self, Entry *entry, unsigned level,
                          TimedCall *call, int64_t milliseconds);
bool entry_was_refused(TimedCall *call);

int64_t entry_count_callers(Entry *entry);

/* Without the lock, it is a hint. */
static inline bool entry_has_caller(const Entry *entry) {
    return atomic_load_explicit(&entry->levels, memory_order_relaxed);
}

/* Under the lock: opens a rendezvous with the first caller, who is then server->serving. */
void entry_accept(SyncContext *context, Waiter *server, Entry *entry);

static inline uint16_t lines_to_fetch(size_t bytes) {
    enum { MOST_FETCHED = 12 };
    return (uint16_t)(bytes / CACHE_LINE < MOST_FETCHED ? bytes / CACHE_LINE : MOST_FETCHED);
}

/* Under the lock, for one that is about to wait for a call. */
static inline void synchroniser_remember_server(Synchroniser *synchroniser, const Waiter *server) {
    if (likely(synchroniser->last_server == server))
        return;
    synchroniser->last_server = server;
    synchroniser->server_lines = lines_to_fetch(server->record_bytes);
}

/* Ends the innermost rendezvous. The caller commits. */
static inline void rendezvous_end(SyncContext *context, Waiter *self) {
    Waiter *caller = self->serving;
    self->serving = caller->outer_caller;
    ANNOUNCE(context, FOLLOW, caller, .other = self);
    sync_wake(context, caller);
}

#endif
