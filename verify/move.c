#include "verify/move.h"

#include <stdlib.h>

#include "sync/sleep.h"
#include "verify/tree.h"

_Static_assert((int)LAP_COST == SLICE_BUDGET, "a lap costs a whole time slice");
_Static_assert(2 * LAP_COST <= ENDLESS_LAP_COST, "the budget left tells the two laps apart");

enum {
    MOST_EFFORT = 4096, /* a step counts as 1, unless it computes for a whole slice */
    SLICE_EFFORT = 1024,
    LAPS = 2,
    /* While the main program runs, nothing else can, so there is little to gain from a state. */
    SLICE_EFFORT_OF_MAIN = 16,
    LAPS_OF_MAIN = 256,
};

static void see_part(Machine *machine, const Operation *part) {
    Driver *driver = container_of(machine, Driver, machine);
    step_is_safe(driver->safety, machine, part, driver->pedigree);
    driver->result.deeds.writes |= part->verb == &verb_print;
    driver->result.ends_all |= part->verb == &verb_stop;
    if (driver->watch_part)
        driver->watch_part(driver, part);
}

bool driver_init(Driver *driver, const Subject *subject, Safety *safety, Pedigrees *pedigrees,
                 Store *store) {
    const Program *bytecode = subject->program->bytecode;
    *driver = (Driver){.safety = safety,
                       .names_workers = safety->plan->liveness && subject->program->may_poll,
                       .is_lap_start = calloc((size_t)bytecode->code_count, sizeof(bool))};
    for (int32_t i = 0; driver->is_lap_start && i < bytecode->code_count; i++)
        if (ends_lap(&bytecode->code[i]))
            driver->is_lap_start[bytecode->code[i].c] = true;
    bool is_ready = machine_init(&driver->machine, subject, safety->plan, pedigrees, store);
    driver->machine.see_part = see_part;
    return is_ready && driver->is_lap_start;
}

void driver_free(Driver *driver) {
    machine_free(&driver->machine);
    free(driver->is_lap_start);
    free(driver->runners.items);
}

/* NULL if memory runs out. */
static Runner *runner_at(Driver *driver, Pedigree pedigree) {
    if (!machine_needs(&driver->machine, ARRAY_RESERVE(&driver->runners, (size_t)pedigree + 1)))
        return NULL;
    Runner *runner = &driver->runners.items[pedigree];
    if (runner->move != driver->moves)
        *runner = (Runner){.move = driver->moves};
    return runner;
}

static size_t stack_depth(const Process *process) {
    if (frame_is_in_record(process, process->frame))
        return 0;
    return process->segment->bytes_below +
           (size_t)((char *)process->frame - (char *)process->segment);
}

/* A recursion is let run, to its end or to a stack overflow, as its states would be huge. */
static void count_slice(Driver *driver, const Process *process, Runner *runner, size_t depth) {
    const Machine *machine = &driver->machine;
    int64_t left = machine->worker->budget;
    bool is_lap = driver->is_lap_start[process->pc - machine->run->bytecode->code];
    bool is_endless = is_lap && left <= SLICE_BUDGET - ENDLESS_LAP_COST;
    if (is_lap) {
        driver->result.deeds.laps_endlessly |= is_endless;
        runner->laps += runner->was_seen || is_endless;
        runner->was_seen = false;
    } else if (stack_depth(process) <= depth) {
        driver->effort += process_is_main(process) ? SLICE_EFFORT_OF_MAIN : SLICE_EFFORT;
    }
}

/* Returns whether it is safe. */
static bool consider_step(Driver *driver, const Process *process, Pedigree pedigree) {
    driver->next = process_operation(driver->machine.run, process);
    return step_is_safe(driver->safety, &driver->machine, &driver->next, pedigree);
}

/* To gauge a step costs something, so it is done only while the answer could matter. */
static bool wants_effect(const Driver *driver) {
    return driver->result.deeds.is_idle || driver->names_workers;
}

static void note_effect(Driver *driver, Pedigree pedigree) {
    Machine *machine = &driver->machine;
    Deeds *deeds = &driver->result.deeds;
    Effect effect = gauge_end(&machine->gauge);
    Workers workers = gauge_workers(&machine->gauge, effect);
    machine_needs(machine, !machine->gauge.failed);
    deeds->is_idle &= effect_is_polling(effect);
    deeds->workers |= workers.taker ? pedigree_set(pedigree) : 0;
    deeds->flaggers |= effect == EFFECT_FLAG ? pedigree_set(pedigree) : 0;
    if (workers.caller && driver->names_workers && tree_update(machine))
        deeds->workers |= pedigree_set(tree_pedigree(machine, workers.caller));
}

