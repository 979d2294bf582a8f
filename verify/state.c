/* A state comes in three parts, each of which may refer to those before: the processes and their
 * calls, what is in their frames and extents, and what the processes hold and wait for. */
#include "verify/state.h"

#include "runtime/core/cobegin.h"
#include "runtime/core/extent.h"
#include "runtime/interp/interpreter.h"
#include "runtime/io/input.h"
#include "sync/objects.h"
#include "sync/snapshot.h"
#include "verify/contents.h"
#include "verify/reference.h"

/* ---- Processes and their calls ---- */

static inline bool add_frame(Machine *machine, Slot *slots, const Instruction *at, bool calling) {
    int32_t index = (int32_t)(at - machine->run->bytecode->code);
    const Layout *layout = layout_at(&machine->layouts, index, calling);
    return machine_needs(machine,
                         layout && ARRAY_PUSH(&machine->frames, (LiveFrame){slots, layout}));
}

static bool add_innermost(Machine *machine, const Process *process) {
    bool has_blocked =
        process->waiter.state != WAIT_NONE && process->waiter.state != WAIT_UNSTARTED;
    return add_frame(machine, process->frame, process->pc - has_blocked, false);
}

static void reverse(LiveFrame *first, LiveFrame *last) {
    for (; first < last; first++, last--) {
        LiveFrame frame = *first;
        *first = *last;
        *last = frame;
    }
}

static void save_calls(Machine *machine, Codec *codec, const Process *process) {
    size_t first = machine->frames.count;
    if (!add_innermost(machine, process))
        return;
    if (process->frame != process_first_frame(machine->run->program, process)) {
        Frame frame = {.slots = process->frame, .segment = process->segment};
        while ((frame = frame_caller(machine->run, frame)).slots)
            add_frame(machine, frame.slots, frame.at, true);
        reverse(&machine->frames.items[first], &machine->frames.items[machine->frames.count - 1]);
    }
    for (size_t i = first; i + 1 < machine->frames.count; i++)
        code_index(codec, 2 * machine->frames.items[i].layout->instruction + 1);
    code_index(codec, 2 * (process->pc - machine->run->bytecode->code));
}

static Slot *push_frame(Run *run, Process *process, const Instruction *call, Slot *caller) {
    Slot *callee = caller + call->e;
    if (run->bytecode->routines[call->b].frame_slots <= stack_limit(process, caller) - callee) {
        callee[0].call = call;
        return callee;
    }
    bool pushed = stack_push_segment(run->cores, process, call, caller) == OUTCOME_DONE;
    return pushed ? process->segment->slots : NULL;
}

static void load_calls(Machine *machine, Codec *codec, Process *process) {
    Run *run = machine->run;
    Slot *frame = process_first_frame(run->program, process);
    while (process->segment && process->segment->below)
        process->segment = process->segment->below;
    int32_t mark;
    while ((mark = code_index(codec, 0)) % 2) {
        const Instruction *call = &run->bytecode->code[mark / 2];
        add_frame(machine, frame, call, true);
        frame = push_frame(run, process, call, frame);
        if (!machine_needs(machine, frame))
            return;
    }
    process->pc = &run->bytecode->code[mark / 2];
    process->frame = frame;
    add_innermost(machine, process);
}

/* Makes it a process that has not started, in a team that has only the members before it. */
static void renew(Machine *machine, Process *process) {
    Waiter *waiter = &process->waiter;
    if (waiter->state == WAIT_FINISHED)
        process->segment = NULL; /* its end freed that */
    if (machine->run->program->has_extents)
        extents_free(machine->run->cores, process);
    if (waiter->snapshots)
        snapshot_forget_all(&machine->run->cores->sync, waiter);
    waiter->holds = NULL;
    waiter->serving = NULL;
    for (Cobegin *cobegin = process->cobegin; cobegin; cobegin = cobegin->outer)
        team_init(&cobegin->team, waiter);
    if (waiter->team)
        team_add(waiter->team, waiter);
}

static void load_process(Machine *machine, Codec *codec, Process *process) {
    Waiter *waiter = &process->waiter;
    renew(machine, process);
    waiter->state = (uint8_t)code_number(codec, 0);
    if (waiter->state != WAIT_FINISHED) {
        if (waiter->team)
            atomic_store_explicit(&waiter->team->unfinished, waiter->team->unfinished + 1,
                                  memory_order_relaxed);
        load_calls(machine, codec, process);
    } else if (process->segment) {
        stack_free(machine->run->cores, process->segment);
    }
}

