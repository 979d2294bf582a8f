#include "stress/story.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/describe.h"
#include "runtime/observer.h"
#include "stress/changes.h"
#include "stress/decode.h"
#include "stress/narrate.h"

enum { STEPS_TOLD = 80, STEPS_TOLD_IN_DETAIL = 200, WAKES_NAMED = 3, WIDEST_NAME = 28 };

typedef struct {
    Observer observer;
    Story *story;
    const Trial *trial;
    const Roster *roster;
    const Sighting *sighting;
    StoryLine line; /* of this step, */
    FILE *deed;     /* whose deed is being written, if it is told */
    size_t length;
    size_t woken;
    const Instruction *at;
    bool in_detail; /* with the variables that each step changed */
    Changes changes;
    char *variable; /* that the race is on */
    bool failed;
} Teller;

static char *name_of(const Run *run, const Roster *roster, const Process *process) {
    char *name = NULL;
    size_t length;
    FILE *out = open_memstream(&name, &length);
    if (!out)
        return NULL;
    narrate_name(out, run, process, roster_number(roster, process));
    fclose(out);
    return name;
}

static char *variable_of(const Run *run, const Process *process) {
    char *name = NULL;
    size_t length;
    FILE *out = open_memstream(&name, &length);
    if (!out)
        return NULL;
    describe_address(out, run, process, decode_address(run, process));
    fclose(out);
    return name;
}

static void before(Observer *observer, Run *run, Process *process) {
    Teller *teller = container_of(observer, Teller, observer);
    const Sighting *sighting = teller->sighting;
    bool marked = run->steps == sighting->steps[0] || run->steps == sighting->steps[1];
    if (!marked && run->steps < teller->story->first_told)
        return;
    if (sighting->kind == HAZARD_RACE && run->steps == sighting->steps[1])
        teller->variable = variable_of(run, process);
    teller->line = (StoryLine){run->steps, decode_site(run, process)->line,
                               marked && sighting->kind >= HAZARD_RACE,
                               name_of(run, teller->roster, process), NULL};
    teller->deed = open_memstream(&teller->line.deed, &teller->length);
    teller->woken = 0;
    teller->at = process->pc;
    if (teller->deed) {
        narrate_deed(teller->deed, run, process);
        teller->failed |= teller->in_detail && !changes_before(&teller->changes, run, process);
    } else {
        teller->failed = true;
        free(teller->line.process);
    }
}

static void woke(Observer *observer, Run *run, Process *waker, Process *woken) {
    Teller *teller = container_of(observer, Teller, observer);
    if (!teller->deed || teller->at->op == OP_COEND || woken == waker ||
        ++teller->woken > WAKES_NAMED)
        return;
    fputs(teller->woken == 1 ? ", wakes " : ", ", teller->deed);
    narrate_name(teller->deed, run, woken, roster_number(teller->roster, woken));
}

static bool has_blocked(const Process *process) {
    WaitState state = process->waiter.state;
    if (state == WAIT_EVENT) /* the last to arrive goes on */
        return event_at(process)->batches != NULL;
    return state != WAIT_NONE && state != WAIT_FINISHED && state != WAIT_COEND;
}

static void after(Observer *observer, Run *run, Process *process) {
    Teller *teller = container_of(observer, Teller, observer);
    FILE *deed = teller->deed;
    if (!deed)
        return;
    if (teller->at->op == OP_RANDOM && teller->at->k > 1)
        fprintf(deed, " (%" PRIu32 ")", trial_last_choice(teller->trial));
    if (teller->woken > WAKES_NAMED)
        fprintf(deed, " and %zu more", teller->woken - WAKES_NAMED);
    if (has_blocked(process))
        fputs(", and blocks", deed);
    if (teller->in_detail && !teller->failed)
        changes_print(deed, &teller->changes, run, process, ftell(deed) ? "; " : "sets ");
    if (teller->sighting->kind == HAZARD_ERROR && run->steps == teller->sighting->steps[1]) {
        fputs(ftell(deed) ? ", and fails" : "fails", deed);
        teller->line.marked = true;
    }
    fclose(deed);
    teller->deed = NULL;
    teller->failed |= !teller->line.process || !teller->line.deed;
    if (!teller->failed && teller->length) {
        if (ARRAY_PUSH(&teller->story->lines, teller->line))
            return;
        teller->failed = true;
    }
    free(teller->line.process);
    free(teller->line.deed);
}