/* The one that was last considered. */
static Outcome take_step(Driver *driver, Process *process, Pedigree pedigree, Runner *runner) {
    Machine *machine = &driver->machine;
    size_t depth = stack_depth(process);
    runner->was_seen |= !step_is_private(process);
    if (driver->watch)
        driver->watch(driver, process);
    step_note_mutex(driver->safety, machine, &driver->next, pedigree);
    if (wants_effect(driver))
        gauge_begin(&machine->gauge, machine->run, &driver->next);
    driver->pedigree = pedigree;
    Outcome outcome = machine_step(machine, &driver->next);
    if (outcome != OUTCOME_DONE) {
        driver->result.last_step = process->pc;
        return outcome;
    }
    driver->steps++;
    driver->effort++;
    driver->result.deeds.movers |= pedigree_set(pedigree);
    driver->result.deeds.writes |= driver->next.verb == &verb_print;
    if (wants_effect(driver))
        note_effect(driver, pedigree);
    if (machine->worker->budget <= 0 && machine->is_running)
        count_slice(driver, process, runner, depth);
    return OUTCOME_DONE;
}

static void time_out(Driver *driver, Process *process, Pedigree pedigree) {
    if (driver->watch)
        driver->watch(driver, process);
    machine_time_out(&driver->machine, process);
    driver->steps++;
    driver->result.deeds.movers |= pedigree_set(pedigree);
}

/* After any other step the process may be gone. */
static void end_delay(Driver *driver, Process *process, Pedigree pedigree) {
    bool delayed = driver->next.verb == &verb_delay;
    if (delayed && time_out_is_safe(driver->safety))
        time_out(driver, process, pedigree);
}

static void end_program(Driver *driver, Outcome outcome) {
    driver->result.outcome = outcome;
    driver->result.deeds.is_idle = false;
    driver->steps++;
}

static bool may_go_on(Driver *driver, const Process *process, Pedigree pedigree,
                      const Runner *runner) {
    bool is_alone = process_is_main(process) && !driver->safety->plan->liveness;
    if (machine_has_failed(&driver->machine) || runner->laps >= (is_alone ? LAPS_OF_MAIN : LAPS) ||
        !consider_step(driver, process, pedigree))
        return false;
    driver->result.cut_short |= driver->effort >= MOST_EFFORT;
    return !driver->result.cut_short;
}

/* A fault is left for a move of its own if what the others could write before it is wanted. */
static void run_safely(Driver *driver, Process *process, Pedigree pedigree, Runner *runner,
                       bool woken) {
    Machine *machine = &driver->machine;
    for (bool must = woken && step_is_private(process) && consider_step(driver, process, pedigree);
         must || may_go_on(driver, process, pedigree, runner); must = false) {
        Outcome outcome = take_step(driver, process, pedigree, runner);
        if (outcome != OUTCOME_DONE) {
            if (!driver->safety->plan->outcomes || process_is_main(process))
                end_program(driver, outcome);
            return;
        }
        if (!machine->is_running) {
            end_delay(driver, process, pedigree);
            return;
        }
    }
}

static void run_the_woken(Driver *driver) {
    Machine *machine = &driver->machine;
    while (machine->active.count && driver->result.outcome == OUTCOME_DONE &&
           tree_update(machine)) {
        Process *process = machine->active.items[--machine->active.count];
        Pedigree pedigree = tree_pedigree(machine, process);
        Runner *runner = runner_at(driver, pedigree);
        if (runner)
            run_safely(driver, process, pedigree, runner, true);
    }
}

static void activate_all_but(Machine *machine, const Process *mover) {
    for (size_t i = machine->members.count; i-- > 0;) {
        Process *process = machine->members.items[i].process;
        if (process != mover && machine_is_ready(machine, process))
            machine_needs(machine, ARRAY_PUSH(&machine->active, process));
    }
}

static void take_first_step(Driver *driver, Member mover, Runner *runner) {
    Machine *machine = &driver->machine;
    consider_step(driver, mover.process, mover.pedigree);
    Outcome outcome = take_step(driver, mover.process, mover.pedigree, runner);
    driver->result.choices = machine->choices;
    driver->result.ends_all |= outcome != OUTCOME_DONE;
    machine->choice = 0;
    if (outcome != OUTCOME_DONE)
        end_program(driver, outcome);
    else if (machine->is_running)
        run_safely(driver, mover.process, mover.pedigree, runner, false);
    else
        end_delay(driver, mover.process, mover.pedigree);
}

const MoveResult *driver_move(Driver *driver, Move move, bool resumes) {
    Machine *machine = &driver->machine;
    driver->result = (MoveResult){.choices = 1, .deeds.is_idle = machine->run->program->may_poll};
    driver->moves++;
    driver->effort = 0;
    machine->active.count = 0;
    machine->rollback = 0;
    machine->choice = move.choice;
    if (!tree_update(machine))
        return &driver->result;
    Member mover = machine->members.items[move.mover];
    Runner *runner = runner_at(driver, mover.pedigree);
    if (resumes)
        activate_all_but(machine, mover.process);
    if (timeout_is_pending(mover.process))
        time_out(driver, mover.process, mover.pedigree);
    else if (runner)
        take_first_step(driver, mover, runner);
    run_the_woken(driver);
    return &driver->result;
}
