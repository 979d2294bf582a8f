#include "runtime/core/stack.h"

enum {
    RECURSION_SLOTS = 120, /* of a first segment, when the compiler cannot tell what is needed */
    MOST_FORESEEN = 4096,  /* slots set aside for calls that may never be made */
    TREE_LEVELS = 24,
    MOST_FOR_A_TREE = 1016,
    GROWTH = 4,
    DEEP = 64 << 10, /* a stack counts as deep beyond so many bytes */
};

static bool is_deep(size_t bytes_below) {
    return bytes_below > DEEP;
}

static bool segment_holds(const Segment *segment, const void *address) {
    return (uintptr_t)address - (uintptr_t)segment < segment->bytes;
}

static size_t bytes_for(int32_t slots) {
    return sizeof(Segment) + (size_t)slots * sizeof(Slot);
}

/* A large frame gets room for its calls too, or each of them would change segment. */
static size_t next_size(const Segment *below, int32_t frame_slots, int32_t stack_slots) {
    if (stack_slots != STACK_UNBOUNDED) {
        int32_t calls = stack_slots - frame_slots;
        return round_to_lines(
            bytes_for(frame_slots + (calls < MOST_FORESEEN ? calls : MOST_FORESEEN)));
    }
    size_t bytes = below ? below->bytes * GROWTH : bytes_for(RECURSION_SLOTS);
    if (bytes > HUGE_PAGE)
        bytes = HUGE_PAGE;
    if (bytes < bytes_for(frame_slots))
        bytes = bytes_for(frame_slots);
    return round_to_lines(bytes);
}

static void free_upward(Core *core, Segment *segment) {
    while (segment) {
        Segment *above = segment->above;
        if (is_deep(segment->bytes_below))
            allowance_give(&core->deep_stacks, (int64_t)segment->bytes);
        memory_free(&core->memory, segment, segment->bytes);
        segment = above;
    }
}

/* Only the memory that is there already counts against the limits, so that one frame with a very
 * large array is a matter for the memory limit alone. */
static Outcome allocate(Core *core, Segment **link, Segment *below, int32_t frame_slots,
                        int32_t stack_slots) {
    size_t bytes = next_size(below, frame_slots, stack_slots);
    size_t bytes_below = below ? below->bytes_below + below->bytes : 0;
    bool recursive = stack_slots == STACK_UNBOUNDED;
    if (recursive && bytes_below >= STACK_LIMIT)
        return FAULT_STACK;
    if (is_deep(bytes_below) && !allowance_take(&core->deep_stacks, (int64_t)bytes))
        return FAULT_STACK;
    *link = memory_allocate(&core->memory, bytes);
    if (*link) {
        **link = (Segment){.below = below, .bytes = bytes, .bytes_below = bytes_below};
        return OUTCOME_DONE;
    }
    if (!is_deep(bytes_below))
        return FAULT_MEMORY;
    allowance_give(&core->deep_stacks, (int64_t)bytes);
    return FAULT_STACK;
}

static Segment **spare_above(Process *process, const Slot *frame) {
    return frame_is_in_record(process, frame) ? &process->segment : &process->segment->above;
}

void stack_drop_spares(Core *core, Process *process, const Slot *frame) {
    Segment **spare = spare_above(process, frame);
    free_upward(core, *spare);
    *spare = NULL;
}

static Outcome move_up(Core *core, Process *process, const Slot *from, int32_t frame_slots,
                       int32_t stack_slots) {
    Segment *below = frame_is_in_record(process, from) ? NULL : process->segment;
    Segment **spare = spare_above(process, from);
    if (!*spare || (*spare)->bytes < bytes_for(frame_slots)) {
        stack_drop_spares(core, process, from);
        Outcome outcome = allocate(core, spare, below, frame_slots, stack_slots);
        if (outcome != OUTCOME_DONE)
            return outcome;
    }
    process->segment = *spare;
    return OUTCOME_DONE;
}

Outcome stack_push_segment(Core *core, Process *process, const Instruction *call, Slot *caller) {
    const Routine *callee = &core->run->bytecode->routines[call->b];
    Outcome outcome = move_up(core, process, caller, callee->frame_slots, callee->stack_slots);
    if (outcome != OUTCOME_DONE)
        return outcome;
    process->segment->call = call;
    process->segment->caller = caller;
    process->segment->slots[0].value = HEADER_OF_SEGMENT;
    return OUTCOME_DONE;
}

