/* The table of operations for selects. */
#include "sync/select.h"

enum { OPTIONS_NAMED = 8 };

const Verb verb_select = {"is ready to accept", .kind = &select_kind, .effect = EFFECT_CHANCE};
const Verb verb_select_freely = {"selects", .kind = &select_kind};

/* Whether a partner could choose it, for a selection that is waiting. */
static bool awaits_partner(const Option *option) {
    return option->kind < OPTION_RETEST &&
           (option->kind != OPTION_RECEIVE || !channel_is_closed(option->object));
}

/* ---- Describing ---- */

static void describe_wait(Namer *namer, const Operation *wait) {
    static const char *const leads[] = {[OPTION_ACCEPT] = "for a call of ",
                                        [OPTION_SEND] = "to send to ",
                                        [OPTION_RECEIVE] = "to receive from "};
    const Option *last = NULL;
    int32_t count = 0;
    FOR_EACH_OPTION (option, wait->selection) {
        if (!awaits_partner(option) || (++count > OPTIONS_NAMED && wait->verb != &verb_select))
            continue;
        if (last && last->kind == option->kind)
            fputs(" or ", namer->out);
        else
            fprintf(namer->out, "%s%s", last ? ", or " : "waits ", leads[option->kind]);
        namer->object(namer, option->object);
        if (namer->names_rivals && option_is_on_channel(option))
            namer->partners(namer, option->kind == OPTION_SEND ? &verb_receive : &verb_send,
                            option->object);
        last = option;
    }
    if (count > OPTIONS_NAMED && wait->verb != &verb_select)
        fprintf(namer->out, " or %d more", count - OPTIONS_NAMED);
    fputs(last ? "" : "waits at a select", namer->out);
    if (wait->selection->terminate)
        fputs(", or to terminate", namer->out);
}

/* ---- Coding ---- */

static Ring *queue_of(Coder *coder, const Offer *offer) {
    if (offer->selection)
        return ((const Option *)offer)->queue;
    Operation wait = coder->wait_of(coder, offer->waiter);
    return wait.verb == &verb_send ? &((Channel *)wait.object)->senders
                                   : &((Channel *)wait.object)->receivers;
}

/* If it is the first of several. */
static void save_queue_from(Coder *coder, Offer *first) {
    const Ring *queue =
        first->link.next && first->link.next != &first->link ? queue_of(coder, first) : NULL;
    if (!queue || queue->first != &first->link)
        return;
    RING_EACH(link, queue) {
        const Selection *selection = offer_of(link)->selection;
        code_waiter(coder, offer_of(link)->waiter);
        if (selection)
            code_index(coder->codec, ((char *)link - selection->options) / selection->option_bytes);
    }
}

static void save_order(Coder *coder, const Waiter *waiter) {
    if (waiter->state == WAIT_CHANNEL)
        save_queue_from(coder, waiter->offer);
    if (waiter->state != WAIT_SELECT)
        return;
    FOR_EACH_OPTION (option, waiter->selection)
        if (option->kind != OPTION_RETEST)
            save_queue_from(coder, &option->offer);
}

static void load_place_in_order(Coder *coder, const Waiter *waiter) {
    Offer *offer = waiter->state == WAIT_CHANNEL
                       ? waiter->offer
                       : &selection_option(waiter->selection, code_index(coder->codec, 0))->offer;
    Ring *queue = queue_of(coder, offer);
    ring_remove(queue, &offer->link);
    ring_push(queue, &offer->link);
}

/* The order of idle servers matters only in that a choice among them is saved as a number. */
static void code(Coder *coder) {
    for (size_t i = 0; i < coder->count; i++) {
        if (!coder->codec->loading)
            save_order(coder, coder->waiters[i]);
        else if (coder->waiters[i]->state == WAIT_SELECT)
            coder->block_again(coder, coder->waiters[i]);
    }
    for (const Waiter *waiter; !coder->codec->failed && (waiter = code_waiter(coder, NULL));)
        load_place_in_order(coder, waiter);
}

/* One that has been woken may still have offers. */
static void abandon(const Sync *sync, const Operation *operation) {
    (void)sync;
    if (!operation->selection || !operation->selection->is_posted)
        return;
    FOR_EACH_OPTION (option, operation->selection)
        if (option->lock)
            *option->queue = (Ring){NULL};
}

static void reset(Sync *sync, Waiter *survivor) {
    (void)survivor;
    sync->retest_list.count = 0;
    synchroniser_clear(sync, sync->lobby);
}

/* ---- Whom it may wake ---- */

static Patience patience(const Waiter *waiter) {
    if (waiter->selection->timed)
        return PATIENCE_TIMED;
    return selection_can_end(waiter->selection) ? PATIENCE_IDLE : PATIENCE_ENDLESS;
}

static bool may_have_partner(const Outlook *outlook, const Waiter *self, const Option *option) {
    if (option->kind == OPTION_ACCEPT)
        return outlook_has_side(outlook, self, option->object, SIDE_GIVING);
    return channel_may_have_partner(outlook, self, option->object,
                                    option->kind == OPTION_SEND ? SIDE_TAKING : SIDE_GIVING);
}

static bool may_be_woken(const Outlook *outlook, const Operation *wait) {
    FOR_EACH_OPTION (option, wait->selection)
        if (awaits_partner(option) && may_have_partner(outlook, wait->self, option))
            return true;
    return patience(wait->self) == PATIENCE_IDLE;
}

static Timer *timer(const Operation *wait) {
    return &wait->selection->timer;
}

/* ---- What commutes ---- */

/* Whether it matters to anybody but the server just when it comes to wait. */
static bool has_witnesses(const Sync *sync, const Option *option, const Team *team) {
    if (option->kind == OPTION_TERMINATE)
        return !team || !team_is_outermost(team);
    return option->kind != OPTION_ACCEPT || sync->plan.tries || sync->plan.counts_callers ||
           sync->plan.call_levels > 1;
}

/* A lone server that finds no caller may as well wait: whichever it could have chosen later can be
 * the first to call. That turns chance into scheduling, which only fairness can tell apart. */
static bool commutes(Rivals *rivals, const Operation *operation) {
    const Selection *selection = operation->selection;
    if (selection->synchroniser != rivals->sync->lobby &&
        !rivals->allow_arrival(rivals, selection->synchroniser))
        return false;
    int32_t accepts = 0;
    bool has_caller = false;
    FOR_EACH_OPTION (option, selection) {
        if (has_witnesses(rivals->sync, option, operation->self->team))
            return false;
        accepts += option->kind == OPTION_ACCEPT;
        has_caller |= option->kind == OPTION_ACCEPT && entry_has_caller(option->object);
    }
    return !selection->retests && (accepts <= 1 || (!has_caller && !rivals->judges_fairness));
}

/* In any other team, the order of a call from outside and the last terminate would matter. */
static bool commutes_at_end(Rivals *rivals, const Waiter *self) {
    return !rivals->sync->plan.terminate || team_is_outermost(self->team);
}

const SyncKind select_kind = {
    .describe_wait = describe_wait,
    .code = code,
    .abandon = abandon,
    .reset = reset,
    .may_be_woken = may_be_woken,
    .patience = patience,
    .timer = timer,
    .commutes = commutes,
    .commutes_at_end = commutes_at_end,
};