static void code_processes(Machine *machine, Codec *codec) {
    machine->frames.count = 0;
    ARRAY_EACH (member, &machine->members) {
        if (machine_has_failed(machine))
            return;
        if (codec->loading)
            load_process(machine, codec, member->process);
        else if (code_number(codec, member->process->waiter.state) != WAIT_FINISHED)
            save_calls(machine, codec, member->process);
        member->innermost = (uint32_t)machine->frames.count - 1;
    }
}

/* ---- What the processes hold and wait for ---- */

typedef struct {
    Coder coder;
    Machine *machine;
} MachineCoder;

static Machine *machine_of(Coder *coder) {
    return container_of(coder, MachineCoder, coder)->machine;
}

static Operation wait_of(Coder *coder, Waiter *waiter) {
    return process_operation(machine_of(coder)->run, process_of(waiter));
}

static void *code_reference_near(Coder *coder, void *address, size_t member) {
    const Machine *machine = machine_of(coder);
    return code_reference(machine, coder->codec, address, machine->members.items[member].innermost);
}

static void block_again(Coder *coder, Waiter *waiter) {
    process_of(waiter)->pc--;
    interpreter_run(machine_of(coder)->worker, &waiter->task);
    coder->codec->failed |= waiter->state == WAIT_NONE;
}

static void code_objects(Machine *machine, Codec *codec) {
    SyncContext *context = &machine->run->cores->sync;
    MachineCoder own = {{codec, context, machine->waiters.items, machine->waiters.count,
                         &machine->numbers, wait_of, code_reference_near, block_again},
                        machine};
    FOR_EACH_KIND (kind, context->sync)
        if (machine_needs(machine, !codec->failed))
            kind->code(&own.coder);
    machine_needs(machine, !codec->failed);
}

static void code_mutexes_held(Machine *machine, Codec *codec) {
    ARRAY_EACH (member, &machine->members) {
        uint64_t *held = &machine->held.items[member->pedigree];
        if (member->process->waiter.state < WAIT_UNSTARTED)
            *held = code_number(codec, *held);
    }
}

/* ---- The whole ---- */

static void code_surroundings(Machine *machine, Codec *codec) {
    Run *run = machine->run;
    if (machine->keeps_output)
        machine->output = (NodeId)code_number(codec, machine->output);
    if (run->program->reads_clock) {
        int64_t clock = code_integer(codec, instant_to_clock(sched_now(machine->worker)));
        sched_set_time(run->sched, instant_after(0, clock));
    }
}

static bool code_state(Machine *machine, Codec *codec) {
    code_surroundings(machine, codec);
    code_processes(machine, codec);
    code_contents(machine, codec);
    if (machine->run->sync.plan.semaphores && !machine_has_failed(machine))
        code_mutexes_held(machine, codec);
    if (!machine_has_failed(machine))
        code_objects(machine, codec);
    return !machine_has_failed(machine);
}

bool state_save(Machine *machine, Bytes *bytes) {
    NodeId tree = tree_save(machine);
    Codec codec = codec_writing(bytes);
    code_number(&codec, KEY_STATE);
    code_number(&codec, tree);
    return tree && code_state(machine, &codec) && machine_needs(machine, codec_finish(&codec));
}

/* The search's own limit need only hold for the processes that one move starts. */
static void restore_quota(Machine *machine) {
    Run *run = machine->run;
    int64_t left = run->processes.limit;
    for (size_t i = 1; machine->limits_processes && i < machine->waiters.count; i++)
        left -= machine->waiters.items[i]->state != WAIT_FINISHED;
    atomic_store_explicit(&run->processes.left, left, memory_order_relaxed);
    run->cores->processes.credit = 0;
}

bool state_load(Machine *machine, const uint8_t *bytes) {
    Run *run = machine->run;
    Codec codec = codec_reading(bytes + 1);
    ARRAY_EACH (member, &machine->members)
        machine->held.items[member->pedigree] = 0;
    run->main->waiter.holds = NULL;
    sync_reset(&run->sync, &run->main->waiter);
    if (timers_count(&machine->worker->timers))
        timers_clear(&machine->worker->timers);
    if (!tree_load(machine, (NodeId)code_number(&codec, 0)) || !code_state(machine, &codec))
        return false;
    restore_quota(machine);
    return true;
}
