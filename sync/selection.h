/* What a server waits with, which its callers, its timer and its team can all reach. */
#ifndef PEAL_SYNC_SELECTION_H
#define PEAL_SYNC_SELECTION_H

#include "sched/timer.h"
#include "sync/waiter.h"

/* An open accept alternative. */
typedef struct {
    struct cds_list_head link;
    struct Selection *selection;
    int32_t entry;
    int32_t alternative;
} Offer;

enum { NO_ALTERNATIVE = -1, CHOICE_RETEST = -2 };

/* One execution of a select, in the server's frame. The server fills in the first part. */
typedef struct Selection {
    struct Synchroniser *synchroniser;
    int32_t offer_count;
    int32_t on_timeout, on_terminate; /* open alternatives, or NO_ALTERNATIVE */
    int32_t choice;                   /* the result: an alternative, or CHOICE_RETEST */
    bool retests, timed, waiting;

    Waiter *server;
    struct cds_list_head retester;
    struct cds_list_head idler; /* among those of its team that wait at a terminate */
    Timer timer;
    Offer offers[];
} Selection;

/* Whether it needs no caller to be over, once the other processes have ended. */
static inline bool selection_can_end(const Selection *selection) {
    return selection->retests || selection->on_terminate != NO_ALTERNATIVE;
}

#endif
