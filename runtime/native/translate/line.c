#include "runtime/native/translate/line.h"

#include "runtime/native/hoist.h"

static void print_register(Line line, int32_t slot) {
    const Emitter *emitter = line.emitter;
    if (!line.foreseen) {
        emit_c(emitter, "%r", slot);
        return;
    }
    int32_t source = source_of(emitter->bytecode, emitter->plans, line.index, slot);
    if (source != ABSENT)
        emit_c(emitter, "v%d", source);
    else
        emit_c(emitter, slot == line.foreseen->a ? "round" : "%w", slot);
}

static void print_operand(Line line, char which) {
    const Instruction *is = line.is;
    if (which == 'k')
        emit_c(line.emitter, "%k", is->k);
    else if (which == 'e')
        emit_c(line.emitter, "%d", is->e);
    else if (which == 'j')
        emit_c(line.emitter, "%l", is->c);
    else if (which >= 'a')
        print_register(line, operand_of(is, which - 'a'));
    else
        print_register(line, list_members(line.emitter->bytecode, is->c)[which - '0']);
}

void emit_line(Line line, const char *text) {
    for (; *text; text++) {
        if (*text == '$')
            print_operand(line, *++text);
        else
            fputc(*text, line.emitter->out);
    }
}

static void store_register(Line line, int32_t slot) {
    emit_c(line.emitter, "f[%d] = %w; ", slot, slot);
}

static void store_operands(Line line) {
    const Program *bytecode = line.emitter->bytecode;
    for (int which = 0; which < OPERAND_COUNT; which++) {
        OperandRole role = opcode_info[line.is->op].roles[which];
        int32_t operand = operand_of(line.is, which);
        if ((role == ROLE_IN || role == ROLE_BASE) && operand >= 0)
            store_register(line, operand);
        for (int32_t i = 0; role == ROLE_INS && i < list_length(bytecode, operand); i++)
            store_register(line, list_members(bytecode, operand)[i]);
    }
}

void then_fault(Line line) {
    /* The report of a range check names the variable, which the store after it tells. */
    if (line.is->op == OP_NOT_BELOW || line.is->op == OP_NOT_ABOVE) {
        then_interpret(line);
        return;
    }
    emit_c(line.emitter, "{ ");
    store_operands(line);
    emit_c(line.emitter, "INTERPRET(%d); } ", line.index);
}

void then_interpret(Line line) {
    emit_c(line.emitter, "{ ");
    emit_spill(line.emitter, line.index, ABSENT);
    emit_c(line.emitter, "INTERPRET(%d); } ", line.index);
}

void call_service(Line line) {
    const Instruction *is = line.is;
    store_operands(line);
    emit_c(line.emitter, "if (DECLINES(serve(n, %d, f))) ", line.index);
    then_interpret(line);
    if (opcode_info[is->op].roles[0] == ROLE_OUT && is->a != ABSENT)
        emit_c(line.emitter, "%a(f[%d]);", is->a, is->a);
}
