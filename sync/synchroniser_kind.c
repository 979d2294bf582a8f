/* The table of operations for synchronisers. */
#include "sync/synchroniser.h"
#include "sync/team.h"

const Verb verb_call = {"calls %o", .kind = &synchroniser_kind, .effect = EFFECT_CHANCE};
const Verb verb_try_call = {"tries to call %o", .kind = &synchroniser_kind,
                            .effect = EFFECT_CHANCE};
const Verb verb_select = {"is ready to accept", .kind = &synchroniser_kind,
                          .effect = EFFECT_CHANCE};
const Verb verb_accept = {"accepts %o", .kind = &synchroniser_kind, .effect = EFFECT_NONE};
const Verb verb_reply = {"ends the rendezvous", .kind = &synchroniser_kind, .effect = EFFECT_NONE};

/* ---- Describing ---- */

static void describe_selection(Namer *namer, const Selection *selection) {
    fputs(selection->offer_count ? "waits for a call of " : "waits at a select", namer->out);
    for (int32_t i = 0; i < selection->offer_count; i++) {
        fputs(i ? " or " : "", namer->out);
        namer->object(namer, &namer->sync->entries[selection->offers[i].entry]);
    }
    if (selection->on_terminate != NO_ALTERNATIVE)
        fputs(", or to terminate", namer->out);
}

static void describe_wait(Namer *namer, const Operation *wait) {
    if (wait->self->state == WAIT_SELECT) {
        describe_selection(namer, wait->record);
        return;
    }
    fputs("waits for ", namer->out);
    if (wait->self->state == WAIT_CALL) {
        fputs("an accept of ", namer->out);
    } else {
        namer->process(namer, wait->self->server);
        fputs(" to end its accept of ", namer->out);
    }
    namer->object(namer, wait->object);
    if (namer->names_rivals && wait->self->state == WAIT_CALL)
        namer->history(namer, wait->object);
}

/* ---- Coding ---- */

static void load_offers(const Coder *coder, struct cds_list_head *offers) {
    for (const Waiter *server; (server = code_waiter(coder, NULL));) {
        Offer *offer = &server->selection->offers[code_index(coder->codec, 0)];
        cds_list_del(&offer->link);
        cds_list_add_tail(&offer->link, offers);
    }
}

/* The order of idle servers matters only in that a choice among them is saved as a number. */
static void code_offers(const Coder *coder, struct cds_list_head *offers) {
    if (offers->next == offers->prev)
        return;
    if (coder->codec->loading) {
        load_offers(coder, offers);
        return;
    }
    for (const struct cds_list_head *link = offers->next; link != offers; link = link->next) {
        const Offer *offer = container_of(link, Offer, link);
        code_waiter(coder, offer->selection->server);
        code_index(coder->codec, offer - offer->selection->offers);
    }
    code_waiter(coder, NULL);
}

static void code_callers(Coder *coder) {
    const Sync *sync = coder->context->sync;
    for (int32_t i = 0; !coder->codec->loading && i < sync->plan.entry_count; i++) {
        const struct cds_list_head *callers = &sync->entries[i].callers;
        for (struct cds_list_head *at = callers->next; at != callers; at = at->next)
            code_waiter(coder, container_of(at, Waiter, call));
    }
    for (Waiter *caller; (caller = code_waiter(coder, NULL));)
        coder->block_again(coder, caller);
}

/* A timer that was armed for a call can do nothing once that is accepted. */
static void code_rendezvous(Coder *coder, Waiter *server) {
    bool has_timers = coder->codec->loading && coder->context->sync->plan.tries;
    for (Waiter **link = &server->serving; (*link = code_waiter(coder, *link));
         link = &(*link)->outer_caller) {
        TimedCall *timed = has_timers ? coder->wait_of(coder, *link).record : NULL;
        (*link)->server = server;
        if (timed)
            *timed = (TimedCall){0};
    }
}

