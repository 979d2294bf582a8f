/* The processes of one cobegin, and the terminate that they come to together. */
#ifndef PEAL_SYNC_TEAM_H
#define PEAL_SYNC_TEAM_H

#include "sync/kind.h"
#include "sync/selection.h"

extern const SyncKind team_kind;
extern const Verb verb_start; /* its record is a Team */
extern const Verb verb_end;

typedef struct Team {
    Waiter *parent;
    Task *last_added; /* until they start, each member links to the one before */
    uint32_t size;
    atomic_uint unfinished;
    uint32_t depth; /* how many teams it is within */
    bool enrols;
    uint64_t due; /* for the standing of its members */

    /* Only for programs that count processes or use terminate. */
    Lock lock;
    uint32_t idle_count;
    Ring idlers; /* selections that wait at an open terminate */
} Team;

static inline void team_init(Team *team, Waiter *parent) {
    *team = (Team){.parent = parent, .depth = parent->team ? parent->team->depth + 1 : 0};
}

static inline void team_add(Team *team, Waiter *member) {
    member->team = team;
    member->state = WAIT_UNSTARTED;
    member->task.next = team->last_added;
    team->last_added = &member->task;
    team->size++;
    team->enrols |= member->enrolment_count > 0;
}

static inline bool team_is_outermost(const Team *team) {
    return !team->parent->team;
}

/* For a member that waits at an open terminate, and for whoever would end that wait otherwise.
 * team_recall claims the selection, and fails if the team or another has done so. */
void team_idle(SyncContext *context, Selection *selection);
bool team_recall(Selection *selection);

/* Needs the team's lock. */
void team_terminate_if_idle(SyncContext *context, Team *team);

#endif
