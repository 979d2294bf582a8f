/* peal stress --tsan: builds the program with ThreadSanitizer, and runs that again and again until
 * a run reports something or time is up. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/executable.h"
#include "cli/hazards.h"
#include "cli/interrupt.h"
#include "runtime/native/child.h"
#include "runtime/program.h"
#include "sched/timer.h"
#include "stress/report_json.h"

enum { MESSAGE_BYTES = 64 << 10, OUTPUT_BYTES = 64 << 10, MOST_OUTPUTS = 100, LEAST_RUN_MS = 1000 };

/* The start of what a run prints on one stream. */
typedef struct {
    char *bytes;
    size_t length, capacity;
} Capture;

typedef struct {
    const Settings *settings;
    Interrupt interrupt;
    char path[PATH_MAX];
    int input;
    Nanoseconds end;
    uint64_t runs, cut_off;
    Capture output, message;
    json_t *outcomes;
} Campaign;

static int hold_input(const PealProgram *program) {
    size_t length = 0;
    char *bytes = program->reads ? source_read("-", &length) : calloc(1, 1);
    int file = bytes ? memfd_create("input", MFD_CLOEXEC) : -1;
    if (file >= 0 && write(file, bytes, length) != (ssize_t)length) {
        close(file);
        file = -1;
    }
    free(bytes);
    return file;
}

/* Short programs tend to run alike on threads, so every other run takes a seed instead, to reach
 * code that only some schedules do. */
static void choose_schedule(const Campaign *campaign, char *flag, size_t size) {
    static const unsigned workers[] = {2, 4, 1, 8};
    unsigned wanted = campaign->settings->options.workers;
    if (campaign->runs % 2 && !wanted)
        snprintf(flag, size, "--seed=%" PRIu64, campaign->runs / 2 + 1);
    else
        snprintf(flag, size, "--workers=%u", wanted ? wanted : workers[campaign->runs / 2 % 4]);
}

static pid_t start_run(const Campaign *campaign, const int outputs[2]) {
    const PealOptions *options = &campaign->settings->options;
    char schedule[40], processes[40], memory[40];
    const char *words[] = {campaign->path, schedule, NULL, NULL, NULL};
    const char **end = words + 2;
    choose_schedule(campaign, schedule, sizeof schedule);
    snprintf(processes, sizeof processes, "--max-processes=%" PRId64, options->max_processes);
    snprintf(memory, sizeof memory, "--memory=%" PRId64, options->max_memory >> 20);
    if (options->max_processes)
        *end++ = processes;
    if (options->max_memory)
        *end = memory;
    lseek(campaign->input, 0, SEEK_SET);
    return child_start(campaign->path, words, environ,
                       (ChildStreams){campaign->input, outputs[0], outputs[1]});
}

static void take_from(struct pollfd *stream, Capture *capture) {
    char part[BUFSIZ];
    ssize_t count = stream->revents ? read(stream->fd, part, sizeof part) : -1;
    for (ssize_t i = 0; i < count && capture->length + 1 < capture->capacity; i++)
        capture->bytes[capture->length++] = part[i];
    capture->bytes[capture->length] = '\0';
    if (count == 0)
        stream->fd = -1;
}

/* Returns whether the run had to be cut off. */
static bool follow(Campaign *campaign, pid_t child, const int inputs[2]) {
    struct pollfd streams[] = {{inputs[0], POLLIN, 0}, {inputs[1], POLLIN, 0}};
    Nanoseconds least = monotonic_now() + (Nanoseconds)LEAST_RUN_MS * MILLISECOND;
    Nanoseconds end = campaign->end > least ? campaign->end : least;
    bool cut_off = false;
    campaign->output.length = campaign->message.length = 0;
    while (streams[0].fd >= 0 || streams[1].fd >= 0) {
        if (!cut_off && (campaign->interrupt.signal || monotonic_now() >= end))
            cut_off = kill(child, SIGTERM) == 0;
        if (poll(streams, 2, LEAST_RUN_MS / 10) <= 0)
            continue;
        take_from(&streams[0], &campaign->output);
        take_from(&streams[1], &campaign->message);
    }
    return cut_off;
}

static Status judge(Campaign *campaign, int status, bool cut_off) {
    if (WIFEXITED(status) && WEXITSTATUS(status) <= STATUS_RACE)
        return (Status)WEXITSTATUS(status);
    campaign->cut_off += cut_off;
    if (strstr(campaign->message.bytes, "ThreadSanitizer: data race"))
        return STATUS_RACE;
    return cut_off ? STATUS_OK : STATUS_USAGE;
}

static Status run_once(Campaign *campaign) {
    int output[2] = {-1, -1};
    int message[2] = {-1, -1};
    bool piped = pipe2(output, O_CLOEXEC) == 0 && pipe2(message, O_CLOEXEC) == 0;
    pid_t child = piped ? start_run(campaign, (int[]){output[1], message[1]}) : -1;
    if (child < 0)
        fprintf(stderr, "peal: cannot run the program: %s\n", strerror(errno));
    close(output[1]);
    close(message[1]);
    bool cut_off = child >= 0 && follow(campaign, child, (int[]){output[0], message[0]});
    close(output[0]);
    close(message[0]);
    campaign->runs++;
    return judge(campaign, child >= 0 ? child_wait(child) : -1, cut_off);
}

