/* Loops and calls, which pay from the budget. */
#include "runtime/native/hoist.h"
#include "runtime/native/translate/line.h"

static void pay_and_jump(Line line) {
    emit_c(line.emitter, "if (SPENDS(%d)) { ", line.is->cost);
    emit_spill(line.emitter, line.is->c, ABSENT);
    bool stays_checked =
        line.emitter->plans[line.is->c].hoisted_to == line.index && !line.emitter->hoisted;
    emit_c(line.emitter, "PAUSE(%d); } ", line.is->c);
    if (stays_checked && line.emitter->plans[line.is->c].strip_rounds)
        emit_c(line.emitter, "if (RARELY(!(%r & %d))) goto L%d; ", line.is->a,
               ROUNDS_BETWEEN_TRIES - 1, line.is->c);
    emit_c(line.emitter, stays_checked ? "goto C%d;" : "goto %l;", line.is->c);
}

static bool scans_an_array(Line line) {
    enum { LONGEST_SCAN = 12 };
    bool has_subscript = false;
    if (line.index - line.is->c > LONGEST_SCAN)
        return false;
    for (const Instruction *is = &line.emitter->bytecode->code[line.is->c]; is < line.is; is++)
        has_subscript |= has_element(is) || is->op == OP_SUBSCRIPT;
    return has_subscript;
}

/* A scan usually ends within a few rounds. If the C compiler could count them, by the budget or the
 * bounds, it would unroll the loop, and guess wrongly at each start which copy to begin in. */
static void hide_counters(Line line) {
    emit_c(line.emitter, "HIDE(budget); ");
    for (const Instruction *is = &line.emitter->bytecode->code[line.is->c]; is < line.is; is++)
        if ((is->op == OP_ADD_K || is->op == OP_SUBTRACT_K) && is->a == is->b)
            emit_c(line.emitter, "HIDE(%r); ", is->a);
}

void translate_loop(Line line) {
    if (line.is->op == OP_LOOP) {
        if (line.is->c >= line.emitter->from && scans_an_array(line))
            hide_counters(line);
        pay_and_jump(line);
        return;
    }
    if (line.emitter->hoisted && line.emitter->plans[line.is->c].strip_rounds) {
        translate_step_of_strip(line);
        return;
    }
    emit_line(line, line.is->op == OP_FOR_UP ? "if ($a < $b) { $a++; " : "if ($a > $b) { $a--; ");
    pay_and_jump(line);
    emit_c(line.emitter, " }");
}

static const Forms *forms_of(Line line) {
    return &line.emitter->forms[line.is->b];
}

static const Routine *callee_at(Line line) {
    return &line.emitter->bytecode->routines[line.is->b];
}

static Form form_to_call(Line line) {
    const Emitter *emitter = line.emitter;
    if (forms_of(line)->has[FORM_INNER] && emitter->form == FORM_COPY &&
        emitter->routine == callee_at(line))
        return FORM_INNER;
    return forms_of(line)->has[FORM_OPENING] ? FORM_OPENING : FORM_COPY;
}

/* A launch's were worked out earlier, and are in its notes. */
static void print_argument(Line line, int32_t which, bool as_real) {
    if (line.is->op == OP_LAUNCH)
        emit_c(line.emitter, as_real ? "REAL(NOTED(%d))" : "NOTED(%d)", HEADER_SLOTS + which);
    else
        emit_c(line.emitter, as_real ? "%f" : "%w",
               list_members(line.emitter->bytecode, line.is->c)[which]);
}

static void call_copy(Line line, int32_t cost) {
    const Program *bytecode = line.emitter->bytecode;
    const Routine *routine = callee_at(line);
    emit_c(line.emitter, "called = ");
    emit_function_name(line.emitter, routine, form_to_call(line));
    emit_c(line.emitter, "(n, callee, budget - %d", cost);
    for (int32_t i = 0; i < routine->parameter_slots; i++) {
        emit_c(line.emitter, ", ");
        print_argument(line, i, is_real_register(bytecode, routine, HEADER_SLOTS + i));
    }
    emit_c(line.emitter, "); ");
}

static void call_sections(Line line, int32_t cost) {
    const Routine *routine = callee_at(line);
    for (int32_t i = 0; i < routine->parameter_slots; i++) {
        emit_c(line.emitter, "callee[%d] = ", HEADER_SLOTS + i);
        print_argument(line, i, false);
        emit_c(line.emitter, "; ");
    }
    emit_c(line.emitter, "called = run_sections(n, callee, %d, budget - %d); ", routine->entry,
           cost);
}

void print_call(Line line, int32_t cost) {
    bool is_barred = forms_of(line)->are_private && line.emitter->routine != callee_at(line);
    (forms_of(line)->has[FORM_COPY] && !is_barred ? call_copy : call_sections)(line, cost);
}

static void print_cannot_call(Line line, int32_t offset, int32_t cost) {
    emit_c(line.emitter, "RARELY(f + %k > n->limit)",
           (int64_t)offset + callee_at(line)->frame_slots);
    if (cost > 0)
        emit_c(line.emitter, " || CANNOT_PAY(%d)", cost);
}

/* Its frame is on the C stack, so once it is inlined nothing is left of the call. */
static void call_tentatively(Line line) {
    emit_c(line.emitter, "{ Word frame[%d]; callee = frame; ", callee_at(line)->frame_slots);
    print_call(line, line.is->cost);
    emit_c(line.emitter, "if (HAS_STOPPED) { ");
    prolong_if_brief(line);
    then_interpret(line);
    emit_c(line.emitter, "} }");
}

/* The caller makes every check, so a callee starts with its own work. Its header is written only if
 * it stops, since until then C keeps the way back. */
static void call_with_frame(Line line) {
    const Emitter *emitter = line.emitter;
    const Instruction *is = line.is;
    emit_c(emitter, "if (");
    print_cannot_call(line, is->e, is->cost);
    emit_c(emitter, ") { ");
    emit_spill(emitter, line.index, ABSENT);
    emit_c(emitter, "called = n->call(n, f, %d, budget); if (HAS_STOPPED) { ", line.index);
    prolong_if_brief(line);
    emit_c(emitter, "return called; } } else { callee = f + %d; ", is->e);
    print_call(line, is->cost);
    emit_c(emitter, "if (HAS_STOPPED) { ");
    prolong_if_brief(line);
    emit_spill(emitter, line.index + 1, is->a);
    if (is->a != ABSENT && emitter->bytecode->uses[OP_DUMP_STACK])
        emit_c(emitter, "f[%d] = %w; ", is->a, is->a);
    emit_c(emitter, "f[%d] = (Word)(n->code + %k); return called; } }", is->e,
           (int64_t)sizeof(Instruction) * line.index);
}

void translate_call(Line line) {
    bool tentative = plan_of(line)->tentative && forms_of(line)->has[FORM_COPY];
    (tentative ? call_tentatively : call_with_frame)(line);
    emit_c(line.emitter, " budget = called.budget;");
    if (line.is->a != ABSENT)
        emit_c(line.emitter, " %a(called.value);", line.is->a);
}
