/* What comes before the unchecked copy of a loop, and what ends each of its rounds: see hoist.h. */
#include "runtime/native/translate/line.h"
#include "runtime/native/translate/translate.h"

static const Plan *plan_of_loop(Line step) {
    return &step.emitter->plans[step.is->c];
}

/* An instruction of the loop, as it will be in some round. */
static Line foreseen(Line step, int32_t index) {
    return (Line){step.emitter, &step.emitter->bytecode->code[index], index, step.is};
}

static bool is_claimed_ahead(Line step, int32_t index) {
    const Plan *plan = &step.emitter->plans[index];
    return plan->ordered_ahead && plan->claims;
}

static void foresee(Line line) {
    if (!plan_of(line)->in_range && !plan_of(line)->course)
        return;
    if (line.is->op == OP_CONST || line.is->op == OP_MOVE) {
        emit_c(line.emitter, "Word v%d = ", line.index);
        emit_line(line, line.is->op == OP_CONST ? "$k; " : "$b; ");
    } else if (opcode_info[line.is->op].roles[1] == ROLE_BASE) {
        foresee_access(line);
    } else {
        foresee_formula(line);
    }
}

static void foresee_first_round(Line step) {
    for (int32_t i = step.is->c; i < step.index; i++)
        if (is_claimed_ahead(step, i))
            emit_c(step.emitter, "void *first%d; ", i);
    emit_line(step, "{ Word round = $a; ");
    for (int32_t i = step.is->c; i < step.index; i++) {
        foresee(foreseen(step, i));
        if (!is_claimed_ahead(step, i))
            continue;
        emit_c(step.emitter, "first%d = ", i);
        around_address(foreseen(step, i), "", "; ");
    }
    emit_c(step.emitter, "} ");
}

static void foresee_last_round(Line step) {
    emit_c(step.emitter, "Word round = last; ");
    for (int32_t i = step.is->c; i < step.index; i++) {
        Line line = foreseen(step, i);
        foresee(line);
        if (!is_claimed_ahead(step, i))
            continue;
        emit_c(step.emitter, "if (RARELY(!claims(n, %s, %d, first%d, ",
               is_store(line.is) ? "TO_STORE" : "TO_LOAD", step.emitter->bytecode->sites[i].kin, i);
        print_address(line);
        emit_c(step.emitter, "))) goto C%d; ", step.is->c);
    }
}

static void begin_strip(Line step) {
    bool up = step.is->op == OP_FOR_UP;
    emit_c(step.emitter, "if (RARELY(budget <= 0)) { ");
    emit_spill(step.emitter, step.is->c, ABSENT);
    emit_c(step.emitter, "PAUSE(%d); } ", step.is->c);
    emit_line(step, up ? "UWord more = (UWord)$b - $a; " : "UWord more = (UWord)$a - $b; ");
    emit_c(step.emitter, "more = CLAMPED(more, %d); ", plan_of_loop(step)->strip_rounds - 1);
    emit_line(step, up ? "Word last = $a + more; " : "Word last = $a - more; ");
}

void translate_hoisted_heading(const Emitter *emitter) {
    Line step = {emitter, emitter->hoisted, (int32_t)(emitter->hoisted - emitter->bytecode->code),
                 NULL};
    const Plan *loop = plan_of_loop(step);
    if (loop->strip_rounds)
        begin_strip(step);
    else
        emit_line(step, "Word last = $b; ");
    foresee_first_round(step);
    foresee_last_round(step);
    if (loop->strip_rounds)
        emit_c(emitter, "budget -= more * %d; ", step.is->cost);
    if (loop->fencing != FENCING_EACH_LOAD)
        emit_c(emitter, loop->fencing == FENCING_FIRST ? "FENCE(); " : "n->unfenced = 1; ");
}

void translate_step_of_strip(Line step) {
    bool up = step.is->op == OP_FOR_UP;
    emit_line(step, up ? "if ($a < last) { $a++; goto $j; } if ($a < $b) { $a++; "
                       : "if ($a > last) { $a--; goto $j; } if ($a > $b) { $a--; ");
    emit_c(step.emitter, "budget -= %d; goto L%d; }", step.is->cost, step.is->c);
}
