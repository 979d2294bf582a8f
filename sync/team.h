/* The processes of one cobegin: their start, their ends, and the join. */
#ifndef PEAL_SYNC_TEAM_H
#define PEAL_SYNC_TEAM_H

#include "sync/sync.h"

typedef struct Team {
    Waiter *parent;
    Task *last_added; /* until they start, each member links to the one before */
    uint32_t size;
    atomic_uint unfinished;
    bool enrols;

    /* Only for programs that count processes or use terminate. */
    bool terminating;
    Lock lock;
    uint32_t idle_count;
    struct cds_list_head idlers; /* selections that wait at an open terminate */
} Team;

static inline void team_init(Team *team, Waiter *parent) {
    *team = (Team){.parent = parent};
    CDS_INIT_LIST_HEAD(&team->idlers);
}

static inline void team_add(Team *team, Waiter *member) {
    member->team = team;
    member->state = WAIT_UNSTARTED;
    member->task.next = team->last_added;
    team->last_added = &member->task;
    team->size++;
    team->enrols |= member->enrolment_count > 0;
}

/* Counts and enrols the members in one step, and blocks the parent until they have all ended. */
SyncResult team_start(SyncContext *context, Team *team);

/* Leaves the monitors and completes the rendezvous that stopme can find open. */
void team_abandon_calls(SyncContext *context, Waiter *self);

/* Ends a member that is in none of those. Its parent may go on, and free it, from then on. */
void team_end_member(SyncContext *context, Waiter *self);

/* For a server that waits at an open terminate, and for whoever would end that wait otherwise.
 * team_recall fails if the team is terminating. */
void team_idle(SyncContext *context, struct Selection *selection);
bool team_recall(struct Selection *selection);

#endif
