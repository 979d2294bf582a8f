/* Whether a worker's tasks had better run beside another's.
 *
 * A *meeting* is a use of something that other workers can use too. Tasks that meet at the same few
 * cache lines can go many times faster on one core than on two. So each worker shows the lines of
 * a few of its meetings, and at the end of a slice it *reviews* them against a neighbour's. There
 * is one rule: tasks that keep meeting the neighbour's move there, unless the two workers together
 * are faster than it was alone.
 *
 * The neighbour is then *closed* to thieves for many times as long as the fight took. That bounds
 * the cost of trying again, and it is when the pace alone is measured. */
#ifndef PEAL_SCHED_THREADS_PLACEMENT_H
#define PEAL_SCHED_THREADS_PLACEMENT_H

#include <stdatomic.h>

#include "sched/timer.h"

enum { SAMPLED_MEETINGS = 16 };

/* Since the last review. Only the first few are noted, so the rest cost only a count. */
typedef struct {
    uint64_t count;
    uint32_t lines[SAMPLED_MEETINGS]; /* 0 is none */
} Meetings;

static inline void meetings_note(Meetings *meetings, const void *object) {
    uint64_t number = meetings->count++;
    if (unlikely(number < SAMPLED_MEETINGS))
        meetings->lines[number] = (uint32_t)((uintptr_t)object / CACHE_LINE);
}

/* Neighbours read the atomic members, and take them as hints. */
typedef struct {
    _Alignas(CACHE_LINE) _Atomic uint32_t shown[SAMPLED_MEETINGS];
    _Alignas(CACHE_LINE) _Atomic Nanoseconds closed_until;
    _Atomic Nanoseconds measured_at;
    atomic_bool is_resting;
    _Atomic double pace_alone; /* effort in a nanosecond */

    _Alignas(CACHE_LINE) Nanoseconds reviewed_at, resting_since;
    int64_t reviewed_effort;
    Nanoseconds loss; /* that these tasks have made by staying apart from the neighbour's */
} Placement;

typedef enum {
    ADVICE_NONE, /* they do not keep meeting the neighbour's */
    ADVICE_STAY,
    ADVICE_LOOK_AGAIN, /* soon */
    ADVICE_MOVE,
} Advice;

/* Around a time when the worker has no tasks, which is left out of the next review. */
void placement_rest(Placement *own, Nanoseconds now);
void placement_resume(Placement *own, Nanoseconds now);

/* For one that will have none for long. */
void placement_show_nothing(Placement *own);

/* `effort` is all that the worker has made. Empties `meetings`. If the advice is to move, the
 * neighbour has been closed. */
Advice placement_review(Placement *own, Placement *neighbour, Meetings *meetings, Nanoseconds now,
                        int64_t effort);

static inline bool placement_is_closed(const Placement *placement, Nanoseconds now) {
    return now < atomic_load_explicit(&placement->closed_until, memory_order_relaxed);
}

#endif
