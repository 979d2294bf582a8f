#include "stress/hunt.h"

#include <semaphore.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { TICK = 100 * MILLISECOND, OVERTIME_SECONDS = 3, WORK_OF_STARTING = 100 };

typedef struct {
    const Subject *subject;
    const HuntPlan *plan;
    Nanoseconds start;
    _Atomic uint64_t next_seed;
    _Atomic uint64_t hazards; /* the most that one thread has found */
    atomic_bool over;         /* no more runs are begun, */
    atomic_bool abandon;      /* and those in hand are ended */
    atomic_bool failed;
    sem_t finished;
} Hunt;

typedef struct {
    _Alignas(CACHE_LINE) Hunt *hunt;
    Report report;
    pthread_t thread;
} Hunter;

static double seconds_since(Nanoseconds start) {
    return (double)(monotonic_now() - start) / SECOND;
}

/* A program that never ends would get only a few dozen starts. So each run that is cut off earns as
 * much work again for brief ones. */
static int64_t credit_after(const Hunt *hunt, const Verdict *verdict, bool was_brief) {
    if (was_brief)
        return -(int64_t)verdict->work - WORK_OF_STARTING;
    bool earns = hunt->plan->may_be_brief && !verdict->finished && verdict->steps > BRIEF_STEPS;
    return earns ? (int64_t)verdict->work : 0;
}

static bool run_seeds(Hunt *hunt, Trial *trial, Report *report) {
    int64_t credit = 0;
    while (!hunt->over) {
        uint64_t seed = hunt->next_seed++;
        if (seed > hunt->plan->seeds.last)
            break;
        TrialPlan plan = {seed, .give_up = credit > 0 ? BRIEF_STEPS : 0, .spares_stuck = true,
                          .abandon = &hunt->abandon};
        const Verdict *verdict = trial_run(trial, &plan);
        bool brief = plan.give_up && verdict->steps <= BRIEF_STEPS;
        credit += credit_after(hunt, verdict, brief);
        report->brief += brief && !verdict->finished && !verdict->abandoned;
        if (verdict->out_of_memory || !report_add_run(report, seed, verdict))
            return false;
        if (report->findings.count > hunt->hazards)
            hunt->hazards = report->findings.count;
    }
    return true;
}

static void *work(void *argument) {
    Hunter *hunter = argument;
    Hunt *hunt = hunter->hunt;
    Trial *trial = trial_new(hunt->subject);
    if (!trial || !run_seeds(hunt, trial, &hunter->report))
        hunt->failed = hunt->over = true;
    trial_free(trial);
    sem_post(&hunt->finished);
    return NULL;
}

static bool hunter_finishes_soon(Hunt *hunt) {
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_sec += (until.tv_nsec + TICK) / SECOND;
    until.tv_nsec = (until.tv_nsec + TICK) % SECOND;
    return sem_timedwait(&hunt->finished, &until) == 0;
}

/* The time limit waits for the first run to begin, so a report is never of nothing. */
static void supervise(Hunt *hunt, unsigned hunters) {
    const HuntPlan *plan = hunt->plan;
    while (hunters > 0) {
        if (hunter_finishes_soon(hunt)) {
            hunters--;
            continue;
        }
        uint64_t runs = hunt->next_seed - plan->seeds.first;
        double overtime =
            runs && plan->seconds > 0 ? seconds_since(hunt->start) - plan->seconds : -1;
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
    report->max_steps = hunt->subject->max_steps;
    report->stopped_early = report->runs <= asked.last - asked.first;
    report->seconds = seconds_since(hunt->start);
    if (!report->file || (report->runs && !ARRAY_PUSH(&report->seeds, ran)))
        return false;
    report_sort(report);
    return true;
}

bool hunt(const Subject *subject, const HuntPlan *plan, Report *report) {
    Hunt shared = {subject, plan, monotonic_now(), .next_seed = plan->seeds.first};
    Hunter *hunters = aligned_alloc(CACHE_LINE, plan->threads * sizeof *hunters);
    unsigned started = 0;
    sem_init(&shared.finished, 0, 0);
    for (; hunters && started < plan->threads; started++) {
        hunters[started] = (Hunter){.hunt = &shared};
        if (pthread_create(&hunters[started].thread, NULL, work, &hunters[started]) != 0)
            break;
    }
    supervise(&shared, started);
    for (unsigned i = 0; i < started; i++) {
        pthread_join(hunters[i].thread, NULL);
        if (!report_join(report, &hunters[i].report))
            shared.failed = true;
        report_free(&hunters[i].report);
    }
    free(hunters);
    sem_destroy(&shared.finished);
    return started && !shared.failed && sum_up(&shared, report);
}
