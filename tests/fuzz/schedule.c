/* Any bytes are either refused with a reason, or are a schedule that can be followed and told. */
#include "harness.h"
#include "observe/schedule/schedule_file.h"
#include "observe/story/plot.h"

/* A file may ask for any amount of work, which is no fault but would slow the search. */
enum { MOST_STEPS = 300, MOST_PROCESSES = 100, MOST_MEMORY = 1 << 20 };

static int64_t at_most(int64_t asked, int64_t most) {
    return asked > 0 && asked < most ? asked : most;
}

static void follow(ScheduleFile *file) {
    Subject *subject = &file->subject;
    subject->max_steps = (uint64_t)at_most((int64_t)subject->max_steps, MOST_STEPS);
    subject->max_processes = at_most(subject->max_processes, MOST_PROCESSES);
    subject->max_memory = at_most(subject->max_memory, MOST_MEMORY);
    TrialPlan plan = {.schedule = &file->schedule, .target = file->hazard};
    Trial *trial = trial_new(subject);
    const Verdict *verdict = trial ? trial_run(trial, &plan) : NULL;
    if (verdict && !verdict->out_of_memory && verdict->sightings.count > 0) {
        Story story;
        story_tell(&story, trial, &plan, &verdict->sightings.items[0], verdict->steps);
        story_free(&story);
    }
    trial_free(trial);
}

static void compile_and_follow(ScheduleFile *file) {
    PealProgram *program = schedule_file_compile(file);
    REQUIRE(program);
    file->subject.program = program;
    if (peal_program_is_valid(program))
        follow(file);
    peal_program_free(program);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    FILE *in = fmemopen((void *)data, size, "r");
    REQUIRE(in);
    ScheduleFile file = {0};
    JsonReader reader = {0};
    if (schedule_file_read(&file, in, &reader))
        compile_and_follow(&file);
    else
        REQUIRE(reader.problem[0]);
    schedule_file_free(&file);
    fclose(in);
    return 0;
}
