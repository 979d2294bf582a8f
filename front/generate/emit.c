/* Appends instructions and lists, and resolves forward jumps. */
#include "front/generate/generator.h"

enum { MAX_COST = 1000 };

int32_t emit(Generator *g, Position at, const Symbol *variable, const Type *type,
             Instruction instruction) {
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
                       variable ? variable->index : ABSENT, variable ? variable->kin : 0, type});
    g->weight += instruction_weight(&instruction);
    return g->code.count - 1;
}

int32_t emit_result(Generator *g, Position at, Pool pool, Instruction instruction) {
    instruction.a = frame_take(g, pool);
    emit(g, at, NULL, NULL, instruction);
    return instruction.a;
}

void emit_link_to(Generator *g, Label *label) {
    g->code.items[g->code.count - 1].c = label->last_jump;
    label->last_jump = g->code.count - 1;
}

void emit_jump(Generator *g, Position at, Label *label) {
    EMIT_JUMP(g, at, label, OP_JUMP);
}

void emit_label(Generator *g, Label label) {
    while (label.last_jump != ABSENT) {
        Instruction *jump = &g->code.items[label.last_jump];
        label.last_jump = jump->c;
        jump->c = g->code.count;
    }
}

Top emit_top(const Generator *g) {
    return (Top){g->code.count, g->weight};
}

uint16_t emit_cost(int64_t weight) {
    return (uint16_t)(weight < 1 ? 1 : weight > MAX_COST ? MAX_COST : weight);
}

uint16_t emit_cost_since(const Generator *g, Top top) {
    return emit_cost(g->weight + 1 - top.weight);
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

int32_t emit_list_of_four(Generator *g, int32_t first, int32_t second, int32_t third,
                          int32_t fourth) {
    const int32_t members[] = {first, second, third, fourth};
    int32_t start = emit_list_start(g);
    for (size_t i = 0; i < COUNT_OF(members); i++)
        emit_list_add(g, members[i]);
    return emit_list_end(g, start);
}

Piece text_piece(const Generator *g, const char *text, int32_t length) {
    return (Piece){PIECE_TEXT, length,
                   .text = arena_string(g->compiler->program_arena, text, (size_t)length)};
}
