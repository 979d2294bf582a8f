#include "verify/witness.h"

#include <stdlib.h>
#include <string.h>

#include "observe/schedule/shrink.h"
#include "observe/story/plot.h"
#include "verify/tree.h"

enum {
    WORK_PER_STEP = 1024, /* more than any step counts for against Subject.max_steps */
    MOST_WORK_SHORTENED = 50000,
};

/* The moves are made twice. Only afterwards is it known that a step was tried and given up, so the
 * first time just notes those, and the second writes the others down. */
typedef struct {
    Driver driver;
    Roster roster;
    Recorder recorder;
    ARRAY(uint64_t) given_up; /* tries, by number */
    size_t next_given_up;
    uint64_t tries, steps_at_last_try;
    Process *stepper; /* whose step is being written down */
    uint32_t number;  /* of that process */
    bool failed;
} Scribe;

static void note_if_given_up(Scribe *scribe) {
    if (scribe->tries && scribe->driver.steps == scribe->steps_at_last_try)
        scribe->failed |= !ARRAY_PUSH(&scribe->given_up, scribe->tries);
}

static void rehearse(Driver *driver, Process *process) {
    (void)process;
    Scribe *scribe = container_of(driver, Scribe, driver);
    note_if_given_up(scribe);
    scribe->tries++;
    scribe->steps_at_last_try = driver->steps;
}

static void finish_step(Scribe *scribe) {
    const Machine *machine = &scribe->driver.machine;
    for (size_t i = 0; scribe->stepper && i < machine->chosen.count; i++)
        recorder_choice(&scribe->recorder, scribe->number, machine->chosen.items[i]);
    if (scribe->stepper && machine->blocked)
        recorder_close_turn(&scribe->recorder);
    scribe->stepper = NULL;
}

static void write_down(Driver *driver, Process *process) {
    Scribe *scribe = container_of(driver, Scribe, driver);
    const Run *run = driver->machine.run;
    finish_step(scribe);
    scribe->tries++;
    if (scribe->next_given_up < scribe->given_up.count &&
        scribe->given_up.items[scribe->next_given_up] == scribe->tries) {
        scribe->next_given_up++;
        return;
    }
    scribe->number = roster_number(&scribe->roster, process);
    if (timeout_is_pending(process)) {
        recorder_time_out(&scribe->recorder, run, scribe->number);
        return;
    }
    scribe->stepper = process;
    recorder_before(&scribe->recorder, run, process, scribe->number);
}

static void end_turn(Scribe *scribe) {
    finish_step(scribe);
    recorder_cut(&scribe->recorder, scribe->driver.machine.run);
}

static void follow(Scribe *scribe, const Store *store, const Hops *hops) {
    ARRAY_EACH (hop, hops)
        if (!machine_has_failed(&scribe->driver.machine))
            driver_move(&scribe->driver, hop->move, store_node(store, hop->from)->move.cut_short);
}

static void make_both_accesses(Driver *driver, const Lead *lead) {
    Machine *machine = &driver->machine;
    if (!tree_update(machine))
        return;
    Process *racers[] = {machine->members.items[lead->moves[0].mover].process,
                         machine->members.items[lead->moves[1].mover].process};
    for (int i = 0; i < 2; i++) {
        driver->watch(driver, racers[i]);
        Operation access = process_operation(machine->run, racers[i]);
        machine->choice = lead->moves[i].choice;
        machine->see_part = NULL;
        machine_step(machine, &access);
        driver->steps++;
    }
}

static void go_to_hazard(Scribe *scribe, const Store *store, const Hops *path, const Lead *lead) {
    Schedule *schedule = scribe->recorder.schedule;
    follow(scribe, store, path);
    if (lead->kind == HAZARD_RACE)
        make_both_accesses(&scribe->driver, lead);
    if (lead->kind == HAZARD_ERROR) {
        finish_step(scribe);
        return;
    }
    end_turn(scribe);
    size_t turns = schedule ? schedule->turns.count : 0;
    follow(scribe, store, &lead->cycle);
    end_turn(scribe);
    if (schedule) {
        schedule->cycle = schedule->turns.count - turns;
        schedule->cycle_kind = lead->kind;
    }
}

/* With no schedule it rehearses. */
static bool perform(Scribe *scribe, Pass *pass, const Hops *path, const Lead *lead,
                    Schedule *schedule) {
    Search *search = pass->search;
    Driver *driver = &scribe->driver;
    bool ready = driver_init(driver, search->subject, &search->safety, &search->pedigrees, NULL);
    if (ready) {
        roster_begin(&scribe->roster, driver->machine.run);
        driver->watch = schedule ? write_down : rehearse;
        scribe->tries = 0;
        recorder_begin(&scribe->recorder, schedule);
        go_to_hazard(scribe, &pass->store, path, lead);
        if (!schedule)
            note_if_given_up(scribe);
    }
    scribe->failed |= !ready || machine_has_failed(&driver->machine) || scribe->recorder.failed ||
                      scribe->roster.failed;
    driver_free(driver);
    return !scribe->failed;
}

