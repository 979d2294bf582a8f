#include "stress/campaign.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "base/escape.h"
#include "base/os/child.h"
#include "observe/rollback.h"
#include "stress/fibers.h"
#include "stress/report.h"

enum { OUTPUT_BYTES = 64 << 10, MOST_OUTPUTS = 100, LEAST_RUN_TIME = SECOND };

typedef struct {
    char schedule[40], processes[40], memory[40];
    const char *words[5];
} CommandLine;

/* Short programs tend to run alike on threads, so every other run takes a seed instead, to reach
 * code that only some schedules do. */
static void choose_schedule(char *flag, size_t size, uint64_t run, unsigned wanted) {
    static const unsigned workers[] = {2, 4, 1, 8};
    if (run % 2 && !wanted)
        snprintf(flag, size, "--seed=%" PRIu64, run / 2 + 1);
    else
        snprintf(flag, size, "--workers=%u", wanted ? wanted : workers[run / 2 % 4]);
}

static void compose(CommandLine *line, const CampaignPlan *plan, uint64_t run) {
    const PealOptions *options = &plan->options;
    *line = (CommandLine){.words = {plan->executable, line->schedule}};
    const char **end = line->words + 2;
    choose_schedule(line->schedule, sizeof line->schedule, run, options->workers);
    snprintf(line->processes, sizeof line->processes, "--max-processes=%" PRId64,
             options->max_processes);
    snprintf(line->memory, sizeof line->memory, "--memory=%" PRId64, options->max_memory >> 20);
    if (options->max_processes)
        *end++ = line->processes;
    if (options->max_memory)
        *end = line->memory;
}

static Status judge(Campaign *campaign, ChildEnd end) {
    if (end.status >= 0 && end.status <= STATUS_RACE)
        return (Status)end.status;
    campaign->cut_off += end.was_stopped;
    campaign->endless += end.was_stopped && strstr(campaign->message, ENDLESS_NOTE);
    campaign->settled += end.was_stopped && strstr(campaign->message, SETTLED_NOTE);
    if (strstr(campaign->message, ": data race"))
        return STATUS_RACE;
    return end.was_stopped ? STATUS_OK : STATUS_USAGE;
}

/* "ok", "deadlock", or the phrase of the run-time error. */
static json_t *ending_of(const Campaign *campaign) {
    static const char lead[] = ": run-time error: ";
    const char *phrase = strstr(campaign->message, lead);
    if (campaign->status != STATUS_RUN_TIME_ERROR || !phrase)
        return json_string(campaign->status == STATUS_DEADLOCK ? "deadlock" : "ok");
    return json_stringn(phrase + strlen(lead), strcspn(phrase + strlen(lead), ":\n"));
}

static void note_outcome(Campaign *campaign, const Capture *output) {
    json_t *outcome = json_with_bytes(json_pack("{so}", "status", ending_of(campaign)), "output",
                                      output->bytes, output->length);
    if (!campaign->outcomes)
        campaign->outcomes = json_array();
    size_t count = json_array_size(campaign->outcomes);
    size_t i = 0;
    while (i < count && !json_equal(outcome, json_array_get(campaign->outcomes, i)))
        i++;
    if (i == count && count < MOST_OUTPUTS)
        json_array_append(campaign->outcomes, outcome);
    json_decref(outcome);
}

static void note_warning(Campaign *campaign) {
    const char *line = strstr(campaign->message, ROLLBACK_PHRASE);
    if (!line || campaign->warning[0])
        return;
    while (line > campaign->message && line[-1] != '\n')
        line--;
    snprintf(campaign->warning, sizeof campaign->warning, "%.*s\n", (int)strcspn(line, "\n"), line);
}

