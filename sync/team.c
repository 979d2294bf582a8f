#include "sync/team.h"

static void take_off_idlers(Team *team, Selection *selection) {
    atomic_store_explicit(&selection->is_claimed, true, memory_order_relaxed);
    ring_remove(&team->idlers, &selection->idler);
    team->idle_count--;
}

void team_terminate_if_idle(SyncContext *context, Team *team) {
    if (team->idle_count != team->unfinished)
        return;
    while (team->idlers.first) {
        Selection *selection = container_of(team->idlers.first, Selection, idler);
        take_off_idlers(team, selection);
        selection->choice = selection->terminate;
        sync_wake_later(context, selection->waiter);
    }
}

void team_idle(SyncContext *context, Selection *selection) {
    Team *team = selection->waiter->team;
    lock_acquire(&team->lock);
    ring_push(&team->idlers, &selection->idler);
    team->idle_count++;
    team_terminate_if_idle(context, team);
    sync_unlock(context, &team->lock);
}

bool team_recall(Selection *selection) {
    Team *team = selection->waiter->team;
    lock_acquire(&team->lock);
    bool recalled = !atomic_load_explicit(&selection->is_claimed, memory_order_relaxed);
    if (recalled)
        take_off_idlers(team, selection);
    lock_release(&team->lock);
    return recalled;
}

/* ---- Its table ---- */

const Verb verb_start = {"starts %v process%s", .kind = &team_kind};
const Verb verb_end = {"ends", .kind = &team_kind};

static void describe_wait(Namer *namer, const Operation *wait) {
    unsigned unfinished = ((const Team *)wait->record)->unfinished;
    fputs("waits at coend", namer->out);
    if (namer->names_rivals)
        fprintf(namer->out, " for %u process%s", unfinished, unfinished == 1 ? "" : "es");
}

static void code(Coder *coder) {
    Sync *sync = coder->context->sync;
    if (!coder->codec->loading || !sync->plan.census)
        return;
    int64_t census = 0;
    for (size_t i = 0; i < coder->count; i++) {
        const Waiter *waiter = coder->waiters[i];
        if (waiter->state < WAIT_UNSTARTED)
            census += (waiter->team ? CENSUS_ACTIVE : 0) + (waiter->state ? 0 : CENSUS_READY);
    }
    atomic_store_explicit(&sync->census, census, memory_order_relaxed);
}

static void reset(Sync *sync, Waiter *survivor) {
    atomic_store_explicit(&sync->census, CENSUS_READY, memory_order_relaxed);
    survivor->state = WAIT_NONE;
}

static void vouch(Outlook *outlook, const Waiter *live) {
    if (live->team)
        outlook_add(outlook, &live->team->unfinished);
}

static bool may_be_woken(const Outlook *outlook, const Operation *wait) {
    const Team *team = wait->record;
    return outlook_count(outlook, &team->unfinished) == team->unfinished;
}

static Patience patience(const Waiter *waiter) {
    (void)waiter;
    return PATIENCE_IDLE;
}

static bool starting_commutes(Rivals *rivals, const SyncKind *kind, const Team *team) {
    bool all = true;
    for (Task *task = team->last_added; task && kind->commutes_at_start; task = task->next)
        all &= kind->commutes_at_start(rivals, team->parent, waiter_of(task));
    return all;
}

/* Each kind is asked whatever the others say, since it notes its uses. */
static bool commutes(Rivals *rivals, const Operation *operation) {
    bool all = !rivals->sync->plan.census;
    FOR_EACH_KIND (kind, rivals->sync) {
        if (operation->verb == &verb_start)
            all &= starting_commutes(rivals, kind, operation->record);
        else if (kind->commutes_at_end)
            all &= kind->commutes_at_end(rivals, operation->self);
    }
    return all;
}

const SyncKind team_kind = {
    .describe_wait = describe_wait,
    .code = code,
    .reset = reset,
    .vouch = vouch,
    .may_be_woken = may_be_woken,
    .patience = patience,
    .commutes = commutes,
};
