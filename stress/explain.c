#include <inttypes.h>
#include <string.h>

#include "observe/schedule/shrink.h"
#include "observe/story/plot.h"
#include "stress/hunt.h"

enum { MOST_EXPLAINED = 8, LONGEST_INPUT_QUOTED = 200 };

static void quote_word(FILE *out, const char *word) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./,:@";
    const char *quote = word[strspn(word, plain)] ? "'" : "";
    fputs(quote, out);
    for (; *word; word++)
        fprintf(out, *word == '\'' ? "'\\''" : "%c", *word);
    fputs(quote, out);
}

static void quote_path(FILE *out, const char *path) {
    fputs(path[0] == '-' && path[1] ? " ./" : " ", out);
    quote_word(out, path);
}

static void quote_surroundings(FILE *out, const PealSurroundings *surroundings) {
    for (size_t i = 0; i < surroundings->definition_count; i++) {
        fputs(" -D ", out);
        quote_word(out, surroundings->definitions[i].name);
        fputc('=', out);
        quote_word(out, surroundings->definitions[i].value);
    }
    for (size_t i = 0; i < surroundings->folder_count; i++) {
        fputs(" -I", out);
        quote_path(out, surroundings->folders[i]);
    }
}

static void quote_input(FILE *out, Text input) {
    fputs("printf '", out);
    for (size_t i = 0; i < input.length; i++) {
        unsigned char byte = (unsigned char)input.bytes[i];
        bool is_plain = byte >= ' ' && byte <= '~' && !strchr(i ? "'\\%" : "'\\%-", byte);
        fprintf(out, byte == '\n' ? "\\n" : is_plain ? "%c" : "\\%03o", byte);
    }
    fputs("' | ", out);
}

/* A plain run shows what ends it. The rest takes a search of the one seed. */
static void print_command(FILE *out, const Subject *subject, const Finding *finding) {
    if (finding->kind <= HAZARD_DEADLOCK && !subject->any_timing && !finding->story.polls) {
        fprintf(out, "peal run --seed %" PRIu64, finding->seed);
    } else {
        fprintf(out, "peal stress --seeds %" PRIu64 "..%" PRIu64 "%s", finding->seed, finding->seed,
                subject->allow_races ? " --allow-races" : "");
        fputs(subject->any_timing ? " --any-timing" : "", out);
        if (subject->max_steps != DEFAULT_MAX_STEPS)
            fprintf(out, " --max-steps %" PRIu64, subject->max_steps);
    }
    subject_print_language(out, &subject->language);
}

static bool give_command(const Subject *subject, const Invocation *invocation, Finding *finding) {
    size_t length;
    bool quotes_input = subject->input.length <= LONGEST_INPUT_QUOTED;
    FILE *out = open_memstream(&finding->command, &length);
    if (!out)
        return false;
    if (subject->program->reads && quotes_input)
        quote_input(out, subject->input);
    print_command(out, subject, finding);
    quote_surroundings(out, invocation->surroundings);
    fputs(invocation->limits, out);
    quote_path(out, invocation->path);
    if (strcmp(invocation->path, "-") == 0)
        fputs("  # with the program on standard input", out);
    else if (!quotes_input)
        fputs("  # with the same input", out);
    return fclose(out) == 0;
}

static bool tell(Trial *trial, Finding *finding) {
    TrialPlan plan = {.schedule = &finding->schedule, .target = finding->id};
    bool does_harm = finding->kind == HAZARD_RACE &&
                     shrink_to_harm(trial, finding->id, finding->seed, &finding->schedule);
    if (!does_harm &&
        !shrink(trial, &(TrialPlan){finding->seed, .target = finding->id}, &finding->schedule))
        return false;
    const Verdict *verdict = trial_run(trial, &plan);
    const Sighting *sighting = sightings_find(&verdict->sightings, finding->id);
    return sighting && story_tell(&finding->story, trial, &plan, sighting, verdict->steps);
}

static bool explain(const Subject *subject, Finding *finding) {
    Subject allowed = finding_subject(finding, subject);
    Trial *trial = trial_new(&allowed);
    bool told = trial && tell(trial, finding);
    trial_free(trial);
    return told;
}

/* The first of each kind is always told, so that a flood of one does not hide another. */
bool hunt_explain(const Subject *subject, const Invocation *invocation, Report *report) {
    bool explained = true;
    for (size_t i = 0; explained && i < report->findings.count; i++) {
        Finding *finding = &report->findings.items[i];
        if (i < MOST_EXPLAINED || finding[-1].kind != finding->kind)
            explained = explain(subject, finding) && give_command(subject, invocation, finding);
    }
    return explained;
}
