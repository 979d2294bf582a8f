#include "sync/join.h"

#include "sync/event.h"
#include "sync/monitor.h"
#include "sync/retest.h"
#include "sync/snapshot.h"
#include "sync/synchroniser.h"

enum { WIDE_TEAM = 32 };

/* The main program is no process, so its wait at coend is taken out of the blocked time. */
static void discount_main(SyncContext *context, const Team *team, int64_t more_blocked) {
    if (unlikely(context->timing) && team_is_outermost(team))
        sync_time_blocking(context, -more_blocked);
}

static Task *reversed(Task *list) {
    Task *result = NULL;
    for (Task *next; list; result = list, list = next) {
        next = list->next;
        list->next = result;
    }
    return result;
}

static void announce_starts(SyncContext *context, const Team *team) {
    Task *first = reversed(team->last_added);
    for (Task *task = first; task; task = task->next)
        ANNOUNCE(context, START, waiter_of(task), .other = team->parent);
    reversed(first);
}

static void block_parent(SyncContext *context, Team *team, uint32_t members) {
    atomic_store_explicit(&team->unfinished, members, memory_order_relaxed);
    team->due = sched_due(context->worker, team->depth);
    sync_block(context, team->parent, WAIT_COEND);
    context->census_change += members * (CENSUS_ACTIVE + CENSUS_READY);
    sync_commit(context);
    discount_main(context, team, 1);
}

SyncResult join_start(SyncContext *context, Team *team) {
    if (team->size == 0)
        return SYNC_DONE;
    for (Task *task = team->last_added; task; task = task->next) {
        if (team->enrols && !event_admit(team->parent, waiter_of(task)))
            return SYNC_EVENT_MISUSE;
        waiter_of(task)->state = WAIT_NONE;
    }
    if (unlikely(context->watched & ACTION(START)))
        announce_starts(context, team);
    block_parent(context, team, team->size);
    bool is_elder = sched_is_elder(context->worker, &team->parent->task);
    (is_elder ? sched_spawn_for_elder : sched_spawn)(context->worker, team->last_added, team->size);
    return SYNC_BLOCKED;
}

SyncResult join_start_behind(SyncContext *context, Team *team) {
    for (Task *task = team->last_added; task; task = task->next)
        waiter_of(task)->state = WAIT_NONE;
    block_parent(context, team, team->size + 1);
    sched_spawn_behind(context->worker, team->last_added, team->size);
    return SYNC_BLOCKED;
}

void join_abandon_calls(SyncContext *context, Waiter *self) {
    snapshot_forget_all(context, self);
    while (self->holds)
        monitor_leave(context, self);
    while (self->serving)
        rendezvous_end(context, self);
}

static void count_out(SyncContext *context, Team *team, uint32_t members) {
    DELICATE();
    /* The last member acquires what each of the others released here, on the parent's behalf. */
    if (atomic_fetch_sub_explicit(&team->unfinished, members, memory_order_acq_rel) == members) {
        discount_main(context, team, -1);
        sync_wake(context, team->parent);
    }
}

void join_count_departures(SyncContext *context) {
    if (!context->departures)
        return;
    count_out(context, context->departing_from, context->departures);
    context->departures = 0;
    sync_commit(context);
}

/* Every worker would write the count of a wide team at each end. So each keeps its own, and takes
 * it off when it runs out of work or ends its slice. It is as if those members had ended a little
 * later. */
static void depart(SyncContext *context, Team *team) {
    if (context->departing_from != team)
        join_count_departures(context);
    context->departing_from = team;
    context->departures++;
    sched_defer(context->worker);
}

void join_end_member(SyncContext *context, Waiter *self) {
    const SyncPlan *plan = &context->sync->plan;
    Team *team = self->team;
    if (self->enrolment_count)
        event_resign_all(context, self);
    self->state = WAIT_FINISHED;
    ANNOUNCE(context, END, self, .other = team->parent);
    context->census_change -= CENSUS_ACTIVE + CENSUS_READY;
    if (!plan->census && !plan->terminate) {
        if (team->size >= IN_SOAK(3, WIDE_TEAM) && plan->threads && !context->watched)
            depart(context, team);
        else
            count_out(context, team, 1);
        sync_commit(context);
        return;
    }
    retest_begin(context);
    lock_acquire(&team->lock);
    count_out(context, team, 1);
    team_terminate_if_idle(context, team);
    sync_unlock(context, &team->lock);
    retest_end(context);
}
