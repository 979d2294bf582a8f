#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "cli/cli.h"
#include "cli/search.h"
#include "sched/cpus.h"
#include "stress/hunt.h"
#include "stress/report_json.h"
#include "stress/timeout.h"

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
    return report->findings.count ? status_of_hazard(report->findings.items[0].kind) : STATUS_OK;
}

/* ---- Merging ---- */

static bool has_more(FILE *in) {
    int next;
    while (isspace(next = getc(in)))
        continue;
    return ungetc(next, in) != EOF;
}

static void join_part(Report *whole, Report *part, JsonReader *reader) {
    if (!whole->file) {
        whole->file = part->file;
        whole->fingerprint = part->fingerprint;
        whole->max_steps = part->max_steps;
        part->file = NULL;
    }
    if (part->fingerprint != whole->fingerprint)
        json_complain(reader, "its program, flags or input differ from those of the first report");
    else if (!report_join(whole, part))
        json_complain(reader, "out of memory");
}

/* A file may hold several reports, as a pipe from many jobs does. */
static bool merge_file(Report *whole, const char *path) {
    JsonReader reader = {0};
    FILE *in = open_operand(path);
    if (!in)
        return false;
    do {
        Report part = {0};
        if (report_read(&part, in, &reader))
            join_part(whole, &part, &reader);
        report_free(&part);
    } while (!reader.problem[0] && has_more(in));
    fclose(in);
    if (reader.problem[0])
        fprintf(stderr, "peal: cannot merge %s: %s\n", path, reader.problem);
    return !reader.problem[0];
}

static Status merge(const Settings *settings) {
    Report report = {0};
    bool merged = true;
    for (int i = 0; merged && i < settings->file_count; i++)
        merged = merge_file(&report, settings->files[i]);
    const SeedRange *twice = merged ? report_sort(&report) : NULL;
    if (twice)
        fprintf(stderr, "peal: cannot merge: seed %" PRIu64 " is in more than one report\n",
                twice->first);
    Status status = merged && !twice ? deliver(&report, settings) : STATUS_USAGE;
    report_free(&report);
    return status;
}

/* ---- Searching ---- */

static HuntPlan plan_hunt(const Settings *settings) {
    const SearchSettings *search = &settings->search;
    HuntPlan plan = {.seeds = {1, search->runs ? search->runs : INT64_MAX},
                     .threads = settings->options.workers,
                     .seconds = search->seconds,
                     .progress = show_progress};
    if (search->has_seeds)
        plan.seeds = (SeedRange){search->first_seed, search->last_seed};
    plan.may_be_brief = !search->has_seeds && !search->runs;
    if (plan.may_be_brief && plan.seconds == 0)
        plan.seconds = DEFAULT_SECONDS;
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
    Searching searching;
    plan->context = &searching;
    search_begin(&searching);
    bool done =
        hunt(subject, plan, report) && hunt_explain(subject, settings->files[0], limits, report);
    plan->context = NULL;
    return search_end(&searching, done, settings->files[0]);
}

static void advise_on_timing(const Subject *subject) {
    if (!subject->any_timing && timeouts_are_possible(subject->program->bytecode))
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
    return settings->search.merge ? merge(settings) : search_compiled(settings, examine);
}

const Command stress_command = {
    "stress", "FILE", "search many schedules for races, deadlocks and errors",
    FLAGS_LANGUAGE | FLAGS_RACE_FREE | FLAGS_SEARCH | FLAGS_STRESS, stress};