static void describe_marked_steps(FILE *out, const Run *run, const Story *story) {
    ARRAY_EACH (line, &story->lines) {
        if (!line->marked)
            continue;
        fprintf(out, "  %s at %s:%" PRId32 " %s\n", line->process, run->bytecode->file_name,
                line->line, line->deed);
        describe_source(out, run->bytecode, line->line);
    }
}

static void describe_hazard(FILE *out, const Teller *teller, const Trial *trial, const Run *run) {
    const Sighting *sighting = teller->sighting;
    if (sighting->kind < HAZARD_RACE) {
        trial_describe_end(trial, sighting->kind, out);
        return;
    }
    if (sighting->kind == HAZARD_RACE) {
        describe_heading(out, run, NULL, "data race");
        fprintf(out, "nothing orders these two accesses to %s\n",
                teller->variable ? teller->variable : "one variable");
    } else {
        describe_heading(out, run, NULL, "warning");
        fputs("the automatic backup at a blocked nested call rolled back an update: ", out);
        describe_address(out, run, run->main, &run->globals[sighting->slot]);
        fprintf(out, " went from %" PRId64 " back to %" PRId64 "\n", sighting->values[0],
                sighting->values[1]);
    }
    describe_marked_steps(out, run, teller->story);
}

bool story_tell(Story *story, Trial *trial, const TrialPlan *plan, const Sighting *sighting,
                uint64_t steps) {
    Sighting kept = *sighting; /* it may be part of the trial's last verdict */
    Teller teller = {{.before = before, .woke = woke, .after = after},
                     story,
                     trial,
                     trial_roster(trial),
                     .sighting = &kept,
                     .in_detail = trial_subject(trial)->verifying};
    uint64_t told = teller.in_detail ? STEPS_TOLD_IN_DETAIL : STEPS_TOLD;
    *story = (Story){.steps = steps, .first_told = steps > told ? steps - told : 0};
    Run *run = trial_prepare(trial, plan);
    if (!run)
        return false;
    run_observe(run, &teller.observer);
    const Verdict *verdict = trial_finish(trial);
    bool ran = !verdict->out_of_memory && !teller.failed;
    story->cycle_start = verdict->cycle_start;
    size_t length;
    FILE *out = ran ? open_memstream(&story->message, &length) : NULL;
    if (out) {
        describe_hazard(out, &teller, trial, run);
        fclose(out);
    }
    free(teller.variable);
    changes_free(&teller.changes);
    return story->message != NULL;
}

static int widest_name(const Story *story) {
    size_t widest = 0;
    ARRAY_EACH (line, &story->lines)
        if (strlen(line->process) > widest && strlen(line->process) <= WIDEST_NAME)
            widest = strlen(line->process);
    return (int)widest;
}

void story_print(FILE *out, const Story *story) {
    int width = widest_name(story);
    const char *runner = "";
    uint64_t untold = 0; /* the first step that no line has accounted for */
    bool before_cycle = story->cycle_start;
    ARRAY_EACH (line, &story->lines) {
        if (before_cycle && line->step + 1 >= story->cycle_start) {
            fputs("  and then, over and over:\n", out);
            before_cycle = false;
            runner = "";
        }
        uint64_t resumed = line->step < story->first_told ? line->step : story->first_told;
        if (resumed > untold) {
            fprintf(out, "    ... %" PRIu64 " steps left out\n", resumed - untold);
            runner = "";
        }
        fprintf(out, "  %c %-*s  line %-3" PRId32 " %s\n", line->marked ? '>' : ' ', width,
                strcmp(runner, line->process) == 0 ? "" : line->process, line->line, line->deed);
        runner = line->process;
        untold = line->step + 1;
    }
    if (before_cycle)
        fputs("  and then a loop that does nothing that others can see, over and over\n", out);
}

void story_free(Story *story) {
    ARRAY_EACH (line, &story->lines) {
        free(line->process);
        free(line->deed);
    }
    free(story->lines.items);
    free(story->message);
    *story = (Story){0};
}
