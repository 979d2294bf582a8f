/* A server that waits has an offer in the queue of each open entry. Whoever ends that wait, be it a
 * caller, a time-out or a process that ends, must first claim the selection under the
 * synchroniser's lock, so exactly one of them wins. The fourth rival, terminate, is decided under
 * the team's lock, and from then on every claim fails. */
#include "sync/synchroniser.h"

#include <stdlib.h>

#include "sync/sleep.h"
#include "sync/team.h"

/* So many idle servers are enough for a seeded run to choose among. */
enum { SERVERS_CONSIDERED = 16 };

enum { MOST_FETCHED = 12 }; /* cache lines */

void entry_set_up(Sync *sync, int32_t number, int32_t owner) {
    Synchroniser *synchroniser = &sync->synchronisers[owner];
    sync->entries[number].synchroniser = synchroniser;
    if (!synchroniser->entries)
        synchroniser->entries = &sync->entries[number];
    synchroniser->entry_lines += synchroniser->entry_lines < MOST_FETCHED;
}

static void withdraw(Selection *selection) {
    for (int32_t i = 0; i < selection->offer_count; i++)
        cds_list_del(&selection->offers[i].link);
    if (selection->retests)
        cds_list_del(&selection->retester);
    selection->waiting = false;
}

/* Win or lose, the selection is out of every queue afterwards. */
static bool claim(SyncContext *context, Selection *selection, int32_t choice) {
    withdraw(selection);
    if (selection->on_terminate != NO_ALTERNATIVE && !team_recall(selection))
        return false;
    DELICATE();
    selection->choice = choice;
    sync_wake(context, selection->server);
    return true;
}

static void open_rendezvous(SyncContext *context, Waiter *server, Waiter *caller) {
    caller->server = server;
    sync_requeue(context, caller, WAIT_RENDEZVOUS);
    ANNOUNCE(context, FOLLOW, server, .other = caller);
    caller->outer_caller = server->serving;
    server->serving = caller;
    context->rendezvous++;
}

/* Any idle server may take a call. On threads the longest idle does. */
static Offer *choose_offer(SyncContext *context, Entry *entry) {
    struct cds_list_head *link = entry->offers.next;
    if (!context->sync->plan.threads) {
        uint32_t count = 0;
        for (const struct cds_list_head *at = link;
             at != &entry->offers && count < SERVERS_CONSIDERED; at = at->next)
            count++;
        for (uint32_t skip = sched_choose(context->worker, count); skip > 0; skip--)
            link = link->next;
    }
    return container_of(link, Offer, link);
}

static bool meet_server(SyncContext *context, Waiter *self, Entry *entry) {
    while (!cds_list_empty(&entry->offers)) {
        const Offer *offer = choose_offer(context, entry);
        if (claim(context, offer->selection, offer->alternative)) {
            sync_block(context, self, WAIT_RENDEZVOUS);
            open_rendezvous(context, offer->selection->server, self);
            return true;
        }
    }
    return false;
}

/* The server last ran on another core, and is probably about to run on this one. */
static void fetch_server(Entry *entry, const Worker *worker) {
    Synchroniser *synchroniser = entry->synchroniser;
    synchroniser->last_worker = worker;
    prefetch_lines(synchroniser->entries, synchroniser->entry_lines);
    prefetch_lines(synchroniser->last_server, synchroniser->server_lines);
}

static SyncResult call_or_queue(SyncContext *context, Waiter *self, Entry *entry,
                                TimedCall *timed) {
    Lock *lock = &entry->synchroniser->lock;
    lock_acquire(lock);
    if (unlikely(entry->synchroniser->last_worker != context->worker))
        fetch_server(entry, context->worker);
    if (!meet_server(context, self, entry)) {
        sync_block(context, self, WAIT_CALL);
        cds_list_add_tail(&self->call, &entry->callers);
        self->timed = timed;
        if (timed)
            timed->queued = true;
    }
    sync_unlock(context, lock);
    return SYNC_BLOCKED;
}