/* The servers must be back at their selects before any caller is queued. */
static void code(Coder *coder) {
    const Sync *sync = coder->context->sync;
    for (size_t i = 0; coder->codec->loading && i < coder->count; i++)
        if (coder->waiters[i]->state == WAIT_SELECT)
            coder->block_again(coder, coder->waiters[i]);
    if (coder->codec->failed)
        return;
    for (int32_t i = 0; i < sync->plan.entry_count; i++)
        code_offers(coder, &sync->entries[i].offers);
    code_callers(coder);
    for (size_t i = 0; i < coder->count; i++)
        if (coder->waiters[i]->state != WAIT_FINISHED)
            code_rendezvous(coder, coder->waiters[i]);
}

static void reset(Sync *sync, Waiter *survivor) {
    (void)survivor;
    sync->retest_list.count = 0;
    for (int32_t i = 0; i < sync->plan.synchroniser_count; i++) {
        sync->synchronisers[i].listed = false;
        CDS_INIT_LIST_HEAD(&sync->synchronisers[i].retesters);
    }
    for (int32_t i = 0; i < sync->plan.entry_count; i++) {
        CDS_INIT_LIST_HEAD(&sync->entries[i].callers);
        CDS_INIT_LIST_HEAD(&sync->entries[i].offers);
    }
}

/* ---- Whom it may wake ---- */

static void foresee(Outlook *outlook, const Operation *operation) {
    const Entry *entry = operation->object;
    if (operation->verb == &verb_accept)
        outlook_add(outlook, &entry->callers);
    else if (operation->verb == &verb_call || operation->verb == &verb_try_call)
        outlook_add(outlook, &entry->offers);
}

static Patience patience(const Waiter *waiter) {
    if (waiter->state != WAIT_SELECT)
        return waiter->state == WAIT_CALL && waiter->timed ? PATIENCE_TIMED : PATIENCE_ENDLESS;
    const Selection *selection = waiter->selection;
    if (selection->timed)
        return PATIENCE_TIMED;
    return selection_can_end(selection) ? PATIENCE_IDLE : PATIENCE_ENDLESS;
}

static bool may_be_woken(const Outlook *outlook, const Operation *wait) {
    const Waiter *self = wait->self;
    if (self->state == WAIT_RENDEZVOUS)
        return outlook_count(outlook, self->server);
    if (self->state == WAIT_CALL)
        return outlook_count(outlook, &((const Entry *)wait->object)->callers);
    for (int32_t i = 0; i < self->selection->offer_count; i++)
        if (outlook_count(outlook,
                          &outlook->sync->entries[self->selection->offers[i].entry].offers))
            return true;
    return patience(self) == PATIENCE_IDLE;
}

static Timer *timer(const Operation *wait) {
    const Waiter *self = wait->self;
    return self->state == WAIT_CALL ? &self->timed->timer : &self->selection->timer;
}

/* ---- What commutes ---- */

/* A lone server that finds no caller may as well wait: whichever it could have chosen later can be
 * the first to call. That turns chance into scheduling, which only fairness can tell apart. */
static bool selecting_commutes(Rivals *rivals, const Selection *selection, const Team *team) {
    if (!rivals->allow(rivals, selection->synchroniser, USE_TAKE) || selection->retests ||
        rivals->sync->plan.tries || selection->on_timeout != NO_ALTERNATIVE ||
        (selection->on_terminate != NO_ALTERNATIVE && !team_is_outermost(team)))
        return false;
    bool has_caller = false;
    for (int32_t i = 0; i < selection->offer_count; i++)
        has_caller |= !cds_list_empty(&rivals->sync->entries[selection->offers[i].entry].callers);
    return selection->offer_count <= 1 || (!has_caller && !rivals->judges_fairness);
}

static bool commutes(Rivals *rivals, const Operation *operation) {
    if (operation->verb == &verb_select)
        return selecting_commutes(rivals, operation->record, operation->self->team);
    return operation->verb == &verb_reply;
}

/* In any other team, the order of a call from outside and the last terminate would matter. */
static bool commutes_at_end(Rivals *rivals, const Waiter *self) {
    return !rivals->sync->plan.terminate || team_is_outermost(self->team);
}

const SyncKind synchroniser_kind = {
    .describe_wait = describe_wait,
    .code = code,
    .reset = reset,
    .foresee = foresee,
    .may_be_woken = may_be_woken,
    .patience = patience,
    .timer = timer,
    .commutes = commutes,
    .commutes_at_end = commutes_at_end,
};
