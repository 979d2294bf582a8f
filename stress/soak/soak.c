/* The soak: runs self-checking programs over and over, on 2 to 32 workers. See docs/soak.md.
 *
 * A workload must be free of races and print just "ok", under every dialect that a trial may pick.
 * Anything else is a failure: a false assertion, a deadlock, a hang or a sanitizer's report. */
#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "base/os/thread.h"
#include "base/random.h"
#include "runtime/peal.h"

enum { STATUS_USAGE = 2, LONGEST_TIME = 1000000000 };

typedef struct {
    const char *path;
    char *text;
    size_t length;
    uint64_t runs;
    PealStatistics total;
} Workload;

/* One run of one workload. */
typedef struct {
    Workload *workload;
    PealLanguage language;
    PealEngine engine;
    unsigned workers;
    PealRun *run;
    PealResult result;
    Mutex mutex; /* guards has_ended */
    CondVar ended;
    bool has_ended;
    char output[64];
    size_t output_length;
    int64_t numbers_read;
} Trial;

static const char *name_of(const Workload *workload) {
    const char *slash = strrchr(workload->path, '/');
    return slash ? slash + 1 : workload->path;
}

static bool load(Workload *workload, const char *path) {
    *workload = (Workload){.path = path};
    FILE *file = fopen(path, "r");
    size_t capacity = 0;
    ssize_t length = file ? getdelim(&workload->text, &capacity, '\0', file) : -1;
    if (length < 0)
        fprintf(stderr, "peal-soak: cannot read %s: %s\n", escaped(path).text,
                file && feof(file) ? "it is empty" : strerror(errno));
    if (file)
        fclose(file);
    workload->length = (size_t)length;
    return length >= 0;
}

static bool keep_output(void *context, const char *bytes, size_t length) {
    Trial *trial = context;
    for (size_t i = 0; i < length && trial->output_length < sizeof trial->output - 1; i++)
        trial->output[trial->output_length++] = bytes[i];
    return true;
}

/* The input is 1, 2, 3 and so on, a number at a time, so that every read has to wait. */
static size_t count_up(void *context, char *buffer, size_t capacity, int abandon) {
    (void)abandon;
    Trial *trial = context;
    return (size_t)snprintf(buffer, capacity, "%" PRId64 "\n", ++trial->numbers_read);
}

static Trial plan_trial(Workload *workload, Random *random) {
    static const unsigned workers[] = {2, 2, 3, 3, 4, 4, 5, 8, 13, 16, 32};
    static const PealSignal signals[] = {PEAL_SIGNAL_URGENT, PEAL_SIGNAL_WAIT,
                                         PEAL_SIGNAL_CONTINUE};
    Trial trial = {.workload = workload};
    trial.workers = workers[random_below(random, sizeof workers / sizeof *workers)];
    trial.language.signal = signals[random_below(random, sizeof signals / sizeof *signals)];
    trial.language.nested = (PealNested)random_below(random, PEAL_NESTED_GLOBAL + 1);
    if (strstr(workload->text, "(*! flags --nested release *)"))
        trial.language.nested = PEAL_NESTED_RELEASE;
    /* Mostly, since sequentially consistent variables would cover for an order that is missing. */
    trial.language.race_free = random_below(random, 4) != 0;
    return trial;
}

/* Threads may still be running, so nothing is tidied up. */
static _Noreturn void fail(const Trial *trial, const char *what, const char *detail) {
    static const char *const signals[] = {"urgent", "wait", "return", "continue"};
    static const char *const nestings[] = {"release", "keep", "global"};
    fprintf(stderr, "peal-soak: %s: %s --workers %u --signal %s --nested %s%s\n%s\n", what,
            trial->workload->path, trial->workers, signals[trial->language.signal],
            nestings[trial->language.nested], trial->language.race_free ? " --race-free" : "",
            detail);
    _Exit(EXIT_FAILURE);
}

/* The workers inherit the thread's name, which puts the workload into a sanitizer's report. */
static void run_named(void *argument) {
    Trial *trial = argument;
    thread_set_name(name_of(trial->workload));
    trial->result = peal_run(trial->run);
    mutex_lock(&trial->mutex);
    trial->has_ended = true;
    condvar_signal(&trial->ended);
    mutex_unlock(&trial->mutex);
}