/* "ok", "deadlock", or the phrase of the run-time error. */
static json_t *ending_of(const Campaign *campaign, Status status) {
    static const char lead[] = ": run-time error: ";
    const char *phrase = strstr(campaign->message.bytes, lead);
    if (status != STATUS_RUN_TIME_ERROR || !phrase)
        return json_string(status == STATUS_DEADLOCK ? "deadlock" : "ok");
    return json_stringn(phrase + strlen(lead), strcspn(phrase + strlen(lead), ":\n"));
}

static void note_outcome(Campaign *campaign, Status status) {
    json_t *outcome = json_with_bytes(json_pack("{so}", "status", ending_of(campaign, status)),
                                      "output", campaign->output.bytes, campaign->output.length);
    size_t count = json_array_size(campaign->outcomes);
    size_t i = 0;
    while (i < count && !json_equal(outcome, json_array_get(campaign->outcomes, i)))
        i++;
    if (i == count && count < MOST_OUTPUTS)
        json_array_append(campaign->outcomes, outcome);
    json_decref(outcome);
}

static bool print_json(const Campaign *campaign, Status status) {
    HazardKind kind = status == STATUS_RACE       ? HAZARD_RACE
                      : status == STATUS_DEADLOCK ? HAZARD_DEADLOCK
                                                  : HAZARD_ERROR;
    json_t *hazards = json_array();
    if (status != STATUS_OK)
        hazards =
            json_with_item(hazards, json_with_text(json_pack("{ss}", "kind", hazard_words[kind]),
                                                   "message", campaign->message.bytes));
    return json_write(stdout, json_pack("{si sb sI sI so sO}", "format", JSON_FORMAT, "complete",
                                        !campaign->cut_off, "runs", (json_int_t)campaign->runs,
                                        "cut_off", (json_int_t)campaign->cut_off, "hazards",
                                        hazards, "outcomes", campaign->outcomes));
}

static Status conclude(const Campaign *campaign, Status status) {
    if (campaign->settings->search.json && status != STATUS_USAGE)
        return print_json(campaign, status) ? status : STATUS_USAGE;
    if (status != STATUS_OK)
        fputs(campaign->message.bytes, stderr);
    if (status == STATUS_USAGE) {
        fputs("peal: the program could not run to its end under ThreadSanitizer\n", stderr);
        return status;
    }
    fprintf(stderr, "%" PRIu64 " run%s under the sanitizer%s: %s.\n", campaign->runs,
            campaign->runs == 1 ? "" : "s", campaign->cut_off ? ", not all to the end" : "",
            status == STATUS_OK ? "nothing found" : "the last one reported the above");
    return status;
}

static Status run_campaign(Campaign *campaign) {
    const SearchSettings *search = &campaign->settings->search;
    bool timed = search->seconds > 0 || !search->runs;
    double seconds = search->seconds > 0 ? search->seconds : DEFAULT_SECONDS;
    Status status = STATUS_OK;
    do {
        if (!timed || campaign->runs == 0) /* without a time for all, each run has that long */
            campaign->end = monotonic_now() + (Nanoseconds)(seconds * SECOND);
        status = run_once(campaign);
        note_outcome(campaign, status);
    } while (status == STATUS_OK && campaign->runs != search->runs && !campaign->interrupt.signal &&
             (!timed || monotonic_now() < campaign->end));
    return conclude(campaign, status);
}

Status stress_under_tsan(const PealProgram *program, const Settings *settings) {
    char workshop[PATH_MAX];
    char output[OUTPUT_BYTES] = "";
    char message[MESSAGE_BYTES] = "";
    Complaint complaint = {"cannot keep the input"};
    Campaign campaign = {.settings = settings,
                         .input = hold_input(program),
                         .output = {output, 0, sizeof output},
                         .message = {message, 0, sizeof message},
                         .outcomes = json_array()};
    interrupt_begin(&campaign.interrupt, INTERRUPT_TO_END);
    bool opened = campaign.input >= 0 && workshop_open(workshop, NULL, &complaint);
    bool built =
        opened && path_join(campaign.path, workshop, "program") &&
        executable_link(program, true, campaign.path, campaign.interrupt.abandon, &complaint);
    Status status = built ? run_campaign(&campaign) : STATUS_USAGE;
    if (!built && !campaign.interrupt.signal)
        fprintf(stderr, "peal: %s\n", complaint.text);
    if (opened)
        workshop_close(workshop);
    close(campaign.input);
    json_decref(campaign.outcomes);
    interrupt_end(&campaign.interrupt);
    interrupt_die_of(campaign.interrupt.signal);
    return status;
}
