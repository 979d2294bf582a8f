/* A process, as the synchronisation primitives see it. */
#ifndef PEAL_SYNC_WAITER_H
#define PEAL_SYNC_WAITER_H

#include <stdint.h>

#include "base/ring.h"
#include "base/table.h"
#include "sched/task.h"

typedef enum {
    WAIT_NONE, /* ready or running */
    WAIT_SEMAPHORE,
    WAIT_ENTRY_QUEUE,
    WAIT_RETURNING, /* in the ranked list */
    WAIT_CONDITION,
    WAIT_AWAIT,
    WAIT_CALL,       /* of an entry, not yet accepted */
    WAIT_RENDEZVOUS, /* for the accept to end */
    WAIT_SELECT,
    WAIT_CHANNEL,
    WAIT_EVENT,
    WAIT_COEND,
    WAIT_DELAY,
    WAIT_SUSPENDED,
    WAIT_WHEN,
    WAIT_UNSTARTED,
    WAIT_FINISHED,
    WAIT_STATES
} WaitState;

/* A million of these must be cheap, so whatever it waits on uses the same three words. Its
 * enrolments follow it in memory. */
typedef struct Waiter {
    Task task;
    union {
        struct Waiter *child;        /* in a WaitQueue's heap */
        struct Waiter *next_awaiter; /* of the same monitor */
        struct Waiter *outer_caller; /* in a rendezvous: the one that its server opened before */
        struct Waiter *next_batch;   /* last of a batch at an event */
        struct TimedCall *timed;     /* in an entry's queue; NULL if it will wait for ever */
        struct Vigil *vigil;         /* in a `when` */
        Batch behind;                /* first at a semaphore: the others */
    };
    union {
        struct {
            int64_t priority;
            uint64_t ticket;
        } rank;                      /* in a WaitQueue */
        TableNode semaphore;         /* keyed by the variable's address */
        Link call;                   /* in an entry's queue */
        struct Waiter *server;       /* in a rendezvous */
        struct Selection *selection; /* in a select */
        struct Offer *offer;         /* at a channel */
        struct {
            int64_t effort;
            uint32_t home, size;
        } batch; /* last of a batch at an event */
    };
    struct Hold *holds;         /* the monitors that it is in, once each, latest first */
    struct Snapshot *snapshots; /* its backup, then its saves */
    struct Waiter *serving;     /* the caller in its innermost open rendezvous */
    struct Team *team;          /* NULL for the main program */
    uint8_t state;              /* a WaitState */
    uint8_t weight;             /* its priority, as a share of a busy worker */
    uint16_t enrolment_count;
    uint32_t record_bytes; /* of whatever contains it; for the layer above */
} Waiter;

enum { ENROLMENT_BYTES = 16 };

/* What comes after its enrolments. */
static inline void *waiter_room(const Waiter *waiter) {
    return (char *)(waiter + 1) + (size_t)waiter->enrolment_count * ENROLMENT_BYTES;
}

static inline Waiter *waiter_of(Task *task) {
    return (Waiter *)task; /* its first member, and NULL stays NULL */
}

#endif
