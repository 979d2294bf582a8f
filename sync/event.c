/* A sync touches nothing shared. The process joins its worker's arrivals, and the worker counts
 * them all in, under one lock, when it runs out of other work or ends its slice. Nobody can tell:
 * it is as if they had reached the event a little later. At the end of the round each worker gets
 * its batch back whole, unless the batch is so little work that sending it would cost more. */
#include "sync/event.h"

#include "sync/team.h"

enum { WORTH_SENDING = 2000 }; /* in units of the budget */

void event_enrol(Waiter *child, Event *event) {
    if (!event_enrolment(child, event))
        waiter_enrolments(child)[child->enrolment_count++] = (Enrolment){.event = event};
}

bool event_admit(Waiter *parent, Waiter *child) {
    for (unsigned i = 0; i < child->enrolment_count; i++) {
        Enrolment *enrolment = &waiter_enrolments(child)[i];
        Event *event = enrolment->event;
        Enrolment *lender = event_enrolment(parent, event);
        if (lender && lender->state == ENROLMENT_ARRIVED)
            return false;
        enrolment->on_loan = lender != NULL;
        lock_acquire(&event->lock);
        if (!lender || lender->lent_to++ > 0)
            event->enrolled++;
        lock_release(&event->lock);
    }
    return true;
}

/* What is released into a round and acquired at its end. Odd and even rounds have one each, so a
 * slow process acquires nothing from the next. */
static const void *round_of(const Event *event, bool odd) {
    return (const int64_t *)event + odd;
}

/* The worker's effort in this round so far. */
static int64_t effort_in_round(SyncContext *context, const void *round) {
    int64_t now = sched_effort(context->worker);
    if (context->round != round)
        context->effort_before = context->effort_counted;
    context->round = round;
    context->effort_counted = now;
    return now - context->effort_before;
}

/* It joins an earlier batch only if that is the latest, so as not to visit those of other workers.
 */
static void add_blocked(SyncContext *context, Event *event, Batch batch, uint32_t size) {
    uint16_t home = (uint16_t)context->worker->index;
    const Waiter *earlier = event->latest_home == home ? event->batches : NULL;
    Waiter *last = waiter_of(batch.last);
    last->next_batch = earlier ? earlier->next_batch : event->batches;
    last->batch.effort = effort_in_round(context, round_of(event, event->odd_round));
    last->batch.size = size + (earlier ? earlier->batch.size : 0);
    last->batch.home = event->latest_home = home;
    batch_append(&(Batch){(Task *)earlier}, batch);
    event->batches = last;
}

static void announce_wakes(SyncContext *context, const Event *event) {
    for (Waiter *last = event->batches; last; last = last->next_batch) {
        Batch batch = {&last->task};
        for (Task *task = batch_first(batch); task; task = batch_after(batch, task)) {
            waiter_of(task)->state = WAIT_NONE;
            ANNOUNCE(context, ACQUIRE, waiter_of(task), round_of(event, event->odd_round),
                     &event_kind);
            ANNOUNCE(context, WAKE, waiter_of(task));
        }
    }
}

/* Returns the batches to release if the round is over. Unless wakes are watched, their states stay
 * WAIT_EVENT until they run, since to change them would be to visit every one. */
static Waiter *close_round(SyncContext *context, Event *event) {
    if (event->arrived < event->enrolled || event->arrived == 0)
        return NULL;
    if (unlikely(context->watched & ACTION(WAKE)))
        announce_wakes(context, event);
    Waiter *batches = event->batches;
    event->batches = NULL;
    event->arrived = 0;
    event->odd_round = !event->odd_round;
    for (const Waiter *last = batches; last; last = last->next_batch)
        context->census_change += last->batch.size * CENSUS_READY;
    return batches;
}

/* A batch that is sent runs at once, so none is while the census may have changes to come. */
static void release(SyncContext *context, Waiter *batches) {
    for (Waiter *last = batches, *next; last; last = next) {
        next = last->next_batch;
        bool send = last->batch.effort >= WORTH_SENDING && !context->counting;
        sched_send(context->worker, (Batch){&last->task},
                   send ? last->batch.home : context->worker->index);
        DELICATE();
    }
}

static void unlock_and_release(SyncContext *context, Event *event) {
    Waiter *batches = close_round(context, event);
    sync_unlock(context, &event->lock);
    release(context, batches);
}

