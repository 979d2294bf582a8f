/* Fairness for spawned tasks, which otherwise run newest first.
 *
 * To start an old one in a recursive fork is to open another branch of the tree, so fairness is
 * paid for in memory. While no more is queued than one wide spawn would explain, the oldest simply
 * starts in its turn. Beyond that, three rules make a little memory go a long way:
 *
 * - An *elder* is chosen, at intervals that grow with the queue. The kinds of task take turns to
 *   supply it, since a tree makes many of few kinds. Within a kind it is the one due first, by its
 * age and its depth, so a tree is searched breadth first and nothing is passed over for ever.
 * - An elder runs only until it spawns. Its children go to the old end of the queue, to wait their
 *   own turns, so it adds to the queue one spawn and not a whole branch.
 * - When nothing has been spawned or taken for a while, the newest starts, since whoever is running
 *   may be waiting for its sibling. */
#ifndef PEAL_SCHED_THREADS_ELDER_H
#define PEAL_SCHED_THREADS_ELDER_H

#include "sched/task.h"
#include "sched/timer.h"

/* Of a task that has yet to start. */
typedef struct {
    uintptr_t kind; /* such as where its code starts */
    uint64_t due;   /* from sched_due */
} Standing;

/* A worker's. */
typedef struct {
    const Task *chosen; /* until it spawns; only ever compared */
    uint64_t count;     /* of those chosen so far */
    uintptr_t last_kind;
    Instant last_chosen;
    unsigned early_turns; /* that came because a task gave way */
    int64_t bottom;       /* of the queue, at its last turn, */
    int64_t still_turns;  /* and for how many it has been there */
} Elders;

#endif
