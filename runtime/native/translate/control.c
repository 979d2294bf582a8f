/* Loops and calls, which pay from the budget. */
#include "runtime/native/translate/line.h"

static void pay_and_jump(Line line) {
    emit_c(line.emitter, "if (SPENDS(%d)) { ", line.is->cost);
    emit_spill(line.emitter, line.is->c, ABSENT);
    bool stays_checked =
        line.emitter->plans[line.is->c].hoisted_to == line.index && !line.emitter->hoisted;
    emit_c(line.emitter, stays_checked ? "PAUSE(%d); } goto C%d;" : "PAUSE(%d); } goto %l;",
           line.is->c, line.is->c);
}

void translate_loop(Line line) {
    if (line.is->op == OP_LOOP) {
        pay_and_jump(line);
        return;
    }
    emit_line(line, line.is->op == OP_FOR_UP ? "if ($a < $b) { $a++; " : "if ($a > $b) { $a--; ");
    if (line.emitter->hoisted && line.emitter->plans[line.is->c].prepaid)
        emit_line(line, "goto $j;");
    else
        pay_and_jump(line);
    emit_c(line.emitter, " }");
}

static void pass_arguments(Line line, const Routine *routine) {
    const Program *bytecode = line.emitter->bytecode;
    for (int32_t i = 0; i < routine->parameter_slots; i++)
        emit_c(line.emitter,
               is_real_register(bytecode, routine, HEADER_SLOTS + i) ? ", %f" : ", %w",
               list_members(bytecode, line.is->c)[i]);
}

/* The callee's header is written only if it stops, since until then C keeps the way back. */
void translate_call(Line line) {
    const Emitter *emitter = line.emitter;
    const Instruction *is = line.is;
    const Routine *routine = &emitter->bytecode->routines[is->b];
    emit_c(emitter, "callee = f + %d; if (RARELY(n->limit - callee < %d)", is->e,
           routine->frame_slots);
    emit_c(emitter, " && !(callee = n->push(n, %d, f))) ", line.index);
    then_interpret(line);
    emit_c(emitter, "called = ");
    emit_routine_name(emitter, routine);
    emit_c(emitter, "(n, callee, 0, budget - %d", is->cost);
    pass_arguments(line, routine);
    emit_c(emitter, "); if (RARELY(called.budget == STOPPED)) { ");
    emit_spill(emitter, line.index + 1, is->a);
    if (is->a != ABSENT && emitter->bytecode->uses[OP_DUMP_STACK])
        emit_c(emitter, "f[%d] = %w; ", is->a, is->a);
    emit_c(emitter, "if (callee == f + %d) *callee = (Word)(n->code + %k); return called; } ",
           is->e, (int64_t)sizeof(Instruction) * line.index);
    emit_c(emitter, "if (RARELY(callee != f + %d)) n->pop(n); budget = called.budget;", is->e);
    if (is->a != ABSENT)
        emit_c(emitter, " %a(called.value);", is->a);
}
