/* How many workers it pays to use: the scheduler's width.
 *
 * Tasks that fight over a few cache lines go many times faster on one core than on two, and nothing
 * that a worker can see tells them for sure from tasks that gain. So if tasks meet often, or are
 * oddly slow, the governor tries it. Now and then it halves or doubles the width for a while, and
 * compares the budget that all workers together spend in a unit of time. The more clearly a trial
 * fails, the longer it is until the next. */
#ifndef PEAL_SCHED_THREADS_GOVERNOR_H
#define PEAL_SCHED_THREADS_GOVERNOR_H

#include "sched/timer.h"

typedef enum { GOVERNOR_SETTLING, GOVERNOR_MEASURING } GovernorPhase;

typedef struct {
    unsigned width;
    unsigned proven;  /* the same, except in a trial */
    unsigned ceiling; /* it never widens beyond the CPUs, though it may start there */
    bool widen_next;
    GovernorPhase phase;
    double rate, last_rate; /* at the proven width: lately, and in the last reading */
    unsigned last_busy;     /* the workers in that reading */
    double rate_decided;    /* when it was proven */
    unsigned surprises;     /* readings in a row that were far from that */
    unsigned stragglings;   /* readings that this trial has thrown away */
    Nanoseconds patience, next_trial;
} Governor;

/* What the workers did since the last reading. */
typedef struct {
    Nanoseconds now, duration;
    int64_t effort;
    int64_t meetings;   /* switches, and uses of what other workers may be using */
    int64_t lone_turns; /* times that a task gave way only to wait */
    int64_t searches;   /* times that a worker ran out of work */
    unsigned busy;      /* how many workers had a part in it */
} Reading;

void governor_init(Governor *governor, unsigned workers, unsigned cpus);

/* May change the width. Returns how long to leave it until the next reading. */
Nanoseconds governor_consider(Governor *governor, Reading reading);

#endif
