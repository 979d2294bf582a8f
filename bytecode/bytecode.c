#include "bytecode/bytecode.h"

#include "base/arena.h"

const Type type_event = {TYPE_EVENT, "event", .slots = EVENT_SLOTS, .parts = 1,
                         .holds_object = true};

void program_free(Program *program) {
    if (program)
        arena_free(program->arena);
}

/* Whether a register holds a constant or a variable's value when `user` comes to run. */
static bool holds_known_value(const Program *program, const Instruction *user, int32_t slot) {
    const Routine *routine = &program->routines[site_of(program, user)->routine];
    for (int32_t i = 0; i < routine->variable_count; i++) {
        const Variable *variable = &program->variables[routine->first_variable + i];
        if (slot >= variable->slot && slot < variable->slot + variable->length)
            return true;
    }
    const Instruction *source = user - 1;
    while (source > &program->code[routine->entry] &&
           (opcode_info[source->op].roles[0] != ROLE_OUT || source->a != slot))
        source--;
    return source->op == OP_TO_REAL ? holds_known_value(program, source, source->b)
                                    : source->op == OP_CONST;
}

/* A shared string is assigned by a FORMAT into scratch and then a copy, all at its own position. */
static bool stores_literal(const Program *program, const Instruction *store) {
    const Site *own = site_of(program, store);
    for (const Site *site = own;
         site > program->sites && site->line == own->line && site->column == own->column; site--) {
        const Instruction *at = &program->code[site - program->sites];
        if (at->op == OP_FORMAT)
            return list_length(program, at->c) == 0;
    }
    return false;
}

bool stores_known_value(const Program *program, const Instruction *store) {
    if (is_update(store))
        return store->op != OP_FETCH_ADD &&
               holds_known_value(program, store, store->op == OP_CAS ? store->d : store->c);
    return holds_known_value(program, store, store->a) || stores_literal(program, store);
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
        return is_load(at) || is_update(at) || at->op == OP_SAME || at->op == OP_COPY ||
               at->op == OP_LOOP;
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
