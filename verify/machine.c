#include "verify/machine.h"

#include <stdlib.h>

#include "observe/rollback.h"
#include "runtime/driver.h"
#include "runtime/interp/interpreter.h"
#include "runtime/io/input.h"
#include "runtime/io/output.h"
#include "sync/synchroniser.h"

enum {
    FIRST_SCRATCH = 64,
    SAMPLES = 4,
    MOST_CHOICES = 1 << CHOICE_BITS,
    MOST_OVERRUNS = 1 << 11,
    MOST_SERVERS = 15, /* a call considers only so many more idle servers than one */
};

Codec machine_begin_key(Machine *machine, KeyKind kind) {
    machine->scratch.count = 0;
    Codec codec = codec_writing(&machine->scratch);
    code_number(&codec, kind);
    return codec;
}

NodeId machine_intern(Machine *machine, Codec *codec, bool *is_new) {
    NodeId id = 0;
    *is_new = false;
    if (codec_finish(codec)) {
        const Bytes *key = codec->bytes;
        id = store_add(&machine->visitor, key->items, key->count,
                       store_hash(key->items, key->count), is_new);
    }
    machine_needs(machine, id != 0);
    return id;
}

/* It runs under the output's mutex, and so leaves the store alone. */
static bool keep_output(void *context, const char *bytes, size_t length) {
    Machine *machine = context;
    for (size_t i = 0; i < length; i++)
        machine_needs(machine, ARRAY_PUSH(&machine->written, (uint8_t)bytes[i]));
    return true;
}

static void store_output(Machine *machine) {
    Codec codec = machine_begin_key(machine, KEY_OUTPUT);
    code_number(&codec, machine->output);
    code_number(&codec, machine->written.count);
    ARRAY_EACH (byte, &machine->written)
        code_number(&codec, *byte);
    machine->written.count = 0;
    machine->output = machine_intern(machine, &codec, &(bool){false});
}

static uint32_t sample(uint32_t count, uint32_t which) {
    return (uint32_t[SAMPLES]){0, 1, count / 2, count - 1}[which];
}

/* The step's choice is a number with a digit for each thing that it chooses. Past the last digit
 * they only vary, so that a loop which draws until it is lucky comes to an end. */
static uint32_t choose(SchedGuide *guide, uint32_t count, uint32_t proposal) {
    (void)proposal;
    Machine *machine = container_of(guide, Machine, guide);
    bool samples = count > WIDEST_CHOICE;
    uint32_t base = samples ? SAMPLES : count, digit = machine->choice / machine->choices % base;
    uint32_t chosen = samples ? sample(count, digit) : digit;
    machine->gaps |= samples ? GAP(RANDOM) : 0;
    if (machine->choices * base <= MOST_CHOICES) {
        machine->choices *= base;
    } else {
        machine->gaps |= GAP(DRAWS);
        chosen = random_below(&(Random){machine->chosen.count}, count);
    }
    machine_needs(machine, ARRAY_PUSH(&machine->chosen, chosen));
    return chosen;
}

static void note_sampling(Machine *machine, const Verb *verb) {
    if (verb == &verb_read_clock)
        machine->gaps |= GAP(CLOCK);
    if (machine->choices > MOST_SERVERS && (verb == &verb_call || verb == &verb_try_call))
        machine->gaps |= GAP(SERVERS);
}

static void note_overrun(Machine *machine) {
    machine->all_overruns++;
    if (++machine->overruns < MOST_OVERRUNS)
        return;
    machine->gaps |= GAP(ATOMIC);
    machine->run->cancelled = true;
}

static void see(Observer *observer, const Step *step, const Action *action) {
    Machine *machine = container_of(observer, Machine, observer);
    if (ACTIONS_GAUGED & 1U << action->kind)
        gauge_see(&machine->gauge, step, action);
    if (action->kind == ACTION_PART) {
        note_sampling(machine, step->operation.verb);
        if (machine->see_part && step->operation.verb)
            machine->see_part(machine, &step->operation);
    } else if (action->kind == ACTION_OVERRUN) {
        note_overrun(machine);
    } else if (action->kind == ACTION_ROLL_BACK && !machine->rollback) {
        machine->rollback = rollback_id(step->run, action);
    }
}

