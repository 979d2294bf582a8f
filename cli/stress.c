#include <inttypes.h>
#include <stdlib.h>

#include "base/os/cpus.h"
#include "cli/cli.h"
#include "cli/merge.h"
#include "cli/search.h"
#include "runtime/core/program.h"
#include "stress/hunt.h"
#include "stress/report_json.h"

static bool show_progress(void *context, uint64_t runs, uint64_t hazards) {
    const Searching *searching = context;
    if (searching->shows_progress)
        fprintf(stderr, "\r%" PRIu64 " runs, %" PRIu64 " found\033[K", runs, hazards);
    return !searching->interrupt.signal;
}

static Status deliver(const Report *report, const Settings *settings) {
    if (!settings->search.json)
        report_print(stderr, report);
    else if (!search_print_json(report_to_json(report)))
        return STATUS_USAGE;
    if (report_is_inconclusive(report))
        return STATUS_INCOMPLETE;
    return report->findings.count ? status_of_hazard(report->findings.items[0].kind) : STATUS_OK;
}

static Status merge(const Settings *settings) {
    Report report = {0};
    Status status = merge_shards(&report, settings) ? deliver(&report, settings) : STATUS_USAGE;
    if (status == STATUS_OK && merge_falls_short(&report, settings))
        status = STATUS_INCOMPLETE;
    report_free(&report);
    return status;
}

static HuntPlan plan_hunt(const Settings *settings) {
    const SearchSettings *search = &settings->search;
    HuntPlan plan = {.seeds = {1, search->runs ? search->runs : INT64_MAX},
                     .threads = settings->options.workers,
                     .raises_limit = !search->max_steps,
                     .wants_first = search->first,
                     .seconds = search->seconds,
                     .progress = show_progress};
    if (search->has_seeds)
        plan.seeds = (SeedRange){search->first_seed, search->last_seed};
    if (!search->has_seeds && !search->runs && plan.seconds == 0) {
        plan.seconds = DEFAULT_SECONDS;
        plan.more_seconds = plan.raises_limit ? SECONDS_FOR_A_FIRST_END : 0;
    }
    if (!plan.threads)
        plan.threads = cpus_usable();
    return plan;
}

static bool search(const Subject *subject, const Settings *settings, HuntPlan *plan,
                   Report *report) {
    const PealOptions *options = &settings->options;
    char limits[64] = "";
    int used = 0;
    if (options->max_processes)
        used = snprintf(limits, sizeof limits, " --max-processes %" PRId64, options->max_processes);
    if (options->max_memory)
        snprintf(limits + used, sizeof limits - (size_t)used, " --memory %" PRId64,
                 options->max_memory >> 20);
    Invocation invocation = {settings->files[0], &settings->surroundings, limits};
    Searching searching;
    plan->context = &searching;
    search_begin(&searching);
    bool done = hunt(subject, plan, report) && hunt_explain(subject, &invocation, report);
    plan->context = NULL;
    return search_end(&searching, done, settings->files[0]);
}

static void advise_on_timing(const Subject *subject) {
    if (!subject->any_timing && subject->program->times_out)
        fputs("No process was ever slower than a delay. --any-timing tries that too.\n", stderr);
}

static Status examine(PealProgram *program, const Settings *settings) {
    if (settings->sanitize)
        return stress_under_tsan(program, settings);
    HuntPlan plan = plan_hunt(settings);
    Subject subject;
    if (!search_subject(&subject, program, settings))
        return STATUS_USAGE;
    Report report = {0};
    Status status = STATUS_USAGE;
    if (search(&subject, settings, &plan, &report)) {
        status = deliver(&report, settings);
        if (status == STATUS_OK && !settings->search.json)
            advise_on_timing(&subject);
        const Finding *worst = report.findings.count ? report.findings.items : NULL;
        if (settings->search.save && !search_save(&subject, worst, settings->search.save))
            status = STATUS_USAGE;
    }
    report_free(&report);
    free(subject.input.bytes);
    return status;
}

static Status stress(const Settings *settings) {
    return settings->search.merge ? merge(settings)
                                  : search_compiled(settings, FOR_RUNNING, examine);
}

const Command stress_command = {
    "stress", "FILE", "search many schedules for races, deadlocks and errors",
    FLAGS_LANGUAGE | FLAGS_RACE_FREE | FLAGS_SEARCH | FLAGS_STRESS, stress};
