/* The table of operations for events. */
#include <inttypes.h>

#include "sync/event.h"
#include "sync/team.h"

enum { NAMES_SHOWN = 5 };

const Verb verb_event_sync = {"syncs on %o", &event_kind, .ends_turn = true,
                              .effect = EFFECT_CHANCE};
const Verb verb_event_arrive = {"arrives at %o", .kind = &event_kind};
const Verb verb_event_await = {"awaits %o", .kind = &event_kind};
const Verb verb_event_resign = {"resigns from %o", .kind = &event_kind};

/* ---- Describing ---- */

static bool is_absent(Namer *namer, const Waiter *waiter, const Event *event) {
    const Enrolment *enrolment = event_enrolment(waiter, event);
    if (!enrolment || enrolment->lent_to > 0)
        return false;
    if (enrolment->state == ENROLMENT_ARRIVED)
        return enrolment->odd_round != event->odd_round;
    return waiter->state != WAIT_EVENT || namer->wait_of(namer, waiter).object != event;
}

static void describe_absentees(Namer *namer, const Event *event) {
    size_t count = 0;
    for (const Waiter *waiter = NULL; (waiter = namer->after(namer, waiter));) {
        if (!is_absent(namer, waiter, event) || ++count > NAMES_SHOWN)
            continue;
        fputs(count == 1 ? "; not arrived: " : ", ", namer->out);
        namer->process(namer, waiter);
    }
    if (count > NAMES_SHOWN)
        fprintf(namer->out, " and %zu more", count - NAMES_SHOWN);
}

static void describe_wait(Namer *namer, const Operation *wait) {
    fputs("waits on event ", namer->out);
    namer->object(namer, wait->object);
    if (namer->names_rivals)
        describe_absentees(namer, wait->object);
}

/* The event in which a parent has arrived, and would lend its enrolment. */
static const Event *lent_too_early(const Team *team) {
    for (Task *task = team->last_added; task; task = task->next) {
        for (unsigned i = 0; i < waiter_of(task)->enrolment_count; i++) {
            const Event *event = waiter_enrolments(waiter_of(task))[i].event;
            const Enrolment *own = event_enrolment(team->parent, event);
            if (own && own->state == ENROLMENT_ARRIVED)
                return event;
        }
    }
    return NULL;
}

static void explain_fault(Namer *namer, const Operation *operation, SyncResult fault) {
    if (fault != SYNC_NOT_ENROLLED && fault != SYNC_EVENT_MISUSE)
        return;
    const Verb *verb = operation->verb;
    const Event *event =
        verb == &verb_start ? lent_too_early(operation->record) : operation->object;
    fputs(": this process ", namer->out);
    if (fault == SYNC_NOT_ENROLLED)
        fputs("has no place in ", namer->out);
    else if (verb == &verb_event_await)
        fputs("awaits without having arrived at ", namer->out);
    else
        fprintf(namer->out, "must await, having arrived, before it can %s ",
                verb == &verb_start        ? "lend its place in"
                : verb == &verb_event_sync ? "sync on"
                                           : "arrive again at");
    namer->object(namer, event);
    describe_absentees(namer, event);
}

static void describe_object(FILE *out, const void *object) {
    const Event *event = object;
    fprintf(out, ": %" PRIu32 " enrolled, %" PRIu32 " arrived", event->enrolled, event->arrived);
}

/* ---- Coding ---- */

/* Every event is loaded into an even round. */
static void code_object(Codec *codec, void *object) {
    Event *event = object;
    uint32_t enrolled = (uint32_t)code_number(codec, event->enrolled);
    uint32_t arrived = (uint32_t)code_number(codec, event->arrived);
    if (codec->loading)
        *event = (Event){.enrolled = enrolled, .arrived = arrived};
}

