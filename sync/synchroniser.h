/* Synchronisers: entry calls, select and rendezvous. */
#ifndef PEAL_SYNC_SYNCHRONISER_H
#define PEAL_SYNC_SYNCHRONISER_H

#include "sync/kind.h"
#include "sync/selection.h"

extern const SyncKind synchroniser_kind;
extern const Verb verb_call, verb_try_call, verb_accept; /* the object of each is an Entry */
extern const Verb verb_select; /* its record is a Selection, whose first part is filled in */
extern const Verb verb_reply;

typedef struct Synchroniser {
    _Alignas(
        CACHE_LINE) Lock lock; /* guards this, its entries, and the selections waiting on them */
    bool listed;               /* in the RetestList */
    atomic_uchar launches;     /* counted up to 2 */
    struct cds_list_head retesters; /* selections that wait under the re-test rule */

    /* Hints for prefetching, which may be stale. */
    const Worker *last_worker; /* that took the lock */
    const void *last_server;
    const struct Entry *entries;
    uint16_t server_lines, entry_lines;
} Synchroniser;

/* At most one of its queues has anybody who could be served. */
static inline void synchroniser_count_launch(Synchroniser *synchroniser) {
    if (!atomic_compare_exchange_strong(&synchroniser->launches, &(unsigned char){0}, 1))
        synchroniser->launches = 2;
}

typedef struct Entry {
    _Alignas(CACHE_LINE) Synchroniser *synchroniser;
    struct cds_list_head callers;
    struct cds_list_head offers;
} Entry;

typedef struct TimedCall {
    Timer timer;
    Waiter *caller;
    Synchroniser *synchroniser;
    bool armed, queued, refused;
} TimedCall;

/* Each entry in turn, with the number of its synchroniser. */
void entry_set_up(Sync *sync, int32_t number, int32_t owner);

SyncResult entry_call(SyncContext *context, Waiter *self, Entry *entry);

/* The caller asks entry_was_refused afterwards, whether or not it blocked. */
SyncResult entry_try_call(SyncContext *context, Waiter *self, Entry *entry, TimedCall *call,
                          int64_t milliseconds);
bool entry_was_refused(TimedCall *call);

/* `milliseconds` goes with on_timeout. `mark`, the count of ended processes at the loop's test,
 * goes with retests. The server asks select_choice afterwards, whether or not it blocked; if that
 * is an accept, self->serving is its caller. */
SyncResult select_wait(SyncContext *context, Waiter *self, Selection *selection,
                       int64_t milliseconds, int64_t mark);
void select_tidy(Selection *selection);

static inline int32_t select_choice(Selection *selection) {
    if (unlikely(selection->timed || selection->on_terminate != NO_ALTERNATIVE))
        select_tidy(selection);
    return selection->choice;
}

/* Ends the innermost rendezvous. The caller commits. */
static inline void rendezvous_end(SyncContext *context, Waiter *self) {
    Waiter *caller = self->serving;
    self->serving = caller->outer_caller;
    ANNOUNCE(context, FOLLOW, caller, .other = self);
    sync_wake(context, caller);
}

/* A process that ends calls these two around its change to the census, so that a server that goes
 * back to its test wakes in the same step. */
void retest_begin(SyncContext *context);
void retest_end(SyncContext *context);

#endif
