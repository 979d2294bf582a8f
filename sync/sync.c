#include "sync/sync.h"

#include <stdlib.h>
#include <string.h>

#include "sync/condition.h"
#include "sync/synchroniser.h"

enum { SHARDS_ON_THREADS = 512 };

static void *zeroed_lines(int32_t count, size_t size) {
    size_t bytes = ((size_t)count * size / CACHE_LINE + 1) * CACHE_LINE;
    void *memory = aligned_alloc(CACHE_LINE, bytes);
    return memory ? memset(memory, 0, bytes) : NULL;
}

bool sync_init(Sync *sync, const SyncPlan *plan) {
    uint32_t shards = plan->threads ? SHARDS_ON_THREADS : 1;
    *sync = (Sync){
        .plan = *plan,
        .monitors = zeroed_lines(plan->monitor_count, sizeof(Monitor)),
        .conditions = calloc((size_t)plan->condition_count + 1, sizeof(Condition)),
        .synchronisers = zeroed_lines(plan->synchroniser_count, sizeof(Synchroniser)),
        .entries = zeroed_lines(plan->entry_count, sizeof(Entry)),
        .census = CENSUS_READY,
    };
    if (!sync->monitors || !sync->conditions || !sync->synchronisers || !sync->entries)
        return false;
    synchronisers_reset(sync);
    return (!plan->semaphores || table_init(&sync->semaphores, shards)) &&
           (!plan->coroutines || table_init(&sync->identities, shards));
}

void sync_free(Sync *sync) {
    free(sync->monitors);
    free(sync->conditions);
    free(sync->synchronisers);
    free(sync->entries);
    table_free(&sync->semaphores);
    table_free(&sync->identities);
}

void sync_reset(Sync *sync, Waiter *survivor) {
    monitors_reset(sync, survivor);
    memset(sync->conditions, 0, (size_t)sync->plan.condition_count * sizeof(Condition));
    synchronisers_reset(sync);
    table_clear(&sync->semaphores);
    table_clear(&sync->identities);
    sync->census = CENSUS_READY;
    survivor->state = WAIT_NONE;
}

void sync_context_init(SyncContext *context, Sync *sync, Worker *worker, Allowance *memory) {
    *context = (SyncContext){
        .sync = sync, .worker = worker, .memory = memory, .counting = sync->plan.census};
}

void sync_time_blocking(SyncContext *context, int64_t more) {
    context->blocked += (uint64_t)more;
    context->blocked_ns -= (uint64_t)more * (uint64_t)sched_now(context->worker);
}

void sync_tally(SyncContext *context) {
    int64_t change = context->census_change;
    int64_t more_ready = (int32_t)change;
    if (context->counting)
        atomic_fetch_add(&context->sync->census, change);
    if (context->timing)
        sync_time_blocking(context, (change - more_ready) / CENSUS_ACTIVE - more_ready);
}
