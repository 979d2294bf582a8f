#include "stress/verify/move.h"

#include <stdlib.h>

#include "stress/refine.h"
#include "stress/verify/tree.h"

enum {
    MOST_EFFORT = 4096, /* a step counts as 1, unless it computes for a whole slice */
    SLICE_EFFORT = 1024,
    LAPS = 2,
    /* While the main program runs, nothing else can, so there is little to gain from a state. */
    SLICE_EFFORT_OF_MAIN = 16,
    LAPS_OF_MAIN = 256,
};

bool driver_init(Driver *driver, const Subject *subject, Safety *safety, Places *places,
                 Store *store) {
    const Program *bytecode = subject->program->bytecode;
    *driver = (Driver){.safety = safety,
                       .is_lap_start = calloc((size_t)bytecode->code_count, sizeof(bool))};
    for (int32_t i = 0; driver->is_lap_start && i < bytecode->code_count; i++)
        if (bytecode->code[i].op == OP_LOOP && bytecode->code[i].cost >= LAP_COST)
            driver->is_lap_start[bytecode->code[i].c] = true;
    return machine_init(&driver->machine, subject, safety->plan, places, store) &&
           driver->is_lap_start;
}

void driver_free(Driver *driver) {
    machine_free(&driver->machine);
    free(driver->is_lap_start);
    free(driver->runners.items);
}

/* NULL if memory runs out. */
static Runner *runner_at(Driver *driver, Place place) {
    if (!machine_needs(&driver->machine, ARRAY_RESERVE(&driver->runners, (size_t)place + 1)))
        return NULL;
    Runner *runner = &driver->runners.items[place];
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
        driver->result.laps_endlessly |= is_endless;
        runner->laps += runner->was_seen || is_endless;
        runner->was_seen = false;
    } else if (stack_depth(process) <= depth) {
        driver->effort += process_is_main(process) ? SLICE_EFFORT_OF_MAIN : SLICE_EFFORT;
    }
}

static Outcome take_step(Driver *driver, Process *process, Place place, Runner *runner) {
    Machine *machine = &driver->machine;
    const Instruction *at = driver->result.last_step = process->pc;
    size_t depth = stack_depth(process);
    runner->was_seen |= !step_is_private(process);
    if (driver->watch)
        driver->watch(driver, process);
    step_note_mutex(driver->safety, machine, process, place);
    Outcome outcome = machine_step(machine, process);
    if (outcome != OUTCOME_DONE)
        return outcome;
    driver->steps++;
    driver->effort++;
    driver->result.movers |= place_set(place);
    driver->result.writes |= at->op == OP_WRITE;
    if (machine->worker->budget <= 0 && machine->is_running)
        count_slice(driver, process, runner, depth);
    return OUTCOME_DONE;
}

static void time_out(Driver *driver, Process *process, Place place) {
    if (driver->watch)
        driver->watch(driver, process);
    machine_time_out(&driver->machine, process);
    driver->steps++;
    driver->result.movers |= place_set(place);
}

/* After any other step the process may be gone. */
static void end_delay(Driver *driver, Process *process, Place place) {
    bool delayed = driver->result.last_step->op == OP_DELAY;
    if (delayed && time_out_is_safe(driver->safety))
        time_out(driver, process, place);
}

static void end_program(Driver *driver, Outcome outcome) {
    driver->result.outcome = outcome;
    driver->steps++;
}

static bool may_go_on(Driver *driver, const Process *process, Place place, const Runner *runner) {
    bool is_alone = process_is_main(process) && !driver->safety->plan->liveness;
    if (runner->laps >= (is_alone ? LAPS_OF_MAIN : LAPS) ||
        !step_is_safe(driver->safety, &driver->machine, process, place))
        return false;
    driver->result.cut_short |= driver->effort >= MOST_EFFORT;
    return !driver->result.cut_short;
}

/* A fault is left for a move of its own if what the others could write before it is wanted. */
static void run_safely(Driver *driver, Process *process, Place place, Runner *runner, bool woken) {
    Machine *machine = &driver->machine;
    for (bool must = woken && step_is_private(process);
         must || may_go_on(driver, process, place, runner); must = false) {
        Outcome outcome = take_step(driver, process, place, runner);
        if (outcome != OUTCOME_DONE) {
            if (!driver->safety->plan->outcomes || process_is_main(process))
                end_program(driver, outcome);
            return;
        }
        if (!machine->is_running) {
            end_delay(driver, process, place);
            return;
        }
    }
}

static void run_the_woken(Driver *driver) {
    Machine *machine = &driver->machine;
    while (machine->active.count && driver->result.outcome == OUTCOME_DONE &&
           tree_update(machine)) {
        Process *process = machine->active.items[--machine->active.count];
        Place place = machine->members.items[tree_index(machine, process)].place;
        Runner *runner = runner_at(driver, place);
        if (runner)
            run_safely(driver, process, place, runner, true);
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
    step_is_safe(driver->safety, machine, mover.process, mover.place);
    Outcome outcome = take_step(driver, mover.process, mover.place, runner);
    driver->result.choices = machine->choices;
    machine->choice = 0;
    if (outcome != OUTCOME_DONE)
        end_program(driver, outcome);
    else if (machine->is_running)
        run_safely(driver, mover.process, mover.place, runner, false);
    else
        end_delay(driver, mover.process, mover.place);
}

const MoveResult *driver_move(Driver *driver, Move move, bool resumes) {
    Machine *machine = &driver->machine;
    driver->result = (MoveResult){.choices = 1};
    driver->moves++;
    driver->effort = 0;
    machine->active.count = 0;
    machine->choice = move.choice;
    if (!tree_update(machine))
        return &driver->result;
    Member mover = machine->members.items[move.mover];
    Runner *runner = runner_at(driver, mover.place);
    if (resumes)
        activate_all_but(machine, mover.process);
    if (timeout_is_pending(mover.process))
        time_out(driver, mover.process, mover.place);
    else if (runner)
        take_first_step(driver, mover, runner);
    run_the_woken(driver);
    return &driver->result;
}
