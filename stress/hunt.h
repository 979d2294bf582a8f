/* Running a range of seeds on several threads, and explaining what they show. */
#ifndef PEAL_STRESS_HUNT_H
#define PEAL_STRESS_HUNT_H

#include "stress/report.h"

typedef struct {
    SeedRange seeds; /* at most INT64_MAX */
    unsigned threads;
    bool raises_limit;   /* on steps, for runs that are meant to end */
    bool wants_first;    /* hazard alone */
    double seconds;      /* after which no run is begun; 0 for no limit */
    double more_seconds; /* while no run has ended, or shown that it is not meant to */
    /* Called about ten times a second, on the caller's thread. Returning false ends the hunt. */
    bool (*progress)(void *context, uint64_t runs, uint64_t hazards);
    void *context;
} HuntPlan;

/* Fills an empty report in, sorted. The seeds that it ran are the first of the plan's, with no gap.
 * Fails if memory or threads run out. */
bool hunt(const Subject *subject, const HuntPlan *plan, Report *report);

/* What a command needs, besides the flags of the language and the search, to run a subject again.
 */
typedef struct {
    const char *path;
    const PealSurroundings *surroundings;
    const char *limits; /* flags, each after a space */
} Invocation;

/* Gives the worst few findings a short schedule, its story, and a command. */
bool hunt_explain(const Subject *subject, const Invocation *invocation, Report *report);

#endif
