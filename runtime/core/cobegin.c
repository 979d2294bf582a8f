#include "runtime/core/cobegin.h"

#include <stdlib.h>
#include <string.h>

#include "runtime/core/extent.h"
#include "runtime/core/stack.h"
#include "sync/event.h"
#include "sync/join.h"
#include "sync/snapshot.h"
#include "sync/synchroniser.h"

enum {
    ROOMY_MEMBERS = 4096, /* after so many in one cobegin, memory matters more than speed */
    ROOMY_CALL_SLOTS = 64,
    TIGHT_CALL_SLOTS = 16,
    MAIN_CALL_SLOTS = 512,
};

static size_t head_bytes(const PealProgram *program, int32_t enrolments) {
    return sizeof(Process) + (size_t)enrolments * sizeof(Enrolment) +
           (program->has_identities ? sizeof(Identity) : 0) +
           (program->has_extents ? sizeof(Extent *) : 0);
}

uint32_t cobegin_record_bytes(const PealProgram *program, const Instruction *launch, bool roomy) {
    const Routine *routine = &program->bytecode->routines[launch->b];
    int32_t most = routine->frame_slots + (roomy ? ROOMY_CALL_SLOTS : TIGHT_CALL_SLOTS);
    bool calls_fit = routine->stack_slots != STACK_UNBOUNDED && routine->stack_slots <= most;
    size_t bytes = head_bytes(program, list_length(program->bytecode, launch->e)) +
                   (size_t)(calls_fit ? routine->stack_slots : routine->frame_slots) * sizeof(Slot);
    return (uint32_t)(roomy ? round_to_lines(bytes) : bytes);
}

static char *first_line_from(const void *address) {
    return (char *)address + (round_to_lines((uintptr_t)address) - (uintptr_t)address);
}

static void init_chunk(Chunk *chunk, size_t bytes) {
    *chunk = (Chunk){.end_of_records = first_line_from(chunk + 1), .bytes = bytes};
}

static size_t chunk_bytes_for(size_t record_bytes) {
    return sizeof(Chunk) + CACHE_LINE + record_bytes;
}

Outcome cobegin_open_with_room(Core *core, Process *parent, size_t record_bytes) {
    size_t bytes = chunk_bytes_for(record_bytes);
    Cobegin *cobegin = memory_allocate(&core->memory, offsetof(Cobegin, first) + bytes);
    if (!cobegin)
        return FAULT_MEMORY;
    team_init(&cobegin->team, &parent->waiter);
    init_chunk(&cobegin->first, bytes);
    cobegin->lodger = NULL;
    cobegin->last = &cobegin->first;
    cobegin->outer = parent->cobegin;
    parent->cobegin = cobegin;
    return OUTCOME_DONE;
}

Outcome cobegin_open(Core *core, Process *parent, const Instruction *cobegin) {
    const Run *run = core->run;
    return cobegin_open_with_room(core, parent,
                                  run->program->first_chunk_bytes[cobegin - run->bytecode->code]);
}

static Process *carve_record(Core *core, Cobegin *cobegin, size_t record_bytes) {
    Chunk *chunk = cobegin->last;
    if (record_bytes > (size_t)((char *)chunk + chunk->bytes - chunk->end_of_records)) {
        size_t bytes = chunk->bytes < LARGEST_CHUNK / 2 ? chunk->bytes * 2 : LARGEST_CHUNK;
        if (bytes < chunk_bytes_for(record_bytes))
            bytes = chunk_bytes_for(record_bytes);
        chunk = memory_allocate(&core->memory, bytes);
        if (!chunk)
            return NULL;
        init_chunk(chunk, bytes);
        cobegin->last = cobegin->last->next = chunk;
    }
    chunk->end_of_records += record_bytes;
    return (Process *)(chunk->end_of_records - record_bytes);
}

static void enter_routine(const Run *run, Process *process, int32_t routine) {
    if (run->program->has_identities)
        *process_identity(process) = (Identity){.waiter = &process->waiter};
    if (run->program->has_extents)
        *process_extents(run->program, process) = NULL;
    process->pc = &run->bytecode->code[run->bytecode->routines[routine].entry];
    process->frame = process_first_frame(run->program, process);
    process->frame[0].value = header_of_process(routine);
}