static void run_watched(Trial *trial, long patience) {
    Thread thread;
    Nanoseconds deadline = monotonic_now() + (Nanoseconds)patience * SECOND;
    mutex_init(&trial->mutex);
    condvar_init(&trial->ended);
    mutex_lock(&trial->mutex);
    if (!thread_start(&thread, run_named, trial))
        fail(trial, "no thread", "");
    while (!trial->has_ended)
        if (!condvar_wait_until(&trial->ended, &trial->mutex, deadline))
            fail(trial, "hang", "It did not end in the time that --patience allows.");
    mutex_unlock(&trial->mutex);
    thread_join(&thread);
    condvar_destroy(&trial->ended);
    mutex_destroy(&trial->mutex);
}

static void tally(Workload *workload, PealStatistics counts) {
    workload->runs++;
    workload->total.processes += counts.processes;
    workload->total.switches += counts.switches;
    workload->total.steals += counts.steals;
}

static void perform(Trial *trial, long patience) {
    Workload *workload = trial->workload;
    PealProgram *program =
        peal_compile(workload->path, workload->text, workload->length, &trial->language);
    PealOptions options = {.engine = trial->engine,
                           .workers = trial->workers,
                           .context = trial,
                           .write = keep_output,
                           .read = count_up};
    trial->run = program ? peal_run_new(program, &options) : NULL;
    if (!trial->run) {
        if (program)
            peal_print_diagnostics(program, stderr, false);
        fail(trial, "cannot start", "");
    }
    run_watched(trial, patience);
    if (trial->result != PEAL_OK)
        fail(trial, peal_run_phrase(trial->run), peal_run_message(trial->run));
    if (strcmp(trial->output, "ok\n") != 0)
        fail(trial, "wrong output", trial->output);
    tally(workload, peal_run_statistics(trial->run));
    peal_run_free(trial->run);
    peal_program_free(program);
}

static void print_totals(const Workload *workloads, int count) {
    printf("%-20s %8s %12s %12s %12s\n", "workload", "runs", "processes", "switches", "steals");
    for (const Workload *each = workloads; each < workloads + count; each++)
        printf("%-20s %8" PRIu64 " %12" PRIu64 " %12" PRIu64 " %12" PRIu64 "\n", name_of(each),
               each->runs, each->total.processes, each->total.switches, each->total.steals);
}

/* Every workload runs at least once. */
static void soak(Workload *workloads, int count, PealEngine engine, long seconds, long patience) {
    Nanoseconds start = monotonic_now();
    Random random = {(uint64_t)start};
    uint64_t runs = 0;
    do {
        for (int i = 0; i < count; i++, runs++) {
            Trial trial = plan_trial(&workloads[i], &random);
            trial.engine = engine;
            perform(&trial, patience);
        }
    } while ((monotonic_now() - start) / SECOND < seconds);
    print_totals(workloads, count);
    printf("no failure in %" PRIu64 " runs and %" PRId64 " s\n", runs,
           (monotonic_now() - start) / SECOND);
}

static bool parse_seconds(const char *text, long *seconds) {
    char *end;
    *seconds = strtol(text, &end, 10);
    return end != text && !*end && *seconds >= 0 && *seconds <= LONGEST_TIME;
}

static int usage(void) {
    fputs("usage: peal-soak [--time SECONDS] [--patience SECONDS] [--native] WORKLOAD...\n",
          stderr);
    return STATUS_USAGE;
}

int main(int argc, char **argv) {
    static const struct option flags[] = {{"time", required_argument, NULL, 't'},
                                          {"patience", required_argument, NULL, 'p'},
                                          {"native", no_argument, NULL, 'n'},
                                          {0}};
    long seconds = 20, patience = 120;
    PealEngine engine = PEAL_ENGINE_INTERPRETER;
    for (int flag; (flag = getopt_long(argc, argv, "", flags, NULL)) != -1;) {
        if (flag == 'n')
            engine = PEAL_ENGINE_NATIVE;
        else if (flag == '?' || !parse_seconds(optarg, flag == 't' ? &seconds : &patience))
            return usage();
    }
    int count = argc - optind;
    if (count == 0)
        return usage();
    Workload *workloads = calloc((size_t)count, sizeof *workloads);
    bool loaded = workloads != NULL;
    for (int i = 0; loaded && i < count; i++)
        loaded = load(&workloads[i], argv[optind + i]);
    if (loaded)
        soak(workloads, count, engine, seconds, patience);
    for (int i = 0; workloads && i < count; i++)
        free(workloads[i].text);
    free(workloads);
    return loaded ? EXIT_SUCCESS : STATUS_USAGE;
}