static Run *new_run(Machine *machine, const Subject *subject, const VerifyPlan *plan) {
    PealOptions options = {
        .engine = PEAL_ENGINE_INTERPRETER,
        .seeded = true,
        .max_processes = machine->limits_processes ? subject->max_processes : MOST_MEMBERS,
        .max_memory = (int64_t)plan->memory,
        .flush = machine->keeps_output ? PEAL_FLUSH_EACH_WRITE : PEAL_FLUSH_WHEN_FULL,
        .context = machine,
        .write = machine->keeps_output ? keep_output : NULL,
    };
    return peal_run_new(subject->program, &options);
}

bool machine_init(Machine *machine, const Subject *subject, const VerifyPlan *plan,
                  Pedigrees *pedigrees, Store *store) {
    *machine = (Machine){
        .guide = {.choose = choose, .holds_time = true},
        .observer = {see, .wants = ACTION(ROLL_BACK) | ACTION(OVERRUN) | ACTIONS_GAUGED},
        .visitor.store = store,
        .limits_processes = subject->max_processes && subject->max_processes <= MOST_MEMBERS,
        .members_are_stale = true,
        .pedigrees = pedigrees,
        .keeps_output = store && plan->outcomes,
    };
    Run *run = machine->run = new_run(machine, subject, plan);
    if (!run)
        return false;
    machine->worker = run->sched->workers;
    machine->worker->next = NULL;
    run->cores->sync.counting = true; /* so that every wake comes within its step */
    run_observe(run, &machine->observer);
    sched_guide(run->sched, &machine->guide);
    input_supply(run->input, subject->input.bytes, subject->input.length);
    return layouts_init(&machine->layouts, run->bytecode) &&
           ARRAY_RESERVE(&machine->scratch, FIRST_SCRATCH);
}

void machine_free(Machine *machine) {
    peal_run_free(machine->run);
    layouts_free(&machine->layouts);
    gauge_free(&machine->gauge);
    map_free(&machine->numbers);
    map_free(&machine->known_pedigrees);
    free(machine->members.items);
    free(machine->waiters.items);
    free(machine->held.items);
    free(machine->frames.items);
    free(machine->extents.items);
    free(machine->scratch.items);
    free(machine->written.items);
    free(machine->active.items);
    free(machine->chosen.items);
}

static void activate(Machine *machine, Task *task) {
    Process *process = process_of_task(task);
    process->waiter.state = WAIT_NONE; /* an unwatched wake may leave this to us */
    machine_needs(machine, ARRAY_PUSH(&machine->active, process));
}

static void gather_woken(Machine *machine) {
    Worker *worker = machine->worker;
    while (!batch_is_empty(worker->newer))
        activate(machine, batch_pop(&worker->newer));
    if (worker->next)
        activate(machine, worker->next);
    worker->next = NULL;
}

static Outcome serve_request(Machine *machine, Process *process) {
    Run *run = machine->run;
    run->requester = NULL;
    switch (run->request) {
    case REQUEST_STOP_ALL:
        run_stop_concurrency(run);
        machine->active.count = 0;
        machine->members_are_stale = machine->blocked = true;
        return OUTCOME_DONE;
    case REQUEST_DUMP:
        process->pc++;
        machine->is_running = true;
        return OUTCOME_DONE;
    case REQUEST_HALT:
        output_write(run->cores, process, process->pc, process->frame);
        return REQUEST_HALT;
    default:
        return run->request;
    }
}

Outcome machine_step(Machine *machine, const Operation *operation) {
    Process *process = process_of(operation->self);
    bool had_team = process->cobegin;
    machine->choices = 1;
    machine->chosen.count = machine->overruns = 0;
    machine->worker->budget = SLICE_BUDGET;
    machine->is_running = interpreter_run(machine->worker, &process->waiter.task);
    machine->members_are_stale |= had_team || process->cobegin;
    machine->blocked = operation_has_ended_turn(operation);
    note_sampling(machine, operation->verb);
    bool has_request = atomic_load_explicit(&machine->run->requester, memory_order_relaxed);
    Outcome outcome = has_request ? serve_request(machine, process) : OUTCOME_DONE;
    if (machine->written.count)
        store_output(machine);
    gather_woken(machine);
    return outcome;
}

void machine_time_out(Machine *machine, Process *process) {
    machine->choices = 1;
    timeout_fire(machine->run, process);
    gather_woken(machine);
}