/* Of the round in which a process arrived, all that matters is whether it is over. */
static void code_enrolment(Coder *coder, Enrolment *own, size_t index) {
    if (coder->codec->loading)
        *own = (Enrolment){0};
    bool is_over = own->state == ENROLMENT_ARRIVED && own->odd_round != own->event->odd_round;
    bool on_loan = own->on_loan && own->state != ENROLMENT_RESIGNED;
    uint64_t packed =
        code_number(coder->codec, own->lent_to * 16U + own->state * 4U + on_loan * 2U + is_over);
    if (coder->codec->loading)
        *own = (Enrolment){NULL, (uint32_t)packed / 16, packed / 4 % 4, packed & 1, packed & 2};
    if (own->state != ENROLMENT_RESIGNED)
        own->event = coder->code_reference(coder, own->event, index);
}

/* Their order is of no account. */
static void wait_again(Event *event, Waiter *waiter) {
    Batch batch = {(Task *)event->batches};
    uint32_t size = event->batches ? event->batches->batch.size : 0;
    batch_push(&batch, &waiter->task);
    waiter->next_batch = NULL;
    waiter->batch.effort = waiter->batch.home = 0;
    waiter->batch.size = size + 1;
    event->batches = waiter;
}

static void code(Coder *coder) {
    for (size_t index = 0; index < coder->count; index++) {
        Waiter *waiter = coder->waiters[index];
        for (unsigned i = 0; waiter->state != WAIT_FINISHED && i < waiter->enrolment_count; i++)
            code_enrolment(coder, &waiter_enrolments(waiter)[i], index);
        if (coder->codec->loading && waiter->state == WAIT_EVENT)
            wait_again(coder->wait_of(coder, waiter).object, waiter);
    }
}

/* ---- Whom it may wake ---- */

static void vouch(Outlook *outlook, const Waiter *live) {
    for (unsigned i = 0; i < live->enrolment_count; i++)
        if (waiter_enrolments(live)[i].state != ENROLMENT_RESIGNED)
            outlook_add(outlook, waiter_enrolments(live)[i].event);
}

static bool may_be_woken(const Outlook *outlook, const Operation *wait) {
    return outlook_count(outlook, wait->object);
}

/* ---- What commutes ---- */

/* To resign after arriving takes the arrival back, unless the round is over by then. */
static bool resigning_commutes(Rivals *rivals, const Enrolment *enrolment) {
    return enrolment && rivals->allow(rivals, enrolment->event,
                                      enrolment->state == ENROLMENT_ARRIVED ? USE_WRITE : USE_GIVE);
}

static bool commutes(Rivals *rivals, const Operation *operation) {
    if (operation->verb == &verb_event_resign)
        return resigning_commutes(rivals, event_enrolment(operation->self, operation->object));
    return rivals->allow(rivals, operation->object, USE_GIVE);
}

/* Children join the present round, and only a parent that lends its enrolment knows which that is.
 */
static bool commutes_at_start(Rivals *rivals, const Waiter *parent, const Waiter *child) {
    bool all = true;
    for (unsigned i = 0; i < child->enrolment_count; i++) {
        const Event *event = waiter_enrolments(child)[i].event;
        const Enrolment *lender = event_enrolment(parent, event);
        all &= rivals->allow(rivals, event, lender ? USE_GIVE : USE_WRITE);
        all &= !lender || lender->state == ENROLMENT_DUE;
    }
    return all;
}

static bool commutes_at_end(Rivals *rivals, const Waiter *self) {
    bool all = true;
    for (unsigned i = 0; i < self->enrolment_count; i++)
        if (waiter_enrolments(self)[i].state != ENROLMENT_RESIGNED)
            all &= resigning_commutes(rivals, &waiter_enrolments(self)[i]);
    return all;
}

const SyncKind event_kind = {
    .describe_wait = describe_wait,
    .explain_fault = explain_fault,
    .describe_object = describe_object,
    .code = code,
    .code_object = code_object,
    .vouch = vouch,
    .may_be_woken = may_be_woken,
    .commutes = commutes,
    .commutes_at_start = commutes_at_start,
    .commutes_at_end = commutes_at_end,
};
