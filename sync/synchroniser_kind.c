/* The table of operations for entry calls and rendezvous. */
#include "sync/synchroniser.h"

const Verb verb_call = {"calls %o", .kind = &synchroniser_kind, .effect = EFFECT_CHANCE};
const Verb verb_try_call = {"tries to call %o", .kind = &synchroniser_kind,
                            .effect = EFFECT_CHANCE};
const Verb verb_accept = {"accepts %o", .kind = &synchroniser_kind, .effect = EFFECT_NONE};
const Verb verb_count_callers = {"reads %o.count (%v)", .kind = &synchroniser_kind,
                                 .effect = EFFECT_NONE};
const Verb verb_reply = {"ends the rendezvous", .kind = &synchroniser_kind, .effect = EFFECT_NONE};

static void describe_wait(Namer *namer, const Operation *wait) {
    fputs("waits for ", namer->out);
    if (wait->self->state == WAIT_CALL) {
        fputs("an accept of ", namer->out);
    } else {
        namer->process(namer, wait->self->server);
        fputs(" to end its accept of ", namer->out);
    }
    namer->object(namer, wait->object);
    if (namer->names_rivals && wait->self->state == WAIT_CALL)
        namer->partners(namer, &verb_accept, wait->object);
}

/* ---- Coding ---- */

static void save_queue_from(Coder *coder, Waiter *caller) {
    const Entry *entry = coder->wait_of(coder, caller).object;
    for (int32_t level = 0; level < coder->context->sync->plan.call_levels; level++)
        if (entry->callers[level].first == &caller->call)
            RING_EACH(link, &entry->callers[level])
    code_waiter(coder, container_of(link, Waiter, call));
}

static void code_callers(Coder *coder) {
    for (size_t i = 0; !coder->codec->loading && i < coder->count; i++)
        if (coder->waiters[i]->state == WAIT_CALL)
            save_queue_from(coder, coder->waiters[i]);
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

static void code(Coder *coder) {
    code_callers(coder);
    for (size_t i = 0; i < coder->count; i++)
        if (coder->waiters[i]->state != WAIT_FINISHED)
            code_rendezvous(coder, coder->waiters[i]);
}

static void reset(Sync *sync, Waiter *survivor) {
    (void)survivor;
    for (int32_t i = 0; i < sync->plan.synchroniser_count; i++)
        synchroniser_clear(sync, sync->synchronisers[i]);
}

/* ---- Whom it may wake ---- */

static void foresee(Outlook *outlook, const Operation *operation) {
    if (operation->verb == &verb_accept)
        outlook_add_side(outlook, operation->object, SIDE_TAKING);
    else if (operation->verb == &verb_call || operation->verb == &verb_try_call)
        outlook_add_side(outlook, operation->object, SIDE_GIVING);
}

static Patience patience(const Waiter *waiter) {
    return waiter->state == WAIT_CALL && waiter->timed ? PATIENCE_TIMED : PATIENCE_ENDLESS;
}

static bool may_be_woken(const Outlook *outlook, const Operation *wait) {
    if (wait->self->state == WAIT_RENDEZVOUS)
        return outlook_count(outlook, wait->self->server);
    return outlook_has_side(outlook, wait->self, wait->object, SIDE_TAKING);
}

static Timer *timer(const Operation *wait) {
    return &wait->self->timed->timer;
}

static bool commutes(Rivals *rivals, const Operation *operation) {
    (void)rivals;
    return operation->verb == &verb_reply;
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
};