void cobegin_save_member(const Run *run, Codec *codec, const Process *member) {
    code_index(codec, process_routine(run, member) - run->bytecode->routines);
    code_number(codec, member->waiter.enrolment_count);
    code_number(codec, member->waiter.record_bytes);
}

Process *cobegin_load_member(Core *core, Codec *codec, Process *parent) {
    int32_t routine = code_index(codec, 0);
    uint16_t enrolments = (uint16_t)code_number(codec, 0);
    uint32_t record_bytes = (uint32_t)code_number(codec, 0);
    Process *child = carve_record(core, parent->cobegin, record_bytes);
    if (!child)
        return NULL;
    *child = (Process){
        .waiter = {.weight = 1, .enrolment_count = enrolments, .record_bytes = record_bytes}};
    enter_routine(core->run, child, routine);
    team_add(&parent->cobegin->team, &child->waiter);
    return child;
}

/* What they refer to may change, or be gone, before the process starts. */
static void keep_arguments(const Program *bytecode, const Routine *launcher, Slot *frame) {
    const Variable *parameters = &bytecode->variables[launcher->first_variable];
    const Variable *copy = parameters + launcher->parameter_count;
    for (int32_t i = 0; i < launcher->parameter_count; i++) {
        if (parameters[i].kind != VARIABLE_ARGUMENT)
            continue;
        Slot *argument = &frame[parameters[i].slot];
        argument->reference =
            memmove(&frame[copy->slot], argument->reference, (size_t)copy->length * sizeof(Slot));
        copy++;
    }
}

Synchroniser *process_synchroniser(const Run *run, const Process *process) {
    int32_t number = process_routine(run, process)->synchroniser;
    if (number == ABSENT)
        return NULL;
    const Variable *global =
        &run->bytecode->variables[run->bytecode->synchronisers[number].variable];
    Slot *first = &run->globals[global->slot];
    if (!type_is_array(global->type))
        return (Synchroniser *)first;
    int64_t index = process_first_frame(run->program, process)[HEADER_SLOTS].value;
    return (Synchroniser *)(first + (index - global->type->low) * global->type->element->slots);
}

static Outcome make_record(Core *core, Cobegin *cobegin, const Instruction *launch, int64_t weight,
                           Process **child) {
    if (!allowance_take(&core->processes, 1))
        return FAULT_PROCESSES;
    uint32_t bytes =
        cobegin_record_bytes(core->run->program, launch, cobegin->team.size < ROOMY_MEMBERS);
    if (!(*child = carve_record(core, cobegin, bytes))) {
        allowance_give(&core->processes, 1);
        return FAULT_MEMORY;
    }
    **child = (Process){.waiter = {.weight = (uint8_t)weight, .record_bytes = bytes}};
    return OUTCOME_DONE;
}

Outcome cobegin_launch(Core *core, Process *parent, const Instruction *launch, const Slot *frame) {
    const Program *bytecode = core->run->bytecode;
    int64_t weight = launch->d == ABSENT ? 1 : frame[launch->d].value;
    if (weight < 1 || weight > MAX_PROCESS_PRIORITY)
        return FAULT_PROCESS_PRIORITY;
    if (list_length(bytecode, launch->e) > UINT16_MAX)
        return FAULT_MEMORY;
    Process *child;
    Outcome outcome = make_record(core, parent->cobegin, launch, weight, &child);
    if (outcome != OUTCOME_DONE)
        return outcome;
    for (int32_t i = 0; i < list_length(bytecode, launch->e); i++)
        event_enrol(&child->waiter, (Event *)frame[list_members(bytecode, launch->e)[i]].reference);
    enter_routine(core->run, child, launch->b);
    for (int32_t i = 0; i < list_length(bytecode, launch->c); i++)
        child->frame[HEADER_SLOTS + i] = frame[list_members(bytecode, launch->c)[i]];
    const Routine *routine = &bytecode->routines[launch->b];
    if (routine->kind == ROUTINE_LAUNCHER)
        keep_arguments(bytecode, routine, child->frame);
    team_add(&parent->cobegin->team, &child->waiter);
    if (unlikely(routine->synchroniser != ABSENT))
        synchroniser_count_launch(process_synchroniser(core->run, child));
    return OUTCOME_DONE;
}

