#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "base/escape.h"
#include "cli/cli.h"
#include "cli/console.h"
#include "cli/edited.h"
#include "cli/hazards.h"
#include "cli/source.h"
#include "observe/schedule/refit.h"
#include "observe/story/plot.h"
#include "observe/trace/trace.h"

/* Of a run that is known to go on without end or hazard, so much more is shown than was saved. */
enum { EXTRA_STEPS_SHOWN = 200 };

typedef struct {
    const Settings *settings;
    const ScheduleFile *file;
    const Refit *refit; /* or NULL if the program is the saved one */
} Replay;

static Status out_of_memory(void) {
    fputs("peal: out of memory while replaying\n", stderr);
    return STATUS_USAGE;
}

/* The trace marks an error, or a deadlock that ends the run, by itself. */
static void mark_hazard(Trace *trace, const Trial *trial, const Verdict *verdict,
                        const Sighting *sighting) {
    static const char *const notes[HAZARD_KINDS][2] = {
        [HAZARD_RACE] = {"data race: the first access", "data race: the second access"},
        [HAZARD_ROLLBACK] = {"the backup is taken", "the backup rolls an update back"},
    };
    if (sighting->kind == HAZARD_STUCK || sighting->kind == HAZARD_STARVATION || verdict->polls)
        trace_mark_wait(trace, roster_process(trial_roster(trial), sighting->processes[0]),
                        (verdict->cycle_start ? verdict->cycle_start : verdict->steps) - 1,
                        sighting->kind == HAZARD_STARVATION ? "starvation, from here on"
                                                            : "deadlock, from here on");
    if (verdict->cycle_start && sighting->kind != HAZARD_STUCK)
        trace_mark(trace, verdict->cycle_start - 1,
                   sighting->kind == HAZARD_LIVELOCK ? "livelock: the rest can repeat for ever"
                                                     : "the rest can repeat for ever");
    for (int i = 0; i < 2 && notes[sighting->kind][i]; i++)
        trace_mark(trace, sighting->steps[i], notes[sighting->kind][i]);
}

/* The hazard that is wanted, or else the worst that the run showed, or NULL. */
static const Sighting *choose_sighting(const Sightings *sightings, uint64_t wanted) {
    const Sighting *chosen = sightings_find(sightings, wanted);
    return chosen ? chosen : sightings_worst(sightings);
}

static Status tell(Trial *trial, const TrialPlan *plan, const Sighting *sighting, uint64_t steps) {
    Status status = status_of_hazard(sighting->kind);
    Story story;
    if (story_tell(&story, trial, plan, sighting, steps)) {
        fprintf(stderr, "%sHow it happened:\n", story.message);
        story_print(stderr, &story);
    } else {
        status = out_of_memory();
    }
    story_free(&story);
    return status;
}

/* ---- What came of it ---- */

static void warn_of_staleness(const Replay *replay) {
    fprintf(stderr, "peal: warning: %s no longer leads to the %s that it recorded\n",
            escaped(replay->settings->files[0]).text, hazard_words[replay->file->kind]);
}

static void print_fit(const Refit *refit, const char *name) {
    if (refit->fitted == refit->turn_count)
        fprintf(stderr, "The schedule fits %s to its end", name);
    else
        fprintf(stderr, "The schedule fits %s for %zu of its %zu turns", name, refit->fitted,
                refit->turn_count);
    if (refit->rounds > 1)
        fprintf(stderr, ", with its cycle taken %" PRIu64 " times", refit->rounds);
    fputs(refit->fitted == refit->turn_count ? ".\n" : ". The rest were taken where possible.\n",
          stderr);
}

static void print_sequel(const Replay *replay, const Sighting *sighting) {
    const Refit *refit = replay->refit;
    HazardKind kind = replay->file->kind;
    const char *hazard = hazard_words[kind == HAZARD_STUCK ? HAZARD_DEADLOCK : kind];
    if (refit->is_stale)
        warn_of_staleness(replay);
    print_fit(refit, escaped(source_name(replay->settings->source)).text);
    if (refit->is_same)
        fprintf(stderr, "The recorded %s shows again:\n", hazard);
    else if (sighting)
        fprintf(stderr, "The recorded %s does not show, but this does:\n", hazard);
    else
        fprintf(stderr, "The recorded %s does not show%s.\n", hazard,
                refit->finished ? ", and the run ends" : "");
}

/* For a run that showed nothing graver than a warning, and was not stopped at the saved one. */
static Status print_doubt(const Replay *replay, const Verdict *verdict) {
    bool finished = replay->refit ? replay->refit->finished : verdict->finished;
    if (!finished)
        fprintf(stderr,
                "inconclusive: the run did not end, and was cut off. Its first %" PRIu64
                " steps were shown.\n",
                verdict->steps);
    if (replay->refit)
        fputs("One schedule is no proof: peal stress tries many, and peal verify all.\n", stderr);
    return finished ? STATUS_OK : STATUS_INCOMPLETE;
}

