#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/cli.h"
#include "cli/hazards.h"
#include "sched/cpus.h"
#include "stress/hunt.h"
#include "stress/report_json.h"
#include "stress/schedule_file.h"

/* A signal handler can reach nothing but a global. */
static atomic_bool interrupted;

static void note_interrupt(int number) {
    (void)number;
    interrupted = true;
}

/* The first Ctrl-C asks for the report so far, and a second ends the process. */
static void catch_interrupt(void) {
    struct sigaction action;
    if (sigaction(SIGINT, NULL, &action) == 0 && action.sa_handler != SIG_IGN)
        sigaction(SIGINT,
                  &(struct sigaction){.sa_handler = note_interrupt, .sa_flags = SA_RESETHAND},
                  NULL);
}

static bool show_progress(void *context, uint64_t runs, uint64_t hazards) {
    if (*(const bool *)context)
        fprintf(stderr, "\r%" PRIu64 " runs, %" PRIu64 " found\033[K", runs, hazards);
    return !interrupted;
}

static Status deliver(const Report *report, const Settings *settings) {
    if (!settings->search.json) {
        report_print(stderr, report);
    } else if (!json_write(stdout, report_to_json(report))) {
        fprintf(stderr, "peal: cannot write the report: %s\n", strerror(errno));
        return STATUS_USAGE;
    }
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
    if (!search->has_seeds && !search->runs && plan.seconds == 0)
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
    bool shows_progress = isatty(STDERR_FILENO);
    plan->context = &shows_progress;
    catch_interrupt();
    bool done =
        hunt(subject, plan, report) && hunt_explain(subject, settings->files[0], limits, report);
    plan->context = NULL;
    fputs(shows_progress ? "\r\033[K" : "", stderr);
    if (!done)
        fprintf(stderr, "peal: out of memory while searching %s (--memory)\n", settings->files[0]);
    return done;
}

static bool save(const Subject *subject, const Report *report, const char *path) {
    const Finding *worst = report->findings.items;
    if (!report->findings.count) {
        fprintf(stderr, "Nothing was found, so %s was not written.\n", path);
    } else if (schedule_file_write(path, subject, &worst->schedule, worst->kind, worst->id)) {
        fprintf(stderr, "The first schedule is saved: peal replay %s\n", path);
    } else {
        fprintf(stderr, "peal: cannot write the schedule to %s: %s\n", path, strerror(errno));
        return false;
    }
    return true;
}

static Status examine(const PealProgram *program, const Settings *settings) {
    HuntPlan plan = plan_hunt(settings);
    Subject subject = {
        .program = program,
        .language = settings->language,
        .allow_races = settings->search.allow_races,
        .max_steps = settings->search.max_steps ? settings->search.max_steps : DEFAULT_MAX_STEPS,
        .max_processes = settings->options.max_processes,
        .max_memory = settings->options.max_memory ? settings->options.max_memory
                                                   : (int64_t)(memory_usable() / 2),
    };
    if (program->reads && isatty(STDIN_FILENO))
        fputs("Type the input that every run is to get, and end it with Ctrl-D.\n", stderr);
    if (program->reads && !(subject.input.bytes = source_read("-", &subject.input.length)))
        return STATUS_USAGE;
    Report report = {0};
    Status status = STATUS_USAGE;
    if (search(&subject, settings, &plan, &report)) {
        status = deliver(&report, settings);
        if (settings->search.save && !save(&subject, &report, settings->search.save))
            status = STATUS_USAGE;
    }
    report_free(&report);
    free(subject.input.bytes);
    return status;
}

static Status stress(const Settings *settings) {
    if (settings->search.merge)
        return merge(settings);
    if (settings->search.save && would_overwrite(settings->search.save, settings->files[0]))
        return STATUS_USAGE;
    PealLanguage language = settings->language;
    language.race_free = false; /* it is the promise that is being checked */
    PealProgram *program;
    Status status = source_compile(settings->files[0], &language, &program);
    if (status != STATUS_OK)
        return status;
    status = settings->sanitize ? stress_under_tsan(program, settings) : examine(program, settings);
    peal_program_free(program);
    return status;
}

const Command stress_command = {
    "stress", "FILE", "search many schedules for races, deadlocks and errors",
    FLAGS_LANGUAGE | FLAGS_RACE_FREE | FLAGS_SEARCH | FLAGS_STRESS, stress};
