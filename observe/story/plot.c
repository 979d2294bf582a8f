#include "observe/story/plot.h"

#include <stdlib.h>

#include "observe/rollback.h"
#include "observe/schedule/harm.h"
#include "observe/story/culprits.h"
#include "observe/story/teller.h"
#include "runtime/report/describe.h"

enum {
    STEPS_TOLD = 60,
    STEPS_TOLD_OF_VERIFIER = 200, /* whose runs are about as short as can be */
    STEPS_PER_CULPRIT = 4,
    OUTPUTS_TOLD = 6, /* where a race does harm */
    /* So many of the culprits' own steps come before any of another process. */
    DISTANCE_TO_OTHERS = 40,
};

/* ---- The first run: what is to be told ---- */

typedef struct {
    Observer observer;
    const Roster *roster;
    const Sighting *sighting;
    int64_t value;                  /* of the variable that is rolled back, before this step */
    uint64_t update;                /* as in a Teller */
    uint64_t outputs[OUTPUTS_TOLD]; /* a ring of the last steps that wrote any */
    size_t output_count;
} Scout;

static void see(Observer *observer, const Step *step, const Action *action) {
    Scout *scout = container_of(observer, Scout, observer);
    bool rolls_back = scout->sighting->kind == HAZARD_ROLLBACK &&
                      step->number > scout->sighting->steps[0] &&
                      step->number < scout->sighting->steps[1];
    int64_t value = rolls_back ? rollback_value_now(step->run, scout->roster, scout->sighting) : 0;
    if (action->kind == ACTION_OUTPUT)
        scout->outputs[scout->output_count++ % OUTPUTS_TOLD] = step->number;
    else if (action->kind == ACTION_STEP)
        scout->value = value;
    else if (value != scout->value)
        scout->update = step->number + 1;
}

/* A stuck group's cycle is only the others' going round. */
static bool list_key_steps(StepNumbers *steps, const Scout *scout, const Causes *causes,
                           const Verdict *verdict, bool shows_harm) {
    const Sighting *sighting = scout->sighting;
    bool listed = true;
    if (sighting->kind == HAZARD_ERROR || sighting->kind >= HAZARD_RACE)
        listed = ARRAY_PUSH(steps, sighting->steps[0]) && ARRAY_PUSH(steps, sighting->steps[1]);
    if (scout->update)
        listed &= ARRAY_PUSH(steps, scout->update - 1);
    if (shows_harm)
        listed &= causes_add_switches(causes, steps);
    for (size_t i = 0; shows_harm && i < scout->output_count && i < OUTPUTS_TOLD; i++)
        listed &= ARRAY_PUSH(steps, scout->outputs[i]);
    for (uint64_t i = 0; verdict->cycle_start && sighting->kind != HAZARD_STUCK &&
                         i < STEPS_TOLD_OF_VERIFIER && verdict->cycle_start + i <= verdict->steps;
         i++)
        listed &= ARRAY_PUSH(steps, verdict->cycle_start - 1 + i);
    return listed;
}

