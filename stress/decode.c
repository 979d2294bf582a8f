#include "stress/decode.h"

#include "runtime/operations.h"
#include "runtime/stack.h"

static const Slot *place_of(const Run *run, const Instruction *at, const Slot *frame) {
    if (at->b == BASE_GLOBAL)
        return run->globals + at->c;
    return (at->b == BASE_FRAME ? frame : frame[at->b].reference) + at->c;
}

const Slot *decode_address(const Run *run, const Process *process) {
    const Instruction *at = process_place(process);
    const Slot *frame = process->frame;
    switch (at->op) {
    case OP_GET_SHARED:
    case OP_SET_SHARED:
        return place_of(run, at, frame);
    case OP_GET_SHARED_AT:
    case OP_SET_SHARED_AT:
        if (subscript_offset(at, frame) >= (uint64_t)at->e)
            return NULL;
        return place_of(run, at, frame) + (subscript_offset(at, frame) << at->shift);
    case OP_WAIT:
    case OP_SIGNAL:
        return frame[at->a].reference;
    default:
        return NULL;
    }
}

const Variable *decode_global(const Run *run, const void *address) {
    const Routine *main = &run->bytecode->routines[MAIN_ROUTINE];
    uintptr_t slot = ((uintptr_t)address - (uintptr_t)run->globals) / sizeof(Slot);
    if (slot >= (uintptr_t)main->frame_slots)
        return NULL;
    for (int32_t low = 0, high = main->variable_count; low < high;) {
        int32_t middle = low + (high - low) / 2;
        const Variable *variable = &run->bytecode->variables[main->first_variable + middle];
        if ((int32_t)slot < variable->slot)
            high = middle;
        else if ((int32_t)slot - variable->slot >= variable->length)
            low = middle + 1;
        else
            return variable;
    }
    return NULL;
}

bool decode_moves_monitors(Opcode op) {
    return op == OP_ENTER || op == OP_LEAVE || op == OP_QWAIT || op == OP_QSIGNAL ||
           op == OP_AWAIT || op == OP_AWAIT_AGAIN || op == OP_END;
}

const Site *decode_site(const Run *run, const Process *process) {
    const Instruction *at = frame_innermost(run, process).at;
    if (process->waiter.state != WAIT_NONE && sched_is_ready(run->sched, &process->waiter.task))
        at = process->pc; /* an event has released it, and leaves its state alone until it runs */
    return site_of(run->bytecode, at);
}
