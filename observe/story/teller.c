#include "observe/story/teller.h"

#include <stdlib.h>
#include <string.h>

#include "observe/words.h"
#include "runtime/core/operation.h"
#include "runtime/core/owner.h"
#include "runtime/report/describe.h"
#include "runtime/report/value.h"
#include "sync/objects.h"
#include "sync/team.h"

enum { WAKES_NAMED = 3, LONGEST_ROLLBACK = 100 };

static void name(const Teller *teller, FILE *out, const Run *run, const Process *process) {
    words_for_process(out, run, process, roster_number(teller->roster, process));
}

static void open_line(Teller *teller, Draft *draft, const Step *step, const Process *process) {
    SourceLine line = site_line(process_site(step->run, process));
    draft->line = (StoryLine){step->number, .line = line};
    if (line.file != MAIN_FILE)
        teller->failed |= !(draft->line.file = strdup(step->run->bytecode->files[line.file].name));
    FILE *out = open_memstream(&draft->line.process, &draft->length);
    if (out) {
        name(teller, out, step->run, process);
        fclose(out);
    }
    draft->deed = open_memstream(&draft->line.deed, &draft->length);
    if (!draft->deed)
        story_line_free(&draft->line);
    teller->failed |= !draft->deed;
}

/* One with no deed is dropped. */
static void close_line(Teller *teller, Draft *draft) {
    if (!draft->deed)
        return;
    fclose(draft->deed);
    draft->deed = NULL;
    teller->failed |= !draft->line.process || !draft->line.deed;
    if (!teller->failed && draft->length) {
        if (ARRAY_PUSH(&teller->story->lines, draft->line))
            return;
        teller->failed = true;
    }
    story_line_free(&draft->line);
}

static void name_variable(Teller *teller, const Step *step) {
    const Sighting *race = teller->sighting;
    if (race->kind != HAZARD_RACE || step->number != race->steps[1] || step->part != race->part)
        return;
    size_t length;
    FILE *out = open_memstream(&teller->variable, &length);
    if (!out)
        return;
    describe_address(out, step->run, step->process, step->operation.object);
    fclose(out);
}

static bool is_chosen(Teller *teller, uint64_t step) {
    const StepNumbers *chosen = teller->chosen;
    while (chosen && teller->next < chosen->count && chosen->items[teller->next] < step)
        teller->next++;
    return !chosen || (teller->next < chosen->count && chosen->items[teller->next] == step);
}

static bool is_marked(const Teller *teller, uint64_t step) {
    const Sighting *sighting = teller->sighting;
    if (sighting->kind == HAZARD_ROLLBACK)
        return step == sighting->steps[0] || step + 1 == teller->update;
    bool has_steps = sighting->kind == HAZARD_RACE || sighting->kind == HAZARD_ERROR;
    return has_steps && (step == sighting->steps[0] || step == sighting->steps[1]);
}

static void begin_step(Teller *teller, const Step *step) {
    uint32_t number = roster_number(teller->roster, step->process);
    teller->failed |= !ARRAY_RESERVE(&teller->skipped, (size_t)number + 1);
    if (teller->failed)
        return;
    uint64_t *skipped = &teller->skipped.items[number];
    if (!is_chosen(teller, step->number)) {
        teller->story->first_told = step->number + 1;
        teller->story->untold += step->operation.verb && step->operation.verb != &verb_end;
        *skipped += *skipped && step->operation.verb;
        return;
    }
    open_line(teller, &teller->step, step, step->process);
    teller->step.line.marked = is_marked(teller, step->number);
    teller->step.line.skipped = *skipped ? *skipped - 1 : 0;
    teller->woken = 0;
    teller->failed |= !changes_before(&teller->changes, step->run, step->process);
}

static void tell_wake(Teller *teller, const Step *step, const Process *woken) {
    if (woken == step->process || ++teller->woken > WAKES_NAMED)
        return;
    fputs(teller->woken == 1 ? ", wakes " : ", ", teller->step.deed);
    name(teller, teller->step.deed, step->run, woken);
}

/* It is the doing of the process whose backup it is, whoever hands that one its monitors. */
static void tell_rollback(Teller *teller, const Step *step, const Action *action) {
    Draft *draft = &teller->rollback;
    const Process *process = process_of(action->process);
    bool is_first = !draft->deed;
    if (is_first)
        open_line(teller, draft, step, process);
    if (!draft->deed || ftell(draft->deed) > LONGEST_ROLLBACK)
        return;
    draft->line.marked |=
        teller->sighting->kind == HAZARD_ROLLBACK && step->number == teller->sighting->steps[1];
    fputs(is_first ? "gets its monitors back, and its backup writes " : ", ", draft->deed);
    describe_address(draft->deed, step->run, process, action->object);
    fputs(" := ", draft->deed);
    describe_scalar(draft->deed, scalar_type_at(step->run, process, action->object), action->value);
}

/* What changes after a racing access would only draw the eye from it. */
static void end_step(Teller *teller, const Step *step) {
    Draft *draft = &teller->step;
    HazardKind marked_as = draft->line.marked ? teller->sighting->kind : HAZARD_KINDS;
    size_t lines = teller->story->lines.count;
    if (teller->woken > WAKES_NAMED)
        fprintf(draft->deed, " and %zu more", teller->woken - WAKES_NAMED);
    if (kind_of_wait[step->process->waiter.state] && step->operation.verb != &verb_start)
        fputs(", and blocks", draft->deed);
    if (!teller->failed && marked_as != HAZARD_RACE)
        changes_print(draft->deed, &teller->changes, step->run, step->process,
                      ftell(draft->deed) ? "; then " : "sets ");
    if (marked_as == HAZARD_ERROR)
        fputs(ftell(draft->deed) ? ", and fails" : "fails", draft->deed);
    close_line(teller, draft);
    if (teller->story->lines.count > lines)
        teller->skipped.items[roster_number(teller->roster, step->process)] = 1;
    close_line(teller, &teller->rollback);
}

static void see(Observer *observer, const Step *step, const Action *action) {
    Teller *teller = container_of(observer, Teller, observer);
    if (action->kind == ACTION_STEP)
        begin_step(teller, step);
    if (!teller->step.deed)
        return;
    if (action->kind == ACTION_STEP || action->kind == ACTION_PART)
        name_variable(teller, step);
    words_add(teller->step.deed, step, action);
    if ((action->kind == ACTION_WRITE || action->kind == ACTION_ROLL_BACK) && !teller->failed)
        changes_expect(&teller->changes, step->run, step->process, action->object, action->value);
    if (action->kind == ACTION_WAKE)
        tell_wake(teller, step, process_of(action->process));
    else if (action->kind == ACTION_ROLL_BACK)
        tell_rollback(teller, step, action);
    else if (action->kind == ACTION_STEPPED)
        end_step(teller, step);
}

void teller_begin(Teller *teller, Run *run) {
    teller->observer = (Observer){see, .wants = ACTIONS_WITH_WORDS | ACTION(WRITE) |
                                                ACTION(ROLL_BACK) | ACTION(WAKE)};
    run_observe(run, &teller->observer);
}

void teller_free(Teller *teller) {
    free(teller->variable);
    free(teller->skipped.items);
    changes_free(&teller->changes);
}