static int in_order(const void *left, const void *right) {
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

static bool choose(Trial *trial, const Run *run, const Scout *scout, Causes *causes,
                   const Verdict *verdict, bool shows_harm, StepNumbers *chosen) {
    const Sighting *sighting = scout->sighting;
    Culprits culprits =
        sighting->kind < HAZARD_RACE
            ? culprits_find(run, causes->roster, sighting->kind, trial_group(trial, sighting->kind))
            : (Culprits){{sighting->processes[0], sighting->processes[1]}, .count = 2};
    size_t count = culprits.count;
    Topic topic = {.processes = culprits.processes,
                   .process_count = count,
                   .skips_repeats =
                       !verdict->cycle_start && (verdict->polls || sighting->kind == HAZARD_STUCK),
                   .needs_no_others = culprits.is_cycle,
                   .distance_to_others = count ? DISTANCE_TO_OTHERS : 1};
    bool done = list_key_steps(&topic.steps, scout, causes, verdict, shows_harm);
    topic.most = trial_subject(trial)->verifying && !shows_harm
                     ? STEPS_TOLD_OF_VERIFIER + topic.steps.count
                 : shows_harm ? STEPS_TOLD / 2
                              : STEPS_TOLD;
    if (topic.most < count * STEPS_PER_CULPRIT)
        topic.most = count * STEPS_PER_CULPRIT;
    done = done && causes_choose(causes, &topic, chosen);
    free(topic.steps.items);
    if (done && chosen->count)
        qsort(chosen->items, chosen->count, sizeof *chosen->items, in_order);
    return done;
}

static bool shows_harm(const TrialPlan *plan, const Sighting *sighting) {
    return plan->schedule && plan->schedule->to_end && sighting->kind == HAZARD_RACE;
}

static bool look_ahead(Teller *teller, Trial *trial, const TrialPlan *plan, StepNumbers *chosen) {
    Scout scout = {{see, .wants = ACTION(STEP) | ACTION(STEPPED) | ACTION(OUTPUT)},
                   .roster = teller->roster,
                   .sighting = teller->sighting};
    Causes causes;
    Run *run = trial_prepare(trial, plan);
    if (!run)
        return false;
    causes_begin(&causes, run, teller->roster, teller->story->steps);
    run_observe(run, &scout.observer);
    run_note_takers(run);
    const Verdict *verdict = trial_finish(trial);
    bool done =
        !verdict->out_of_memory && !causes.failed &&
        choose(trial, run, &scout, &causes, verdict, shows_harm(plan, teller->sighting), chosen);
    teller->update = scout.update;
    teller->story->cycle_start = verdict->cycle_start;
    teller->story->polls = verdict->polls;
    causes_free(&causes);
    return done;
}

/* ---- The second: the telling ---- */

static void describe_marked_steps(FILE *out, const Run *run, const Story *story) {
    ARRAY_EACH (line, &story->lines) {
        if (!line->marked)
            continue;
        fprintf(out, "  %s at ", line->process);
        describe_line(out, run->bytecode, line->line);
        fprintf(out, " %s\n", line->deed);
        describe_source(out, run->bytecode, line->line);
    }
}

static void describe_hazard(FILE *out, const Teller *teller, const Trial *trial, const Run *run) {
    const Sighting *sighting = teller->sighting;
    if (sighting->kind < HAZARD_RACE) {
        const Group *group = trial_group(trial, sighting->kind);
        if (group)
            group_describe(out, group, sighting->kind, run, teller->roster);
        else
            fputs(peal_run_message(run), out);
        return;
    }
    if (sighting->kind == HAZARD_RACE) {
        describe_heading(out, run, NULL, "data race");
        fprintf(out, "nothing orders these two accesses to %s\n",
                teller->variable ? teller->variable : "one variable");
    } else {
        rollback_describe(out, run, sighting);
    }
    describe_marked_steps(out, run, teller->story);
}

static bool tell(Teller *teller, Trial *trial, const TrialPlan *plan) {
    Run *run = trial_prepare(trial, plan);
    if (!run)
        return false;
    teller_begin(teller, run);
    run_note_takers(run);
    const Verdict *verdict = trial_finish(trial);
    size_t length;
    FILE *out = verdict->out_of_memory || teller->failed
                    ? NULL
                    : open_memstream(&teller->story->message, &length);
    if (!out)
        return false;
    describe_hazard(out, teller, trial, run);
    if (shows_harm(plan, teller->sighting))
        harm_describe(out, trial, verdict);
    return fclose(out) == 0;
}

bool story_tell(Story *story, Trial *trial, const TrialPlan *plan, const Sighting *sighting,
                uint64_t steps) {
    Sighting kept = *sighting; /* it may be part of the trial's last verdict */
    StepNumbers chosen = {0};
    Teller teller = {story, trial_roster(trial), &kept,
                     .chosen = trial_subject(trial)->tells_all ? NULL : &chosen};
    *story = (Story){.steps = steps};
    bool told = look_ahead(&teller, trial, plan, &chosen) && tell(&teller, trial, plan);
    teller_free(&teller);
    free(chosen.items);
    return told;
}
