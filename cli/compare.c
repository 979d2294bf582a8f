#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "base/os/stream.h"
#include "cli/console.h"
#include "cli/files.h"
#include "cli/source.h"
#include "compare/printable.h"
#include "compare/rounds.h"
#include "compare/words.h"
#include "runtime/core/program.h"

#define CLEAR_LINE "\r\033[K"

enum { DEFAULT_RUNS = 10 };

/* 1, 2, 4 and so on, and then all the CPUs. */
static void choose_workers(CompareSettings *compare, unsigned cpus) {
    unsigned most = cpus < PEAL_MAX_WORKERS ? cpus : PEAL_MAX_WORKERS;
    for (unsigned workers = 1; workers < most; workers *= 2)
        compare->workers[compare->worker_count++] = workers;
    compare->workers[compare->worker_count++] = most;
}

/* Compiles them all, so that one run reports every error. */
static Status compile_entrants(Comparison *comparison, const Settings *settings) {
    Status first_failure = STATUS_OK;
    for (size_t i = 0; i < comparison->entrant_count; i++) {
        Entrant *entrant = &comparison->entrants[i];
        PealProgram *program;
        Status status = source_compile(entrant->path, source_treatment(settings), &program);
        if (status == STATUS_OK)
            entrant->program = program;
        else if (first_failure == STATUS_OK)
            first_failure = status;
        entrant->engine = settings->options.engine == PEAL_ENGINE_INTERPRETER
                              ? PEAL_ENGINE_INTERPRETER
                              : PEAL_ENGINE_NATIVE;
    }
    return first_failure;
}

/* Leaves standard input alone unless a program has a use for it. */
static bool read_input(const Comparison *comparison, Text *input) {
    bool wanted = false;
    for (size_t i = 0; i < comparison->entrant_count; i++)
        wanted |= comparison->entrants[i].program->reads;
    if (wanted && stream_is_terminal(STANDARD_INPUT))
        fputs("Type the input that every run is to get, and end it with Ctrl-D.\n", stderr);
    return !wanted || (input->bytes = source_read_input(&input->length));
}

static bool complain_of_chart(const char *path) {
    fprintf(stderr, "peal: cannot write the chart to %s: %s\n", escaped(path).text,
            strerror(errno));
    return false;
}

static bool can_draw(const Comparison *comparison, const Settings *settings) {
    const char *path = settings->compare.svg;
    for (int i = 0; i < settings->file_count; i++)
        if (would_overwrite(path, settings->files[i]) ||
            would_overwrite_unit(path, comparison->entrants[i].program))
            return false;
    return file_could_write(path) || complain_of_chart(path);
}

static bool draw(const Comparison *comparison, const char *path) {
    if (comparison->rounds_run == 0) {
        fprintf(stderr, "No round was finished, so %s was not written.\n", escaped(path).text);
        return true;
    }
    FILE *out = fopen(path, "we");
    if (!out)
        return complain_of_chart(path);
    comparison_draw(out, comparison);
    bool written = !ferror(out);
    return (fclose(out) == 0 && written) || complain_of_chart(path);
}

static bool report(const Comparison *comparison, bool json) {
    if (!json)
        comparison_print(stdout, comparison);
    if (json ? comparison_write_json(stdout, comparison) : fflush(stdout) == 0 && !ferror(stdout))
        return true;
    fprintf(stderr, "peal: cannot write the report: %s\n", strerror(errno));
    return false;
}

static void show_progress(void *context, const char *stage, const char *label) {
    (void)context;
    if (!stream_is_terminal(STANDARD_ERROR))
        return;
    fprintf(stderr, CLEAR_LINE "%s", stage ? stage : "");
    int width = stream_width(STANDARD_ERROR); /* a line that wrapped could not be rubbed out */
    if (stage && (!width || printable_width(stage) + 2 + printable_width(label) < width))
        fprintf(stderr, ": %s", label);
}

static PealResult run_until(void *interrupt, PealRun *run) {
    return console_run_until(interrupt, run);
}

/* After a signal it reports what it has, and then dies of that signal. */
static Status time_and_report(Comparison *comparison, const Settings *settings, Text input) {
    Interrupt interrupt;
    RoundsPlan plan = {settings->options, input, stderr, &interrupt, run_until, show_progress};
    plan.options.colour = console_has_colour();
    interrupt_begin(&interrupt, INTERRUPT_TO_END);
    Status status = rounds_run(comparison, &plan);
    interrupt_end(&interrupt);
    if (status == STATUS_USAGE)
        return status;
    bool drawn = !settings->compare.svg || draw(comparison, settings->compare.svg);
    bool reported = report(comparison, settings->compare.json);
    interrupt_die_of(interrupt.signal);
    return status == STATUS_OK && !(drawn && reported) ? STATUS_USAGE : status;
}

static Status prepare_and_run(Comparison *comparison, const Settings *settings) {
    Status status = compile_entrants(comparison, settings);
    if (status != STATUS_OK)
        return status;
    Text input = {0};
    if ((settings->compare.svg && !can_draw(comparison, settings)) ||
        !read_input(comparison, &input))
        return STATUS_USAGE;
    status = time_and_report(comparison, settings, input);
    free(input.bytes);
    return status;
}

static Status compare(const Settings *settings) {
    CompareSettings wanted = settings->compare;
    unsigned cpus = cpus_usable();
    if (!wanted.worker_count)
        choose_workers(&wanted, cpus);
    Comparison comparison;
    Status status = STATUS_RUN_TIME_ERROR;
    if (comparison_init(&comparison, settings->files, (size_t)settings->file_count, wanted.workers,
                        (size_t)wanted.worker_count)) {
        comparison.rounds_wanted = wanted.runs ? wanted.runs : DEFAULT_RUNS;
        comparison.cpus = cpus;
        cpus_name(comparison.processor);
        status = prepare_and_run(&comparison, settings);
    } else {
        fputs("peal: out of memory\n", stderr);
    }
    comparison_free(&comparison);
    return status;
}

const Command compare_command = {"compare", "FILE...", "time programs side by side",
                                 FLAGS_LANGUAGE | FLAGS_ENGINE | FLAGS_RACE_FREE | FLAGS_COMPARE,
                                 compare};
