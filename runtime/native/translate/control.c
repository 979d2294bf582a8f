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

static void call_routine(Line line, const Routine *routine) {
    const Program *bytecode = line.emitter->bytecode;
    emit_c(line.emitter, "called = ");
    emit_routine_name(line.emitter, routine);
    emit_c(line.emitter, "(n, callee, 0, budget - %d", line.is->cost);
    for (int32_t i = 0; i < routine->parameter_slots; i++)
        emit_c(line.emitter,
               is_real_register(bytecode, routine, HEADER_SLOTS + i) ? ", %f" : ", %w",
               list_members(bytecode, line.is->c)[i]);
    emit_c(line.emitter, "); if (RARELY(called.budget == STOPPED)) ");
}

/* Its frame is on the C stack, so once it is inlined nothing is left of the call. */
static void call_tentatively(Line line, const Routine *routine) {
    emit_c(line.emitter, "{ Word frame[%d]; callee = frame; ", routine->frame_slots);
    call_routine(line, routine);
    then_interpret(line);
    emit_c(line.emitter, "}");
}

/* The callee's header is written only if it stops, since until then C keeps the way back. */
static void call_with_frame(Line line, const Routine *routine) {
    const Emitter *emitter = line.emitter;
    const Instruction *is = line.is;
    emit_c(emitter, "callee = f + %d; if (RARELY(n->limit - callee < %d)", is->e,
           routine->frame_slots);
    emit_c(emitter, " && !(callee = n->push(n, %d, f))) ", line.index);
    then_interpret(line);
    call_routine(line, routine);
    emit_c(emitter, "{ ");
    emit_spill(emitter, line.index + 1, is->a);
    if (is->a != ABSENT && emitter->bytecode->uses[OP_DUMP_STACK])
        emit_c(emitter, "f[%d] = %w; ", is->a, is->a);
    emit_c(emitter, "if (callee == f + %d) *callee = (Word)(n->code + %k); return called; } ",
           is->e, (int64_t)sizeof(Instruction) * line.index);
    emit_c(emitter, "if (RARELY(callee != f + %d)) n->pop(n);", is->e);
}

void translate_call(Line line) {
    const Routine *routine = &line.emitter->bytecode->routines[line.is->b];
    (plan_of(line)->tentative ? call_tentatively : call_with_frame)(line, routine);
    emit_c(line.emitter, " budget = called.budget;");
    if (line.is->a != ABSENT)
        emit_c(line.emitter, " %a(called.value);", line.is->a);
}
