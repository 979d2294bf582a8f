#include "runtime/native/forks.h"

#include "runtime/native/lazy.h"

ForkShape fork_shape(const Program *bytecode, int32_t cobegin) {
    ForkShape shape = {cobegin, cobegin, .notes = NOTES_OF_COBEGIN};
    for (const Instruction *is; (is = &bytecode->code[shape.coend])->op != OP_COEND;
         shape.coend++) {
        shape.repeats |= jumps_backward(is);
        if (is->op != OP_LAUNCH)
            continue;
        const Routine *routine = &bytecode->routines[is->b];
        shape.launches++;
        shape.notes += lazy_notes_for(bytecode, routine);
        if (routine->frame_slots > shape.frame_slots)
            shape.frame_slots = routine->frame_slots;
    }
    return shape;
}

/* Such a program could tell that a process has no record, or had none. */
static bool looks_at_processes(const Program *bytecode) {
    static const Opcode looks[] = {OP_ACTIVE,  OP_READY,      OP_ME,
                                   OP_SUSPEND, OP_RESUME,     OP_TRANSFER,
                                   OP_MARK,    OP_DUMP_STACK, OP_DUMP_PROCESSES};
    for (size_t i = 0; i < sizeof looks / sizeof *looks; i++)
        if (bytecode->uses[looks[i]])
            return true;
    return false;
}

static bool runs_once(const Program *bytecode, int32_t index) {
    if (bytecode->sites[index].routine != MAIN_ROUTINE)
        return false;
    for (int32_t i = index; i < bytecode->routines[MAIN_ROUTINE].end; i++)
        if (jumps_backward(&bytecode->code[i]) && bytecode->code[i].c <= index)
            return false;
    return true;
}

static bool can_be_a_call(const Program *bytecode, const Instruction *launch) {
    const Routine *routine = &bytecode->routines[launch->b];
    return launch->d == ABSENT && list_length(bytecode, launch->e) == 0 &&
           routine->synchroniser == ABSENT;
}

bool fork_can_be_lazy(const Program *bytecode, ForkShape shape) {
    for (int32_t i = shape.cobegin; i < shape.coend; i++)
        if (bytecode->code[i].op == OP_LAUNCH && !can_be_a_call(bytecode, &bytecode->code[i]))
            return false;
    return shape.launches > 0 && shape.notes <= MOST_NOTED_AT_ONCE &&
           !looks_at_processes(bytecode) && !runs_once(bytecode, shape.cobegin);
}