void cobegin_pass_arguments(const Program *bytecode, const Routine *routine, const Slot *arguments,
                            Slot *frame) {
    for (int32_t i = 0; i < routine->parameter_slots; i++)
        frame[HEADER_SLOTS + i] = arguments[i];
    if (routine->kind == ROUTINE_LAUNCHER)
        keep_arguments(bytecode, routine, frame);
}

static void start_with(const Run *run, Process *child, int32_t routine, const Slot *arguments) {
    enter_routine(run, child, routine);
    cobegin_pass_arguments(run->bytecode, &run->bytecode->routines[routine], arguments,
                           child->frame);
}

Outcome cobegin_add(Core *core, Process *parent, const Instruction *launch, const Slot *arguments) {
    Process *child;
    Outcome outcome = make_record(core, parent->cobegin, launch, 1, &child);
    if (outcome != OUTCOME_DONE)
        return outcome;
    start_with(core->run, child, launch->b, arguments);
    team_add(&parent->cobegin->team, &child->waiter);
    return OUTCOME_DONE;
}

/* A process's first routine never changes its parameters. They are written again because its name
 * shows them, and native code stores only what it still needs. */
Outcome cobegin_lodge(Core *core, Process *parent, const Instruction *launch, const Slot *arguments,
                      Slot *first_frame) {
    const PealProgram *program = core->run->program;
    if (!allowance_take(&core->processes, 1))
        return FAULT_PROCESSES;
    Process *lodger = (Process *)((char *)first_frame - head_bytes(program, 0));
    *lodger = (Process){.waiter = {.weight = 1, .team = &parent->cobegin->team}};
    start_with(core->run, lodger, launch->b, arguments);
    stack_lend(core, parent, lodger);
    if (program->has_extents)
        extents_lend(program, parent, lodger);
    parent->cobegin->lodger = lodger;
    return OUTCOME_DONE;
}

static void number_members(Sync *sync, const Team *team) {
    int64_t number = identity_reserve(sync, team->size) + team->size;
    for (Task *task = team->last_added; task; task = task->next) {
        Identity *identity = process_identity(process_of_task(task));
        if (identity->node.key == 0) /* a COEND that faults may be run again */
            identity_register(sync, identity, --number);
    }
}

Outcome cobegin_start(Core *core, Process *parent) {
    Team *team = &parent->cobegin->team;
    if (core->run->program->has_identities)
        number_members(&core->run->sync, team);
    bool has_lodger = parent->cobegin->lodger != NULL;
    core->started += team->size + has_lodger;
    return (Outcome)(has_lodger ? join_start_behind : join_start)(&core->sync, team);
}

static void free_chunks(Core *core, Cobegin *cobegin) {
    for (Chunk *chunk = cobegin->first.next, *next; chunk; chunk = next) {
        next = chunk->next;
        memory_free(&core->memory, chunk, chunk->bytes);
    }
    memory_free(&core->memory, cobegin, offsetof(Cobegin, first) + cobegin->first.bytes);
}

void cobegin_close(Core *core, Process *parent) {
    Cobegin *cobegin = parent->cobegin;
    parent->cobegin = cobegin->outer;
    if (cobegin->lodger)
        stack_drop_spares(core, parent, parent->frame);
    free_chunks(core, cobegin);
}

Process *cobegin_record_after(Cobegin *cobegin, const Process *member) {
    if (!member && cobegin->lodger)
        return cobegin->lodger;
    if (member == cobegin->lodger)
        member = NULL;
    if (!member)
        cobegin->walked = &cobegin->first;
    char *at = member ? process_record_end(member) : first_line_from(cobegin->walked + 1);
    while (at >= cobegin->walked->end_of_records) {
        cobegin->walked = cobegin->walked->next;
        if (!cobegin->walked)
            return NULL;
        at = first_line_from(cobegin->walked + 1);
    }
    return (Process *)at;
}