static bool trace_back(const Store *store, const Lead *lead, Hops *path) {
    size_t length = 0;
    for (const Node *node = store_node(store, lead->node); node->parent; length++)
        node = store_node(store, node->parent);
    if (!ARRAY_RESERVE(path, length + 1))
        return false;
    path->count = length + (lead->kind == HAZARD_ERROR || lead->kind == HAZARD_ROLLBACK);
    path->items[length] = (Hop){lead->node, lead->moves[0]};
    for (const Node *node = store_node(store, lead->node); node->parent;) {
        path->items[--length] = (Hop){node->parent, node->move};
        node = store_node(store, node->parent);
    }
    return true;
}

bool witness_write(Pass *pass, const Lead *lead, Finding *finding) {
    Scribe scribe = {0};
    Hops path = {0};
    Schedule schedule = {0};
    bool written = trace_back(&pass->store, lead, &path) &&
                   perform(&scribe, pass, &path, lead, NULL) &&
                   perform(&scribe, pass, &path, lead, &schedule);
    free(path.items);
    free(scribe.given_up.items);
    roster_free(&scribe.roster);
    recorder_free(&scribe.recorder);
    *finding = (Finding){.kind = lead->kind};
    if (written)
        finding->schedule = schedule;
    else
        schedule_free(&schedule);
    return written;
}

/* The run may have passed other races on its way. */
static uint64_t last_of_kind(const Sightings *sightings, HazardKind kind) {
    for (size_t i = sightings->count; i-- > 0;)
        if (sightings->items[i].kind == kind)
            return sightings->items[i].id;
    return 0;
}

static bool shorten(Trial *trial, Finding *finding) {
    Schedule shorter = {0};
    if (!shrink(trial, &(TrialPlan){.schedule = &finding->schedule, .target = finding->id},
                &shorter)) {
        schedule_free(&shorter);
        return false;
    }
    schedule_free(&finding->schedule);
    finding->schedule = shorter;
    return true;
}

/* A hazard that does not show again is a fault of Peal's, and must not pass for a proof. */
static bool admit_defeat(Finding *finding, const Subject *subject) {
    return asprintf(&finding->story.message,
                    "%s: %s: the search found one, but its schedule did not show it again; please "
                    "report this as a bug in Peal\n",
                    subject->program->bytecode->shown_name, hazard_words[finding->kind]) >= 0;
}

static bool explain(Trial *trial, Finding *finding, uint64_t steps) {
    TrialPlan plan = {.schedule = &finding->schedule,
                      .give_up = finding->kind >= HAZARD_RACE ? steps : steps + 1};
    const Verdict *verdict = trial_run(trial, &plan);
    if (verdict->out_of_memory)
        return false;
    finding->id = last_of_kind(&verdict->sightings, finding->kind);
    if (!finding->id)
        return admit_defeat(finding, trial_subject(trial));
    bool is_worth_shortening = !finding->schedule.cycle && verdict->work <= MOST_WORK_SHORTENED;
    bool does_harm = is_worth_shortening && finding->kind == HAZARD_RACE &&
                     shrink_to_harm(trial, finding->id, 1, &finding->schedule);
    if (is_worth_shortening && !does_harm && !shorten(trial, finding))
        return false;
    plan = (TrialPlan){.schedule = &finding->schedule, .target = finding->id};
    verdict = trial_run(trial, &plan);
    const Sighting *sighting = sightings_find(&verdict->sightings, finding->id);
    return sighting && story_tell(&finding->story, trial, &plan, sighting, verdict->steps);
}

static bool is_told(const VerifyReport *report, uint64_t id) {
    ARRAY_EACH (finding, &report->findings)
        if (finding->id == id)
            return true;
    return false;
}

bool witness_add(VerifyReport *report, Finding *written) {
    Finding finding = *written;
    *written = (Finding){0};
    uint64_t steps = 0;
    ARRAY_EACH (turn, &finding.schedule.turns)
        steps += turn->steps;
    if (report->subject.max_steps < steps * WORK_PER_STEP)
        report->subject.max_steps = steps * WORK_PER_STEP;
    Trial *trial = trial_new(&report->subject);
    bool explained = trial && explain(trial, &finding, steps);
    trial_free(trial);
    bool is_new = explained && !is_told(report, finding.id);
    if (is_new && ARRAY_PUSH(&report->findings, finding))
        return true;
    finding_free(&finding);
    return explained && !is_new;
}
