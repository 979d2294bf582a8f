/* Events: barriers whose members come and go. */
#ifndef PEAL_SYNC_EVENT_H
#define PEAL_SYNC_EVENT_H

#include "sync/kind.h"

extern const SyncKind event_kind;
extern const Verb verb_event_sync, verb_event_arrive, verb_event_await, verb_event_resign;

/* All zero is an event with nobody enrolled. */
typedef struct Event {
    Lock lock;
    uint32_t enrolled, arrived;
    bool odd_round; /* a member is never more than one round behind, so one bit tells which */
    uint16_t latest_home;
    Waiter *
        batches; /* of the blocked, latest first, each of one worker and known by its last waiter */
} Event;

typedef enum { ENROLMENT_DUE, ENROLMENT_ARRIVED, ENROLMENT_RESIGNED } EnrolmentState;

typedef struct {
    Event *event;
    uint32_t lent_to; /* so many children have it on loan; guarded by the event's lock */
    uint8_t state;    /* an EnrolmentState */
    bool odd_round;   /* in which it arrived */
    bool on_loan;     /* from its parent */
} Enrolment;

_Static_assert(sizeof(Enrolment) == ENROLMENT_BYTES, "a waiter has room for them");

static inline Enrolment *waiter_enrolments(const Waiter *waiter) {
    return (Enrolment *)(waiter + 1);
}

/* NULL if it is not enrolled. */
static inline Enrolment *event_enrolment(const Waiter *waiter, const Event *event) {
    Enrolment *enrolments = waiter_enrolments(waiter);
    for (unsigned i = 0; i < waiter->enrolment_count; i++)
        if (enrolments[i].event == event && enrolments[i].state != ENROLMENT_RESIGNED)
            return &enrolments[i];
    return NULL;
}

/* Notes, in the room after a process that has not started, that it is to be enrolled. */
void event_enrol(Waiter *child, Event *event);

/* Adds it to those events. Fails if that would lend the enrolment of a parent that has arrived. */
bool event_admit(Waiter *parent, Waiter *child);

SyncResult event_sync(SyncContext *context, Waiter *self, Event *event);
SyncResult event_arrive(SyncContext *context, Waiter *self, Event *event);
SyncResult event_await(SyncContext *context, Waiter *self, Event *event);
SyncResult event_resign(SyncContext *context, Waiter *self, Event *event);

/* The caller commits. */
void event_resign_all(SyncContext *context, Waiter *self);

/* Counts in those that this worker has put off. */
void event_count_arrivals(SyncContext *context);

#endif