/* The same, less those that have finished. */
static Process *member_after(Cobegin *cobegin, const Process *member) {
    Process *next = cobegin_record_after(cobegin, member);
    while (next && next->waiter.state == WAIT_FINISHED)
        next = cobegin_record_after(cobegin, next);
    return next;
}

Process *process_after(const Process *process) {
    bool has_children = process->waiter.state == WAIT_COEND;
    Process *next = has_children ? member_after(process->cobegin, NULL) : NULL;
    for (; !next && !process_is_main(process); process = process_of(process->waiter.team->parent))
        next = member_after(container_of(process->waiter.team, Cobegin, team), process);
    return next;
}

Process *process_ended_by(const Action *action, const Process *previous) {
    Process *subject = process_of(action->process);
    if (action->kind == ACTION_END)
        return previous ? NULL : subject;
    return process_after(previous ? previous : subject);
}

/* Lists `root` and every cobegin below it, by `outer`, each before the one that its parent is in.
 * The tree may be millions deep, so this does not recurse. */
static Cobegin *list_from_the_leaves(Cobegin *root) {
    Cobegin *listed = NULL;
    root->outer = NULL;
    for (Cobegin *unseen = root; unseen;) {
        Cobegin *cobegin = unseen;
        unseen = cobegin->outer;
        cobegin->outer = listed;
        listed = cobegin;
        for (Process *member = NULL; (member = member_after(cobegin, member));) {
            for (Cobegin *own = member->cobegin, *outer; own; own = outer) {
                outer = own->outer;
                own->outer = unseen;
                unseen = own;
            }
        }
    }
    return listed;
}

/* A lodger must go before the room that it is in. */
void cobegin_destroy(Core *core, Process *parent) {
    Cobegin *root = parent->cobegin;
    parent->cobegin = root->outer;
    for (Cobegin *cobegin = list_from_the_leaves(root), *next; cobegin; cobegin = next) {
        next = cobegin->outer;
        for (Process *member = NULL; (member = member_after(cobegin, member));) {
            snapshot_forget_all(&core->sync, &member->waiter);
            extents_free(core, member);
            stack_free(core, member->segment);
            allowance_give(&core->processes, 1);
        }
        free_chunks(core, cobegin);
    }
}

Outcome process_end(Core *core, Process *process) {
    Run *run = core->run;
    if (process_is_main(process))
        return REQUEST_EXIT;
    while (unlikely(process->cobegin))
        cobegin_destroy(core, process);
    if (run->program->has_identities)
        identity_retire(&run->sync, process_identity(process));
    if (unlikely(process->waiter.holds || process->waiter.serving))
        join_abandon_calls(&core->sync, &process->waiter);
    /* Whoever sees it end may at once need what it had. */
    if (extents_of(run->program, process))
        extents_free(core, process);
    if (process->segment)
        stack_free(core, process->segment);
    allowance_give(&core->processes, 1);
    join_end_member(&core->sync, &process->waiter);
    return OUTCOME_BLOCKED;
}

/* calloc leaves a large array untouched until the program uses it. The globals start a cache line.
 */
bool process_make_main(Run *run) {
    int32_t slots = run->bytecode->routines[MAIN_ROUTINE].frame_slots + MAIN_CALL_SLOTS;
    size_t bytes = head_bytes(run->program, 0) + (size_t)slots * sizeof(Slot);
    if (!allowance_take(&run->cores[0].memory, (int64_t)bytes))
        return false;
    run->main_memory = calloc(1, bytes + CACHE_LINE);
    if (!run->main_memory)
        return false;
    run->main = (Process *)(first_line_from(run->main_memory + head_bytes(run->program, 0)) -
                            head_bytes(run->program, 0));
    run->main->waiter.weight = 1;
    run->main->waiter.record_bytes = (uint32_t)bytes;
    enter_routine(run, run->main, MAIN_ROUTINE);
    run->globals = run->main->frame;
    return true;
}

void process_free_main(Run *run) {
    if (!run->main)
        return;
    while (run->main->cobegin)
        cobegin_destroy(run->cores, run->main);
    snapshot_forget_all(&run->cores->sync, &run->main->waiter);
    extents_free(run->cores, run->main);
    stack_free(run->cores, run->main->segment);
    free(run->main_memory);
}