static void run_once(Campaign *campaign, const CampaignPlan *plan, Nanoseconds deadline) {
    char bytes[OUTPUT_BYTES];
    Capture output = {bytes, sizeof bytes, 0};
    Capture message = {campaign->message, sizeof campaign->message, 0};
    Nanoseconds least = monotonic_now() + LEAST_RUN_TIME;
    CommandLine line;
    compose(&line, plan, campaign->runs++);
    Child child = {.path = plan->executable,
                   .arguments = line.words,
                   .input = plan->input,
                   .output = &output,
                   .errors = &message,
                   .abandon = plan->abandon,
                   .deadline = deadline > least ? deadline : least,
                   .may_wind_up = true};
    ChildEnd end = {.status = -1};
    if (!child_run(&child, &end))
        snprintf(message.bytes, message.capacity, "peal: cannot run the program: %s\n",
                 strerror(errno));
    campaign->status = judge(campaign, end);
    note_outcome(campaign, &output);
    note_warning(campaign);
}

static Nanoseconds deadline_after(double seconds) {
    return seconds < INT32_MAX ? monotonic_now() + (Nanoseconds)(seconds * SECOND) : NEVER;
}

void campaign_run(Campaign *campaign, const CampaignPlan *plan) {
    Nanoseconds end = plan->for_each ? NEVER : deadline_after(plan->seconds);
    do
        run_once(campaign, plan, plan->for_each ? deadline_after(plan->seconds) : end);
    while (campaign->status == STATUS_OK && campaign->runs != plan->runs &&
           !plan->abandon->is_set && monotonic_now() < end);
    if (campaign->status == STATUS_OK && campaign->cut_off == campaign->runs &&
        !campaign->settled && plan->more_seconds > 0 && !plan->abandon->is_set)
        run_once(campaign, plan, deadline_after(plan->more_seconds));
}

void campaign_free(Campaign *campaign) {
    json_decref(campaign->outcomes);
}

static const char *verdict_of(const Campaign *campaign) {
    if (campaign->status != STATUS_OK)
        return "the last one reported the above.";
    if (campaign_is_inconclusive(campaign))
        return "inconclusive: no end reached.\nThe program is meant to end. Try a longer --time or "
               "a "
               "smaller case; if it is meant not to, write `forever`.";
    if (campaign->warning[0])
        return "no hazard, and a warning.";
    return campaign->endless == campaign->runs && !campaign->settled
               ? "nothing found, but a process that is meant to end had not: try a longer --time."
               : "nothing found.";
}

void campaign_print(FILE *out, const Campaign *campaign) {
    escape_print(out, campaign->status == STATUS_OK ? campaign->warning : campaign->message);
    if (campaign->status == STATUS_USAGE) {
        fputs("peal: the program could not run to its end under ThreadSanitizer\n", out);
        return;
    }
    fprintf(out, "%" PRIu64 " run%s under the sanitizer%s: %s", campaign->runs,
            plural(campaign->runs), campaign->cut_off ? ", not all to the end" : "",
            verdict_of(campaign));
    if (campaign->status == STATUS_OK && !campaign_is_inconclusive(campaign))
        fputs(" Sampled for races, errors and blocked deadlocks; no proof or liveness: try peal "
              "verify.",
              out);
    fputc('\n', out);
}

/* With no message the list is empty. */
static json_t *list_of(HazardKind kind, const char *message) {
    json_t *list = json_array();
    return *message
               ? json_with_item(list, json_with_text(json_pack("{ss}", "kind", hazard_words[kind]),
                                                     "message", message))
               : list;
}

json_t *campaign_to_json(const Campaign *campaign) {
    HazardKind kind = campaign->status == STATUS_RACE       ? HAZARD_RACE
                      : campaign->status == STATUS_DEADLOCK ? HAZARD_DEADLOCK
                                                            : HAZARD_ERROR;
    return json_pack("{si sb sb sI sI so so so}", "format", JSON_FORMAT, "inconclusive",
                     campaign_is_inconclusive(campaign), "complete",
                     !campaign->cut_off && !campaign->interrupted, "runs",
                     (json_int_t)campaign->runs, "cut_off", (json_int_t)campaign->cut_off,
                     "hazards",
                     list_of(kind, campaign->status == STATUS_OK ? "" : campaign->message),
                     "warnings", list_of(HAZARD_ROLLBACK, campaign->warning), "outcomes",
                     campaign->outcomes ? json_incref(campaign->outcomes) : json_array());
}
