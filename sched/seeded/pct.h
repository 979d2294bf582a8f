/* Probabilistic concurrency testing (Burckhardt, Kothari, Musuvathi and Nagarakatte, 2010). Tasks
 * get ranks at random and the highest that is ready runs, but at a few random points the running
 * one drops to the bottom. That finds what needs one task to get far ahead of another, which
 * switching at random almost never does.
 *
 * The paper knows the length of the run. Here the seed guesses it. And since strict ranks would
 * starve whoever a spinner waits for, stretches of ranked picks alternate with unranked ones. */
#ifndef PEAL_SCHED_SEEDED_PCT_H
#define PEAL_SCHED_SEEDED_PCT_H

#include "base/random.h"
#include "sched/task.h"

enum { PCT_MOST_READY = 32, PCT_REMEMBERED = 64, PCT_MOST_DROPS = 3 };

typedef struct {
    struct {
        const Task *task;
        int64_t rank;
    } ranks[PCT_REMEMBERED]; /* a ring of the latest that were given */
    uint64_t given;
    int64_t bottom;
    uint64_t picks;
    uint32_t drops[PCT_MOST_DROPS]; /* the picks of this stretch at which one is due */
    uint32_t drop_count;
} Pct;

/* Call for all new tasks, which may have the addresses of old ones. They are as for sched_spawn. */
void pct_admit(Pct *pct, Random *random, const Task *last, size_t count);

void pct_drop(Pct *pct, Random *random, const Task *task);

/* The index of the task to run, or `count` if this pick is not a ranked one. `current` took the
 * last step, and is NULL if it is no longer ready. */
size_t pct_pick(Pct *pct, Random *random, Task *const *ready, size_t count, const Task *current);

#endif