/* Most forks of a tree are near its leaves, and would be slow if the room ended there. */
Outcome stack_push_room(Core *core, Process *process, const Slot *frame, int32_t slots) {
    int32_t ample = slots < MOST_FOR_A_TREE / TREE_LEVELS ? slots * TREE_LEVELS : MOST_FOR_A_TREE;
    return move_up(core, process, frame, slots > ample ? slots : ample, STACK_UNBOUNDED);
}

bool stack_holds(const Process *process, const void *address) {
    for (const Segment *segment = process->segment; segment; segment = segment->below)
        if (segment_holds(segment, address))
            return true;
    return frame_is_in_record(process, address);
}

void stack_go_back_to(Process *process, const Slot *frame) {
    while (process->segment && process->segment->below && !segment_holds(process->segment, frame))
        process->segment = process->segment->below;
}

/* Makes a chain of its own of `bottom` and those above it. */
static void detach(Core *core, Segment *bottom) {
    size_t bytes_left_behind = bottom->bytes_below;
    if (bottom->below)
        bottom->below->above = NULL;
    bottom->below = NULL;
    for (Segment *segment = bottom; segment; segment = segment->above) {
        bool was_deep = is_deep(segment->bytes_below);
        segment->bytes_below -= bytes_left_behind;
        if (was_deep && !is_deep(segment->bytes_below))
            allowance_give(&core->deep_stacks, (int64_t)segment->bytes);
    }
}

void stack_lend(Core *core, Process *parent, Process *lodger) {
    Segment *top = parent->segment;
    char *end = process_record_end(parent);
    if (frame_is_in_record(parent, (Slot *)lodger)) {
        parent->segment = NULL;
    } else {
        stack_go_back_to(parent, (Slot *)lodger);
        Segment *lodging = parent->segment;
        end = (char *)lodging + lodging->bytes;
        top = top == lodging ? lodging->above : top;
        if (lodging->above)
            detach(core, lodging->above);
        stack_go_back_to(parent, parent->frame);
    }
    lodger->segment = top;
    lodger->waiter.record_bytes = (uint32_t)(end - (char *)lodger);
}

const Segment *stack_pop_segment(Core *core, Process *process) {
    Segment *left = process->segment;
    free_upward(core, left->above);
    left->above = NULL;
    if (left->below)
        process->segment = left->below;
    return left;
}

void stack_free(Core *core, Segment *segment) {
    while (segment && segment->below)
        segment = segment->below;
    free_upward(core, segment);
}

const Routine *process_routine(const Run *run, const Process *process) {
    return &run->bytecode->routines[process_first_frame(run->program, process)->value / 2];
}

static const Routine *routine_at(const Run *run, const Instruction *at) {
    return &run->bytecode->routines[site_of(run->bytecode, at)->routine];
}

Frame frame_innermost(const Run *run, const Process *process) {
    Frame frame = {process->frame, process_instruction(process), NULL, process->segment};
    frame.routine = routine_at(run, frame.at);
    if (frame.at == &run->bytecode->code[END_INSTRUCTION]) {
        frame.routine = process_routine(run, process);
        frame.at = &run->bytecode->code[frame.routine->end - 1];
    }
    return frame;
}

Frame frame_caller(const Run *run, Frame frame) {
    if (!frame_is_bottom(frame.slots)) {
        const Instruction *call = frame.slots[0].call;
        return (Frame){frame.slots - call->e, call, routine_at(run, call), frame.segment};
    }
    if (frame.slots[0].value != HEADER_OF_SEGMENT)
        return (Frame){.slots = NULL};
    const Segment *segment = frame.segment;
    return (Frame){segment->caller, segment->call, routine_at(run, segment->call), segment->below};
}

Frame frame_holding(const Run *run, const Process *process, const void *address) {
    Frame frame = frame_innermost(run, process);
    while (frame.slots && ((uintptr_t)address - (uintptr_t)frame.slots) / sizeof(Slot) >=
                              (uintptr_t)frame.routine->frame_slots)
        frame = frame_caller(run, frame);
    return frame;
}

const Variable *frame_variable_at(const Program *bytecode, Frame frame, const void *address) {
    ptrdiff_t slot = INDEX_IN(frame.slots, frame.routine->frame_slots, address);
    for (int32_t low = 0, high = frame.routine->variable_count; slot >= 0 && low < high;) {
        int32_t middle = low + (high - low) / 2;
        const Variable *variable = &bytecode->variables[frame.routine->first_variable + middle];
        if (slot < variable->slot)
            high = middle;
        else if (slot - variable->slot >= variable->length)
            low = middle + 1;
        else
            return variable;
    }
    return NULL;
}