void event_count_arrivals(SyncContext *context) {
    Event *event = context->arriving_at;
    if (!event)
        return;
    context->arriving_at = NULL;
    lock_acquire(&event->lock);
    event->arrived += context->arrival_count;
    add_blocked(context, event, batch_take_all(&context->arrivals), context->arrival_count);
    unlock_and_release(context, event);
}

static SyncResult check(const Enrolment *enrolment, EnrolmentState wanted) {
    if (!enrolment)
        return SYNC_NOT_ENROLLED;
    return enrolment->state == wanted ? SYNC_DONE : SYNC_EVENT_MISUSE;
}

SyncResult event_sync(SyncContext *context, Waiter *self, Event *event) {
    SyncResult fault = check(event_enrolment(self, event), ENROLMENT_DUE);
    if (unlikely(fault))
        return fault;
    if (context->arriving_at != event) {
        event_count_arrivals(context);
        context->arriving_at = event;
        context->arrival_count = 0;
        sched_defer(context->worker);
    }
    ANNOUNCE(context, RELEASE, self, round_of(event, event->odd_round), &event_kind);
    sync_block(context, self, WAIT_EVENT);
    batch_push(&context->arrivals, &self->task);
    context->arrival_count++;
    if (unlikely(context->counting))
        event_count_arrivals(context);
    return SYNC_BLOCKED;
}

SyncResult event_arrive(SyncContext *context, Waiter *self, Event *event) {
    Enrolment *enrolment = event_enrolment(self, event);
    SyncResult fault = check(enrolment, ENROLMENT_DUE);
    if (fault)
        return fault;
    lock_acquire(&event->lock);
    enrolment->state = ENROLMENT_ARRIVED;
    enrolment->odd_round = event->odd_round;
    ANNOUNCE(context, RELEASE, self, round_of(event, event->odd_round), &event_kind);
    event->arrived++;
    unlock_and_release(context, event);
    return SYNC_DONE;
}

SyncResult event_await(SyncContext *context, Waiter *self, Event *event) {
    Enrolment *enrolment = event_enrolment(self, event);
    SyncResult fault = check(enrolment, ENROLMENT_ARRIVED);
    if (fault)
        return fault;
    enrolment->state = ENROLMENT_DUE;
    lock_acquire(&event->lock);
    bool over = enrolment->odd_round != event->odd_round;
    if (over) {
        ANNOUNCE(context, ACQUIRE, self, round_of(event, enrolment->odd_round), &event_kind);
    } else {
        sync_block(context, self, WAIT_EVENT);
        add_blocked(context, event, batch_of(&self->task), 1);
    }
    sync_unlock(context, &event->lock);
    return over ? SYNC_DONE : SYNC_BLOCKED;
}

/* Needs the lock. The last child to have it on loan leaves it counted, for its parent. */
static void give_up(SyncContext *context, Waiter *self, Enrolment *enrolment) {
    Event *event = enrolment->event;
    ANNOUNCE(context, RELEASE, self, round_of(event, event->odd_round), &event_kind);
    if (enrolment->state == ENROLMENT_ARRIVED && enrolment->odd_round == event->odd_round)
        event->arrived--;
    if (!enrolment->on_loan || --event_enrolment(self->team->parent, event)->lent_to > 0)
        event->enrolled--;
    enrolment->state = ENROLMENT_RESIGNED;
}

SyncResult event_resign(SyncContext *context, Waiter *self, Event *event) {
    Enrolment *enrolment = event_enrolment(self, event);
    if (!enrolment)
        return SYNC_NOT_ENROLLED;
    lock_acquire(&event->lock);
    give_up(context, self, enrolment);
    unlock_and_release(context, event);
    return SYNC_DONE;
}

void event_resign_all(SyncContext *context, Waiter *self) {
    for (unsigned i = 0; i < self->enrolment_count; i++) {
        Enrolment *enrolment = &waiter_enrolments(self)[i];
        if (enrolment->state == ENROLMENT_RESIGNED)
            continue;
        lock_acquire(&enrolment->event->lock);
        give_up(context, self, enrolment);
        Waiter *batches = close_round(context, enrolment->event);
        lock_release(&enrolment->event->lock);
        release(context, batches);
    }
}
