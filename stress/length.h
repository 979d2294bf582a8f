/* How long each run of a hunt may be.
 *
 * Of a program that is meant to be endless, many short runs find far more than a few long ones, and
 * the seed says which a run is. A run that is meant to end shows nothing of what comes after its
 * cut-off, so it is let go on, until that has once been in vain. */
#ifndef PEAL_STRESS_LENGTH_H
#define PEAL_STRESS_LENGTH_H

#include "observe/schedule/trial.h"

/* All threads share one. The caller fills in the first part, and zeroes the rest. */
typedef struct {
    uint64_t max_steps;
    bool is_one_seed, raises_limit;
    Nanoseconds start;
    double seconds;      /* 0 for no limit */
    double more_seconds; /* that it may have while no run has told it anything */

    _Atomic uint64_t longest;  /* of the runs that have ended */
    _Atomic uint64_t furthest; /* of those that were cut off */
    atomic_bool has_been_vain, has_news, is_endless;
} Lengths;

static inline double lengths_time_allowed(const Lengths *lengths) {
    return lengths->seconds + (lengths->has_news ? 0 : lengths->more_seconds);
}

void lengths_plan(Lengths *lengths, TrialPlan *plan);
void lengths_learn(Lengths *lengths, const TrialPlan *plan, const Verdict *verdict);

#endif
