#include "sync/team.h"

#include "sync/event.h"
#include "sync/snapshot.h"
#include "sync/synchroniser.h"

/* The main program is no process, so its wait at coend is taken out of the blocked time. */
static void discount_main(SyncContext *context, const Team *team, int64_t more_blocked) {
    if (unlikely(context->timing) && !team->parent->team)
        sync_time_blocking(context, -more_blocked);
}

SyncResult team_start(SyncContext *context, Team *team) {
    if (team->size == 0)
        return SYNC_DONE;
    for (Task *task = team->last_added; task; task = task->next) {
        if (team->enrols && !event_admit(team->parent, waiter_of(task)))
            return SYNC_EVENT_MISUSE;
        waiter_of(task)->state = WAIT_NONE;
    }
    atomic_store_explicit(&team->unfinished, team->size, memory_order_relaxed);
    sync_block(context, team->parent, WAIT_COEND);
    context->census_change += team->size * (CENSUS_ACTIVE + CENSUS_READY);
    sync_commit(context);
    discount_main(context, team, 1);
    if (unlikely(context->watched) && context->sync->plan.threads)
        sched_spawn_privately(context->worker, team->last_added, team->size);
    else
        sched_spawn(context->worker, team->last_added, team->size);
    return SYNC_BLOCKED;
}

/* Needs the team's lock. */
static void terminate_if_all_idle(SyncContext *context, Team *team) {
    if (team->terminating || team->idle_count == 0 || team->idle_count != team->unfinished)
        return;
    team->terminating = true;
    for (struct cds_list_head *at = team->idlers.next; at != &team->idlers; at = at->next) {
        Selection *selection = container_of(at, Selection, idler);
        selection->choice = selection->on_terminate;
        sync_wake_later(context, selection->server);
    }
}

void team_idle(SyncContext *context, Selection *selection) {
    Team *team = selection->server->team;
    lock_acquire(&team->lock);
    cds_list_add_tail(&selection->idler, &team->idlers);
    team->idle_count++;
    terminate_if_all_idle(context, team);
    sync_unlock(context, &team->lock);
}

bool team_recall(Selection *selection) {
    Team *team = selection->server->team;
    lock_acquire(&team->lock);
    bool recalled = !team->terminating;
    if (recalled) {
        cds_list_del(&selection->idler);
        team->idle_count--;
    }
    lock_release(&team->lock);
    return recalled;
}

void team_abandon_calls(SyncContext *context, Waiter *self) {
    snapshot_forget_all(context, self);
    while (self->holds)
        monitor_leave(context, self, &context->sync->monitors[self->holds->monitor]);
    while (self->serving)
        rendezvous_end(context, self);
}

static void count_out(SyncContext *context, Team *team) {
    context->census_change -= CENSUS_ACTIVE + CENSUS_READY;
    DELICATE();
    /* The last member acquires what each of the others released here, on the parent's behalf. */
    if (atomic_fetch_sub_explicit(&team->unfinished, 1, memory_order_acq_rel) == 1) {
        discount_main(context, team, -1);
        sync_wake(context, team->parent);
    }
}

void team_end_member(SyncContext *context, Waiter *self) {
    const SyncPlan *plan = &context->sync->plan;
    Team *team = self->team;
    if (self->enrolment_count)
        event_resign_all(context, self);
    self->state = WAIT_FINISHED;
    if (!plan->census && !plan->terminate) {
        count_out(context, team);
        sync_commit(context);
        return;
    }
    retest_begin(context);
    lock_acquire(&team->lock);
    count_out(context, team);
    terminate_if_all_idle(context, team);
    sync_unlock(context, &team->lock);
    retest_end(context);
}
