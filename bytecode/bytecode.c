#include "bytecode/bytecode.h"

#include "base/arena.h"

const Type type_event = {TYPE_EVENT, "event", .slots = EVENT_SLOTS, .parts = 1};

void program_free(Program *program) {
    if (program)
        arena_free(program->arena);
}

bool stores_known_value(const Program *program, const Instruction *store) {
    const Routine *routine = &program->routines[site_of(program, store)->routine];
    for (int32_t i = 0; i < routine->variable_count; i++)
        if (program->variables[routine->first_variable + i].slot == store->a)
            return true;
    const Instruction *source = store - 1;
    while (source > &program->code[routine->entry] &&
           (opcode_info[source->op].roles[0] != ROLE_OUT || source->a != store->a))
        source--;
    return source->op == OP_CONST;
}

int32_t instruction_weight(const Instruction *instruction) {
    enum { BYTES_PER_INSTRUCTION = 32, OF_TEXT = 20, OF_UNKNOWN_SIZE = 1000, HEAVIEST = 1 << 20 };
    switch (instruction->op) {
    case OP_COPY:
    case OP_SAME:
    case OP_FORMAT: {
        int64_t weight = instruction->k / BYTES_PER_INSTRUCTION + 1;
        if (instruction->d != ABSENT)
            return OF_UNKNOWN_SIZE;
        return weight < HEAVIEST ? (int32_t)weight : HEAVIEST;
    }
    case OP_MEASURE:
    case OP_COMPARE:
    case OP_FIND:
        return OF_TEXT;
    case OP_ALLOCATE:
        return OF_UNKNOWN_SIZE;
    default:
        return 1;
    }
}

static bool may_look(const Program *program, const Instruction *at, int calls_left) {
    if (at->op != OP_CALL)
        return is_load(at) || at->op == OP_SAME || at->op == OP_COPY || at->op == OP_LOOP;
    const Routine *callee = &program->routines[at->b];
    for (int32_t i = callee->entry; calls_left && i < callee->end; i++)
        if (may_look(program, &program->code[i], calls_left - 1))
            return true;
    return !calls_left;
}

bool looks_under_lock(const Program *program, const Instruction *wait) {
    enum { CALLS_FOLLOWED = 2 };
    const Instruction *end = &program->code[program->routines[site_of(program, wait)->routine].end];
    for (const Instruction *at = wait + 1; at < end && !may_look(program, at, CALLS_FOLLOWED); at++)
        if (at->op == OP_SIGNAL)
            return false;
    return true;
}
