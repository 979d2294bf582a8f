/* Searching every schedule of a program. docs/verify.md tells how. */
#ifndef PEAL_STRESS_VERIFY_VERIFY_H
#define PEAL_STRESS_VERIFY_VERIFY_H

#include "stress/json.h"
#include "stress/report.h"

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
    GAP_PLACES,
    GAP_KINDS
} Gap;

typedef unsigned GapSet;

#define GAP(name) (1U << GAP_##name)
#define GAPS_THAT_STOP                                                                             \
    (GAP(INTERRUPTED) | GAP(STATES) | GAP(TIME) | GAP(MEMORY) | GAP(HAZARD) | GAP(PROCESSES))

typedef struct {
    uint64_t states, transitions;
    uint64_t depth; /* every state within so many moves of the start was examined */
    uint64_t bytes;
} Coverage;

typedef struct {
    bool outcomes, liveness, reduces;
    unsigned threads;
    uint64_t max_states; /* or 0 */
    double seconds;      /* or 0 */
    size_t memory;
    /* Called about ten times a second, on the caller's thread. Returning false ends the search. */
    bool (*progress)(void *context, const Coverage *coverage);
    void *context;
} VerifyPlan;

/* All zero is an empty one. */
typedef struct {
    Subject subject; /* with which the findings' schedules replay */
    VerifyPlan plan;
    Coverage coverage;
    GapSet gaps;
    double seconds;
    ARRAY(Finding) findings; /* the worst first */
    uint64_t untold;         /* further hazards, of the kinds among those */
    ARRAY(Ending) endings;   /* if the plan asks, in order of status and output */
} VerifyReport;

/* The subject must be `verifying`. Fails only if memory runs out for more than the states. The
 * caller frees the report either way. */
bool verify(const Subject *subject, const VerifyPlan *plan, VerifyReport *report);
void verify_report_free(VerifyReport *report);

void verify_report_print(FILE *out, const VerifyReport *report);

/* NULL if memory runs out. */
json_t *verify_report_to_json(const VerifyReport *report);

#endif
