/* Appends instructions and lists, and resolves forward jumps. */
#include "front/generate/generator.h"

enum { MAX_COST = 1000 };

int32_t emit(Generator *g, Position at, const Symbol *variable, Instruction instruction) {
    if (g->code.count == MAX_INSTRUCTIONS)
        report_fatal(g->compiler, at, "the program is too large: the limit is %d instructions",
                     MAX_INSTRUCTIONS);
    int32_t *operands[] = {&instruction.a, &instruction.b, &instruction.c, &instruction.d,
                           &instruction.e};
    for (int i = 0; i < OPERAND_COUNT; i++)
        if (opcode_info[instruction.op].roles[i] == ROLE__)
            *operands[i] = ABSENT;
    VECTOR_PUSH(g->compiler->program_arena, g->code, instruction);
    VECTOR_PUSH(g->compiler->program_arena, g->sites,
                (Site){at.line, at.column, at.file, at.range, g->routine,
                       variable ? variable->index : ABSENT,
                       !variable                 ? NULL
                       : instruction.d == ABSENT ? &type_integer
                                                 : g->variables.items[variable->index].type});
    return g->code.count - 1;
}

void emit_link_to(Generator *g, Label *label) {
    g->code.items[g->code.count - 1].c = label->last_jump;
    label->last_jump = g->code.count - 1;
}

void emit_jump(Generator *g, Position at, Label *label) {
    EMIT(g, at, OP_JUMP);
    emit_link_to(g, label);
}

void emit_label(Generator *g, Label label) {
    while (label.last_jump != ABSENT) {
        Instruction *jump = &g->code.items[label.last_jump];
        label.last_jump = jump->c;
        jump->c = g->code.count;
    }
}

uint16_t emit_cost(int32_t instructions) {
    return (uint16_t)(instructions < 1 ? 1 : instructions > MAX_COST ? MAX_COST : instructions);
}

int32_t emit_list_start(const Generator *g) {
    return g->pending.count;
}

void emit_list_add(Generator *g, int32_t member) {
    VECTOR_PUSH(g->arena, g->pending, member);
}

int32_t emit_list_end(Generator *g, int32_t start) {
    if (g->pending.count == start)
        return 0;
    int32_t list = g->lists.count;
    VECTOR_PUSH(g->arena, g->lists, g->pending.count - start);
    for (int32_t i = start; i < g->pending.count; i++)
        VECTOR_PUSH(g->arena, g->lists, g->pending.items[i]);
    g->pending.count = start;
    return list;
}