SyncResult entry_call(SyncContext *context, Waiter *self, Entry *entry) {
    return call_or_queue(context, self, entry, NULL);
}

static void call_timed_out(Worker *worker, Timer *timer) {
    SyncContext *context = worker->client_data;
    TimedCall *call = container_of(timer, TimedCall, timer);
    lock_acquire(&call->synchroniser->lock);
    if (call->queued) {
        cds_list_del(&call->caller->call);
        call->refused = true;
        sync_wake_later(context, call->caller);
    }
    sync_unlock(context, &call->synchroniser->lock);
}

SyncResult entry_try_call(SyncContext *context, Waiter *self, Entry *entry, TimedCall *call,
                          int64_t milliseconds) {
    *call = (TimedCall){.caller = self, .synchroniser = entry->synchroniser};
    if (milliseconds > 0) {
        call->armed = sleep_arm(context, &call->timer, milliseconds, call_timed_out);
        return call->armed ? call_or_queue(context, self, entry, call) : SYNC_NO_MEMORY;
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

static bool has_caller(const SyncContext *context, const Offer *offer) {
    return !cds_list_empty(&context->sync->entries[offer->entry].callers);
}

static bool accept_any_caller(SyncContext *context, Selection *selection) {
    uint32_t count = 0;
    for (int32_t i = 0; i < selection->offer_count; i++)
        count += has_caller(context, &selection->offers[i]);
    if (count == 0)
        return false;
    const Offer *offer = selection->offers;
    for (uint32_t skip = sched_choose(context->worker, count);; offer++)
        if (has_caller(context, offer) && skip-- == 0)
            break;
    Waiter *caller = container_of(context->sync->entries[offer->entry].callers.next, Waiter, call);
    cds_list_del(&caller->call);
    if (caller->timed)
        caller->timed->queued = false;
    open_rendezvous(context, selection->server, caller);
    selection->choice = offer->alternative;
    return true;
}

/* Two alternatives may name one entry, and the offer nearer the head wins. Starting at a random
 * offer makes that choice random. */
static void post_offers(SyncContext *context, Selection *selection) {
    uint32_t count = (uint32_t)selection->offer_count;
    uint32_t first = context->sync->plan.threads ? sched_choose(context->worker, count) : 0;
    for (uint32_t i = first; i < first + count; i++) {
        Offer *offer = &selection->offers[i < count ? i : i - count];
        offer->selection = selection;
        cds_list_add_tail(&offer->link, &context->sync->entries[offer->entry].offers);
    }
    if (selection->retests)
        cds_list_add_tail(&selection->retester, &selection->synchroniser->retesters);
    selection->waiting = true;
}

static void remember_server(Synchroniser *synchroniser, const Waiter *server) {
    uint32_t lines = server->record_bytes / CACHE_LINE;
    synchroniser->last_server = server;
    synchroniser->server_lines = (uint16_t)(lines < MOST_FETCHED ? lines : MOST_FETCHED);
}

static SyncResult choose_or_wait(SyncContext *context, Selection *selection, int64_t mark) {
    if (accept_any_caller(context, selection))
        return SYNC_DONE;
    if (selection->retests && mark != context->sync->ended) {
        selection->choice = CHOICE_RETEST;
        return SYNC_DONE;
    }
    if (selection->on_timeout != NO_ALTERNATIVE && !selection->timed) {
        selection->choice = selection->on_timeout;
        return SYNC_DONE;
    }
    post_offers(context, selection);
    selection->server->selection = selection;
    remember_server(selection->synchroniser, selection->server);
    sync_block(context, selection->server, WAIT_SELECT);
    if (selection->on_terminate != NO_ALTERNATIVE)
        team_idle(context, selection);
    return SYNC_BLOCKED;
}

static void select_timed_out(Worker *worker, Timer *timer) {
    SyncContext *context = worker->client_data;
    Selection *selection = container_of(timer, Selection, timer);
    lock_acquire(&selection->synchroniser->lock);
    if (selection->waiting)
        claim(context, selection, selection->on_timeout);
    sync_unlock(context, &selection->synchroniser->lock);
}

/* The re-test rule. A server must not sleep through the end of a process that its loop's test did
 * not see, and an end must cost only the synchronisers at which such a server may be waiting.
 *
 * Those are listed. `listed` changes only under both the list's lock and the synchroniser's, which
 * are taken in that order. A server compares its mark with `ended`, and waits, only while it has
 * the lock of a synchroniser that is listed. An ender takes the list's lock and then every listed
 * one. It wakes their servers, changes the census and `ended`, empties the list, and only then
 * lets go.
 *
 * So a server that finds its synchroniser listed is ahead of any ender that is under way, and will
 * be woken by it. One that does not waits for the list's lock, and so sees that end whole. A
 * synchroniser stays listed when a call takes its server, which costs the next ender one visit. */
static void lock_listed(RetestList *list, Synchroniser *synchroniser) {
    lock_acquire(&synchroniser->lock);
    if (likely(synchroniser->listed))
        return;
    lock_release(&synchroniser->lock);
    lock_acquire(&list->lock);
    lock_acquire(&synchroniser->lock);
    if (!synchroniser->listed)
        list->items[list->count++] = synchroniser;
    synchroniser->listed = true;
    lock_release(&list->lock);
}

SyncResult select_wait(SyncContext *context, Waiter *self, Selection *selection,
                       int64_t milliseconds, int64_t mark) {
    Lock *lock = &selection->synchroniser->lock;
    selection->server = self;
    selection->waiting = false;
    selection->timed = selection->on_timeout != NO_ALTERNATIVE && milliseconds > 0;
    if (selection->timed && !sleep_arm(context, &selection->timer, milliseconds, select_timed_out))
        return SYNC_NO_MEMORY;
    if (selection->retests)
        lock_listed(&context->sync->retest_list, selection->synchroniser);
    else
        lock_acquire(lock);
    SyncResult result = choose_or_wait(context, selection, mark);
    sync_unlock(context, lock);
    return result;
}

/* A terminate wakes its servers without the synchroniser's lock, and leaves their offers behind. */
void select_tidy(Selection *selection) {
    if (selection->timed)
        timer_cancel(&selection->timer);
    if (selection->choice != selection->on_terminate)
        return;
    lock_acquire(&selection->synchroniser->lock);
    if (selection->waiting)
        withdraw(selection);
    lock_release(&selection->synchroniser->lock);
}

static int by_number(const void *one, const void *other) {
    const Synchroniser *a = *(Synchroniser *const *)one, *b = *(Synchroniser *const *)other;
    return (a > b) - (a < b);
}

void retest_begin(SyncContext *context) {
    RetestList *list = &context->sync->retest_list;
    if (!context->sync->plan.retests)
        return;
    lock_acquire(&list->lock);
    if (list->count > 1)
        qsort((void *)list->items, (size_t)list->count, sizeof(Synchroniser *), by_number);
    for (int32_t i = 0; i < list->count; i++) {
        Synchroniser *synchroniser = list->items[i];
        lock_acquire(&synchroniser->lock);
        while (!cds_list_empty(&synchroniser->retesters))
            claim(context, container_of(synchroniser->retesters.next, Selection, retester),
                  CHOICE_RETEST);
    }
}

/* A server reads `ended` and then the census, so they change in the opposite order. */
void retest_end(SyncContext *context) {
    RetestList *list = &context->sync->retest_list;
    if (!context->sync->plan.retests)
        return;
    DELICATE();
    context->sync->ended++;
    for (int32_t i = 0; i < list->count; i++) {
        list->items[i]->listed = false;
        lock_release(&list->items[i]->lock);
    }
    list->count = 0;
    lock_release(&list->lock);
}
