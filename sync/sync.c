#include "sync/sync.h"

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
