/* What a search is asked to do, and how far it got. */
#ifndef PEAL_VERIFY_PLAN_H
#define PEAL_VERIFY_PLAN_H

#include "base/basics.h"

enum {
    WIDEST_CHOICE = 256, /* a `random mod K` with a larger K is only sampled */
    MOST_MEMBERS = 10000,
};

/* Why a search did not cover everything. */
typedef enum {
    GAP_INTERRUPTED,
    GAP_STATES,
    GAP_TIME,
    GAP_MEMORY,
    GAP_HAZARD, /* it stopped because it had found one */
    GAP_PROCESSES,
    GAP_RANDOM,
    GAP_SERVERS,
    GAP_CLOCK,
    GAP_WORKERS,
    GAP_CYCLES,
    GAP_ATOMIC,
    GAP_DRAWS,
    GAP_KINDS
} Gap;

typedef unsigned GapSet;

#define GAP(name) (1U << GAP_##name)
#define GAPS_THAT_STOP                                                                             \
    (GAP(INTERRUPTED) | GAP(STATES) | GAP(TIME) | GAP(MEMORY) | GAP(HAZARD) | GAP(PROCESSES) |     \
     GAP(ATOMIC))

typedef struct {
    uint64_t states, transitions;
    uint64_t depth; /* every state within so many moves of the start was examined */
    uint64_t bytes;
} Coverage;

typedef struct {
    bool outcomes, liveness, reduces;
    bool wants_first; /* hazard only */
    unsigned threads;
    uint64_t max_states; /* or 0 */
    double seconds;      /* or 0 */
    size_t memory;
    /* Called about ten times a second, on the caller's thread. Returning false ends the search. */
    bool (*progress)(void *context, const Coverage *coverage);
    void *context;
} VerifyPlan;

#endif
