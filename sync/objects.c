#include "sync/objects.h"

#include <stdlib.h>
#include <string.h>

#include "sync/atomic.h"
#include "sync/condition.h"
#include "sync/coroutine.h"
#include "sync/event.h"
#include "sync/join.h"
#include "sync/select.h"
#include "sync/semaphore.h"
#include "sync/sleep.h"
#include "sync/team.h"

enum { SHARDS_ON_THREADS = 512 };

const SyncKind *const kind_of_wait[WAIT_STATES] = {
    [WAIT_SEMAPHORE] = &semaphore_kind,
    [WAIT_ENTRY_QUEUE] = &monitor_kind,
    [WAIT_RETURNING] = &monitor_kind,
    [WAIT_CONDITION] = &condition_kind,
    [WAIT_AWAIT] = &monitor_kind,
    [WAIT_CALL] = &synchroniser_kind,
    [WAIT_RENDEZVOUS] = &synchroniser_kind,
    [WAIT_SELECT] = &select_kind,
    [WAIT_CHANNEL] = &channel_kind,
    [WAIT_EVENT] = &event_kind,
    [WAIT_COEND] = &team_kind,
    [WAIT_DELAY] = &sleep_kind,
    [WAIT_SUSPENDED] = &coroutine_kind,
    [WAIT_WHEN] = &atomic_kind,
};

const char *sync_fault_phrase(SyncResult fault) {
    static const char *const phrases[SYNC_RESULTS] = {
        [SYNC_NO_MEMORY] = "out of memory",   [SYNC_OVERFLOW] = "integer overflow",
        [SYNC_OUT_OF_RANGE] = "out of range", [SYNC_NOT_ENROLLED] = "not enrolled",
        [SYNC_EVENT_MISUSE] = "event misuse", [SYNC_NO_SUCH_PROCESS] = "no such process",
        [SYNC_CLOSED] = "channel closed",
    };
    return phrases[fault];
}

void sync_add_kind(Sync *sync, const SyncKind *kind) {
    const SyncKind **end = sync->kinds;
    while (*end && *end != kind)
        end++;
    *end = kind;
}

/* In the order of loading. Servers must be back at their selects before any caller is queued, and
 * teams come after all that block again, since they load the census. */
static void list_kinds(Sync *sync, const SyncPlan *plan) {
    const struct {
        const SyncKind *kind;
        bool is_used;
    } all[] = {
        {&semaphore_kind, plan->semaphores},
        {&monitor_kind, plan->monitor_count > 0},
        {&condition_kind, plan->conditions},
        {&channel_kind, plan->channels},
        {&select_kind, plan->selects || plan->channels},
        {&synchroniser_kind, plan->synchroniser_count > 0},
        {&sleep_kind, plan->delays},
        {&coroutine_kind, plan->coroutines},
        {&atomic_kind, plan->atomics},
        {&team_kind, true},
    };
    _Static_assert(sizeof all / sizeof *all < MOST_KINDS, "there is room for the next layer's");
    for (size_t i = 0; i < sizeof all / sizeof *all; i++)
        if (all[i].is_used)
            sync_add_kind(sync, all[i].kind);
}

static void *zeroed_lines(int32_t count, size_t size) {
    size_t bytes = ((size_t)count * size / CACHE_LINE + 1) * CACHE_LINE;
    void *memory = aligned_alloc(CACHE_LINE, bytes);
    return memory ? memset(memory, 0, bytes) : NULL;
}

bool sync_init(Sync *sync, const SyncPlan *plan) {
    uint32_t shards = plan->threads ? SHARDS_ON_THREADS : 1;
    *sync = (Sync){
        .plan = *plan,
        .monitors = zeroed_lines(plan->monitor_count, sizeof(MonitorPlan)),
        .common =
            plan->one_exclusivity ? zeroed_lines(1, sizeof(Exclusivity) + sizeof(Awaiters)) : NULL,
        .synchronisers =
            (Synchroniser **)calloc((size_t)plan->synchroniser_count + 1, sizeof(Synchroniser *)),
        .lobby = zeroed_lines(1, sizeof(Synchroniser)),
        .census = CENSUS_READY,
        .retest_list.items =
            (Synchroniser **)calloc((size_t)plan->synchroniser_count + 1, sizeof(Synchroniser *)),
    };
    if (!sync->monitors || (plan->one_exclusivity && !sync->common) || !sync->synchronisers ||
        !sync->lobby || !sync->retest_list.items)
        return false;
    if (plan->atomics && (!(sync->atomics = zeroed_lines(1, sizeof(Atomics))) ||
                          !vigils_init(&sync->atomics->vigils)))
        return false;
    list_kinds(sync, plan);
    synchroniser_set_up(sync, plan->synchroniser_count, sync->lobby, NULL, 0);
    return (!plan->semaphores || table_init(&sync->semaphores, shards)) &&
           (!plan->coroutines || table_init(&sync->identities, shards));
}

void sync_free(Sync *sync) {
    free(sync->monitors);
    free(sync->common);
    free((void *)sync->synchronisers);
    free(sync->lobby);
    free((void *)sync->retest_list.items);
    table_free(&sync->semaphores);
    table_free(&sync->identities);
    if (sync->atomics)
        vigils_free(&sync->atomics->vigils);
    free(sync->atomics);
}

void sync_abandon(const Sync *sync, const Operation *operation) {
    FOR_EACH_KIND (kind, sync)
        if (kind->abandon)
            kind->abandon(sync, operation);
}

void sync_reset(Sync *sync, Waiter *survivor) {
    FOR_EACH_KIND (kind, sync)
        if (kind->reset)
            kind->reset(sync, survivor);
}

void sync_catch_up(SyncContext *context) {
    event_count_arrivals(context);
    join_count_departures(context);
}
