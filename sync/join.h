/* The start of a team, and the ends of its members, which concern every other primitive. */
#ifndef PEAL_SYNC_JOIN_H
#define PEAL_SYNC_JOIN_H

#include "sync/team.h"

/* Counts and enrols the members in one step, and blocks the parent until they have all ended. */
SyncResult join_start(SyncContext *context, Team *team);

/* The same, for a team that has one member more, which is running on this worker and goes on. */
SyncResult join_start_behind(SyncContext *context, Team *team);

/* Leaves the monitors and completes the rendezvous that stopme can find open. */
void join_abandon_calls(SyncContext *context, Waiter *self);

/* Ends a member that is in none of those. Its parent may go on, and free it, from then on. */
void join_end_member(SyncContext *context, Waiter *self);

/* Finishes the ends that this worker has put off. */
void join_count_departures(SyncContext *context);

#endif
