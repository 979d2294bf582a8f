/* One watched run of a subject, under a seed or a schedule. */
#ifndef PEAL_OBSERVE_SCHEDULE_TRIAL_H
#define PEAL_OBSERVE_SCHEDULE_TRIAL_H

#include "observe/group.h"
#include "observe/schedule/schedule.h"
#include "observe/schedule/subject.h"

enum { OUTPUT_KEPT = 16 << 10 };

typedef struct {
    uint64_t seed;
    const Schedule *schedule; /* to follow, or NULL */
    Schedule *record;         /* to fill in, or NULL */
    uint64_t target;          /* the id of a hazard at which to stop, or 0 */
    bool serial;      /* a process goes on as long as it can, but for what the schedule says */
    uint64_t give_up; /* after so many steps, with no verdict; or 0 */

    /* For a search. A run that is meant to be endless gets only so much work, unless that is 0 or a
     * group is stuck by then. One that is not, or has not settled, asks at each limit whether it
     * may have as much again.
     */
    uint64_t brief;
    bool (*may_go_on)(void *context, uint64_t work, bool is_endless);
    void *context;

    const atomic_bool *abandon; /* ends the run once it is set; or NULL */
    FILE *output, *log;         /* for the program's own text, or NULL */
} TrialPlan;

typedef struct {
    bool finished; /* and was not cut off or stopped */
    bool abandoned;
    bool endless;       /* it was cut off, and is meant to be so */
    bool settled;       /* by then no process was still on its way to an end */
    bool brief;         /* it was cut off before its limit */
    bool polls;         /* it ended in a deadlock in which some processes go round */
    bool out_of_memory; /* in the watching, so the rest means nothing */
    const char *phrase; /* "ok", or how it failed */
    uint64_t steps;
    uint64_t work;        /* its steps, and more for those that computed long */
    uint64_t cycle_start; /* 1 + the step from which its schedule can repeat for ever, or 0 */
    Sightings sightings;
    const char *output; /* its first OUTPUT_KEPT bytes */
    uint64_t output_length, output_hash;
    bool is_mid_line;
    uint64_t output_sum; /* the same for the same bytes in any order */
} Verdict;

/* Serves any number of runs, one after another, and keeps its memory between them. */
typedef struct Trial Trial;

/* NULL if memory runs out. The subject must outlive it. */
Trial *trial_new(const Subject *subject);
void trial_free(Trial *trial);

/* Sets a run up, so that the caller can add observers. NULL if memory runs out. The run and its
 * verdict last until the next call. */
PealRun *trial_prepare(Trial *trial, const TrialPlan *plan);
const Verdict *trial_finish(Trial *trial);

/* Both at once. */
const Verdict *trial_run(Trial *trial, const TrialPlan *plan);

const Subject *trial_subject(const Trial *trial);
const Roster *trial_roster(const Trial *trial);

/* After a run that ended in a hazard of this kind, which is graver than a race: the processes that
 * it is about, or NULL if the run ended by itself. */
const Group *trial_group(const Trial *trial, HazardKind kind);

#endif
