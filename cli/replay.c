#include <errno.h>
#include <string.h>

#include "cli/cli.h"
#include "cli/console.h"
#include "cli/hazards.h"
#include "stress/refine.h"
#include "stress/schedule_file.h"
#include "stress/story.h"
#include "stress/trace.h"

static Status out_of_memory(void) {
    fputs("peal: out of memory while replaying\n", stderr);
    return STATUS_USAGE;
}

/* The trace marks an error or a deadlock by itself. */
static void mark_hazard(Trace *trace, const Trial *trial, const Verdict *verdict,
                        const Sighting *sighting) {
    static const char *const notes[HAZARD_KINDS][2] = {
        [HAZARD_RACE] = {"data race: the first access", "data race: the second access"},
        [HAZARD_ROLLBACK] = {"the backup is taken", "the backup rolls an update back"},
    };
    if (sighting->kind == HAZARD_STUCK || sighting->kind == HAZARD_STARVATION)
        trace_mark_wait(trace, roster_process(trial_roster(trial), sighting->processes[0]),
                        sighting->kind == HAZARD_STUCK ? "deadlock, from here on"
                                                       : "starvation, from here on");
    if (verdict->cycle_start && sighting->kind != HAZARD_STUCK)
        trace_mark(trace, verdict->cycle_start - 1,
                   sighting->kind == HAZARD_LIVELOCK ? "livelock: the rest can repeat for ever"
                                                     : "the rest can repeat for ever");
    for (int i = 0; i < 2 && notes[sighting->kind][i]; i++)
        trace_mark(trace, sighting->steps[i], notes[sighting->kind][i]);
}

/* The hazard that the file names, or else the worst that the run showed, or NULL. */
static const Sighting *choose_sighting(const Sightings *sightings, uint64_t wanted) {
    const Sighting *chosen = sightings_find(sightings, wanted);
    if (chosen)
        return chosen;
    for (size_t i = 0; i < sightings->count; i++)
        if (!chosen || sightings->items[i].kind < chosen->kind)
            chosen = &sightings->items[i];
    return chosen;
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

/* The first run shows the program's output and finds the hazard. A second, silent one tells it. */
static Status perform(Trial *trial, const ScheduleFile *file, const Settings *settings) {
    TrialPlan silent = {.schedule = &file->schedule, .target = file->hazard};
    TrialPlan aloud = {0, silent.schedule, .target = silent.target, .output = stdout,
                       .log = stderr};
    PealRun *run = trial_prepare(trial, &aloud);
    Trace *trace = run && settings->trace ? trace_new(run) : NULL;
    const Verdict *verdict = run && (trace || !settings->trace) ? trial_finish(trial) : NULL;
    if (!verdict || verdict->out_of_memory) {
        trace_free(trace);
        return out_of_memory();
    }
    const Sighting *sighting = choose_sighting(&verdict->sightings, file->hazard);
    if (trace && sighting)
        mark_hazard(trace, trial, verdict, sighting);
    bool traced = !trace || trace_write(trace, settings->trace);
    if (!traced)
        fprintf(stderr, "peal: cannot write the trace to %s: %s\n", settings->trace,
                strerror(errno));
    trace_free(trace);
    bool written = fflush(stdout) == 0 && !ferror(stdout);
    if (!written)
        fprintf(stderr, "peal: cannot write the output: %s\n", strerror(errno));
    if (!sighting || sighting->id != file->hazard)
        fprintf(stderr, "peal: warning: %s no longer leads to the %s that it recorded\n",
                settings->files[0], hazard_words[file->kind]);
    Status status = sighting ? tell(trial, &silent, sighting, verdict->steps) : STATUS_OK;
    return traced && written ? status : STATUS_USAGE;
}

static Status compile_and_perform(ScheduleFile *file, const Settings *settings) {
    PealProgram *program = peal_compile(file->name.bytes, file->source.bytes, file->source.length,
                                        &file->subject.language);
    Status status = STATUS_COMPILE_ERROR;
    if (!program)
        return out_of_memory();
    if (peal_program_is_valid(program)) {
        if (file->subject.verifying)
            refine_for_verifying(program);
        file->subject.program = program;
        Trial *trial = trial_new(&file->subject);
        status = trial ? perform(trial, file, settings) : out_of_memory();
        trial_free(trial);
    } else {
        fprintf(stderr, "peal: the program in %s does not compile:\n", settings->files[0]);
        peal_print_diagnostics(program, stderr, console_has_colour());
    }
    peal_program_free(program);
    return status;
}

static Status replay(const Settings *settings) {
    const char *path = settings->files[0];
    FILE *in =
        settings->trace && would_overwrite(settings->trace, path) ? NULL : open_operand(path);
    if (!in)
        return STATUS_USAGE;
    ScheduleFile file = {0};
    JsonReader reader = {0};
    Status status = STATUS_USAGE;
    if (schedule_file_read(&file, in, &reader))
        status = compile_and_perform(&file, settings);
    else
        fprintf(stderr, "peal: cannot replay %s: %s\n", path, reader.problem);
    fclose(in);
    schedule_file_free(&file);
    return status;
}

const Command replay_command = {"replay", "FILE", "run a saved schedule again, and tell its story",
                                FLAGS_REPLAY, replay};