static Status conclude(Trial *trial, const Replay *replay, const TrialPlan *plan,
                       const Verdict *verdict, const Sighting *sighting) {
    bool is_same =
        replay->refit ? replay->refit->is_same : sighting && sighting->id == plan->target;
    if (replay->refit)
        print_sequel(replay, sighting);
    else if (!is_same)
        warn_of_staleness(replay);
    Status status = sighting ? tell(trial, plan, sighting, verdict->steps) : STATUS_OK;
    return status != STATUS_OK || is_same ? status : print_doubt(replay, verdict);
}

/* ---- Replaying ---- */

/* The first run shows the program's output and finds the hazard. A second, silent one tells it. */
static Status perform(Trial *trial, const Replay *replay, TrialPlan silent) {
    const Settings *settings = replay->settings;
    TrialPlan aloud = silent;
    aloud.output = stdout;
    aloud.log = stderr;
    PealRun *run = trial_prepare(trial, &aloud);
    Trace *trace = run && settings->trace ? trace_new(run) : NULL;
    const Verdict *verdict = run && (trace || !settings->trace) ? trial_finish(trial) : NULL;
    if (!verdict || verdict->out_of_memory) {
        trace_free(trace);
        return out_of_memory();
    }
    const Sighting *sighting = choose_sighting(&verdict->sightings, silent.target);
    if (trace && sighting)
        mark_hazard(trace, trial, verdict, sighting);
    bool traced = !trace || trace_write(trace, settings->trace);
    if (!traced)
        fprintf(stderr, "peal: cannot write the trace to %s: %s\n", escaped(settings->trace).text,
                strerror(errno));
    trace_free(trace);
    bool written = fflush(stdout) == 0 && !ferror(stdout);
    if (!written)
        fprintf(stderr, "peal: cannot write the output: %s\n", strerror(errno));
    console_begin_report(verdict->is_mid_line);
    Status status = conclude(trial, replay, &silent, verdict, sighting);
    return traced && written ? status : STATUS_USAGE;
}

static Status follow(const Replay *replay, const Subject *subject, TrialPlan plan) {
    const char *trace = replay->settings->trace;
    if (trace && would_overwrite_unit(trace, subject->program))
        return STATUS_USAGE;
    Trial *trial = trial_new(subject);
    Status status = trial ? perform(trial, replay, plan) : out_of_memory();
    trial_free(trial);
    return status;
}

static Status follow_saved(const ScheduleFile *file, const Settings *settings) {
    return follow(&(Replay){settings, file, NULL}, &file->subject,
                  (TrialPlan){.schedule = &file->schedule, .target = file->hazard});
}

static Status follow_edited(const ScheduleFile *file, const Settings *settings) {
    PealProgram *edited;
    Status status = edited_compile(file, settings, &edited);
    if (status != STATUS_OK)
        return status;
    Refit refit;
    if (refit_make(&refit, file, edited)) {
        TrialPlan plan = {.schedule = &refit.schedule, .target = refit.target};
        if (!refit.finished && !refit.target)
            plan.give_up = refit.steps + EXTRA_STEPS_SHOWN;
        status = follow(&(Replay){settings, file, &refit}, &refit.subject, plan);
    } else {
        status = out_of_memory();
    }
    refit_free(&refit);
    peal_program_free(edited);
    return status;
}

static Status compile_and_perform(ScheduleFile *file, const Settings *settings) {
    PealProgram *program = schedule_file_compile(file);
    Status status = STATUS_COMPILE_ERROR;
    if (!program)
        return out_of_memory();
    if (peal_program_is_valid(program)) {
        file->subject.program = program;
        file->subject.tells_all = settings->search.full;
        status = (settings->source ? follow_edited : follow_saved)(file, settings);
    } else {
        fprintf(stderr, "peal: the program in %s does not compile:\n",
                escaped(settings->files[0]).text);
        peal_print_diagnostics(program, stderr, console_has_colour());
    }
    peal_program_free(program);
    return status;
}

static bool files_clash(const Settings *settings) {
    const char *path = settings->files[0], *source = settings->source;
    if (source && strcmp(source, "-") == 0 && strcmp(path, "-") == 0) {
        fputs("peal: standard input cannot hold both the schedule and the program\n", stderr);
        return true;
    }
    return settings->trace && (would_overwrite(settings->trace, path) ||
                               (source && would_overwrite(settings->trace, source)));
}

static Status replay(const Settings *settings) {
    const char *path = settings->files[0];
    JsonOperand operand;
    if (files_clash(settings) || !json_operand_open(&operand, path))
        return STATUS_USAGE;
    ScheduleFile file = {0};
    JsonReader reader = {0};
    schedule_file_read(&file, operand.in, &reader);
    const char *problem = json_operand_close(&operand, reader.problem);
    if (*problem)
        fprintf(stderr, "peal: cannot replay %s: %s\n", escaped(path).text, escaped(problem).text);
    Status status = *problem ? STATUS_USAGE : compile_and_perform(&file, settings);
    schedule_file_free(&file);
    return status;
}

const Command replay_command = {"replay", "FILE", "run a saved schedule again, and tell its story",
                                FLAGS_REPLAY, replay};
