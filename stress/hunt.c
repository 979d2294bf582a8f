#include "stress/hunt.h"

#include <stdlib.h>
#include <string.h>

#include "base/os/thread.h"
#include "stress/length.h"

enum { TICK = 100 * MILLISECOND, OVERTIME_SECONDS = 3 };

typedef struct {
    const Subject *subject;
    const HuntPlan *plan;
    Nanoseconds start;
    Lengths lengths;
    _Atomic uint64_t next_seed;
    _Atomic uint64_t hazards; /* the most that one thread has found */
    atomic_bool over;         /* no more runs are begun, */
    atomic_bool abandon;      /* and those in hand are ended */
    atomic_bool failed;
    Mutex mutex;
    CondVar changed;
    unsigned finished; /* hunters */
} Hunt;

typedef struct {
    _Alignas(CACHE_LINE) Hunt *hunt;
    Report report;
    Thread thread;
} Hunter;

static bool run_seeds(Hunt *hunt, Trial *trial, Report *report) {
    while (!hunt->over) {
        uint64_t seed = hunt->next_seed++;
        if (seed > hunt->plan->seeds.last)
            break;
        TrialPlan plan = {seed, .abandon = &hunt->abandon};
        lengths_plan(&hunt->lengths, &plan);
        const Verdict *verdict = trial_run(trial, &plan);
        lengths_learn(&hunt->lengths, &plan, verdict);
        if (hunt->plan->wants_first && sightings_have_hazard(&verdict->sightings))
            hunt->over = hunt->abandon = true;
        if (verdict->out_of_memory || !report_add_run(report, seed, verdict))
            return false;
        if (report->findings.count > hunt->hazards)
            hunt->hazards = report->findings.count;
    }
    return true;
}

static void work(void *argument) {
    Hunter *hunter = argument;
    Hunt *hunt = hunter->hunt;
    Trial *trial = trial_new(hunt->subject);
    if (!trial || !run_seeds(hunt, trial, &hunter->report))
        hunt->failed = hunt->over = true;
    trial_free(trial);
    mutex_lock(&hunt->mutex);
    hunt->finished++;
    condvar_signal(&hunt->changed);
    mutex_unlock(&hunt->mutex);
}

static bool finishes_soon(Hunt *hunt, unsigned hunters) {
    Nanoseconds until = monotonic_now() + TICK;
    mutex_lock(&hunt->mutex);
    while (hunt->finished < hunters && condvar_wait_until(&hunt->changed, &hunt->mutex, until))
        continue;
    bool has_finished = hunt->finished == hunters;
    mutex_unlock(&hunt->mutex);
    return has_finished;
}

/* The time limit waits for the first run to begin, so a report is never of nothing. */
static void supervise(Hunt *hunt, unsigned hunters) {
    const HuntPlan *plan = hunt->plan;
    while (!finishes_soon(hunt, hunters)) {
        uint64_t runs = hunt->next_seed - plan->seeds.first;
        double overtime = runs && plan->seconds > 0
                              ? seconds_since(hunt->start) - lengths_time_allowed(&hunt->lengths)
                              : -1;
        bool interrupted = plan->progress && !plan->progress(plan->context, runs, hunt->hazards);
        if (interrupted || overtime >= 0)
            hunt->over = true;
        if (interrupted || overtime >= OVERTIME_SECONDS)
            hunt->abandon = true;
    }
}

static bool sum_up(const Hunt *hunt, Report *report) {
    SeedRange asked = hunt->plan->seeds;
    SeedRange ran = {asked.first, asked.first + report->runs - 1};
    report->file = strdup(hunt->subject->program->bytecode->file_name);
    report->fingerprint = subject_fingerprint(hunt->subject);
    report->definitions = json_definitions(&hunt->subject->program->recipe);
    report->max_steps = hunt->lengths.furthest ? hunt->lengths.furthest : hunt->subject->max_steps;
    report->allow_races = hunt->subject->allow_races;
    report->was_given_seeds = asked.last != INT64_MAX;
    report->stopped_early = report->runs <= asked.last - asked.first;
    report->seconds = seconds_since(hunt->start);
    if (!report->file || !report->definitions || (report->runs && !ARRAY_PUSH(&report->seeds, ran)))
        return false;
    report_sort(report);
    return true;
}

bool hunt(const Subject *subject, const HuntPlan *plan, Report *report) {
    Hunt shared = {subject, plan, monotonic_now(), .next_seed = plan->seeds.first};
    shared.lengths = (Lengths){subject->max_steps, plan->seeds.first == plan->seeds.last,
                               plan->raises_limit, shared.start,
                               plan->seconds,      .more_seconds = plan->more_seconds};
    Hunter *hunters = aligned_alloc(CACHE_LINE, plan->threads * sizeof *hunters);
    unsigned started = 0;
    mutex_init(&shared.mutex);
    condvar_init(&shared.changed);
    for (; hunters && started < plan->threads; started++) {
        hunters[started] = (Hunter){.hunt = &shared};
        if (!thread_start(&hunters[started].thread, work, &hunters[started]))
            break;
    }
    supervise(&shared, started);
    for (unsigned i = 0; i < started; i++) {
        thread_join(&hunters[i].thread);
        if (!report_join(report, &hunters[i].report))
            shared.failed = true;
        report_free(&hunters[i].report);
    }
    free(hunters);
    condvar_destroy(&shared.changed);
    mutex_destroy(&shared.mutex);
    return started && !shared.failed && sum_up(&shared, report);
}
