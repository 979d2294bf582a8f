/* One instruction as one line of C.
 *
 * Native code reports no fault itself. It stops, and the interpreter runs the instruction again and
 * meets the same fault, so both engines give the same message. The process will not go on, so only
 * the instruction's own operands need reach the frame. Every check is printed, but for those that
 * are hoisted; the C compiler drops those that it can prove needless. */
#include "runtime/native/emit.h"

#include "runtime/native/hoist.h"
#include "sync/condition.h"

typedef struct {
    const Emitter *emitter;
    const Instruction *is;
    int32_t index;
} Line;

static void store_register(Line line, int32_t slot) {
    emit_c(line.emitter, "f[%d] = %w; ", slot, slot);
}

static void then_fault(Line line) {
    const Program *bytecode = line.emitter->bytecode;
    emit_c(line.emitter, " { ");
    for (int which = 0; which < OPERAND_COUNT; which++) {
        OperandRole role = opcode_info[line.is->op].roles[which];
        int32_t operand = operand_of(line.is, which);
        if (role == ROLE_IN && operand != ABSENT)
            store_register(line, operand);
        for (int32_t i = 0; role == ROLE_INS && i < list_length(bytecode, operand); i++)
            store_register(line, list_members(bytecode, operand)[i]);
    }
    emit_c(line.emitter, "INTERPRET(%d); } ", line.index);
}

static void then_interpret(Line line) {
    emit_c(line.emitter, "{ ");
    emit_spill(line.emitter, line.index, ABSENT);
    emit_c(line.emitter, "INTERPRET(%d); }", line.index);
}

static const struct {
    const char *name, *sign;
} arithmetic[OP_COUNT] = {
    [OP_ADD] = {"add", "+"},        [OP_ADD_K] = {"add", "+"},    [OP_MULTIPLY] = {"mul", "*"},
    [OP_MULTIPLY_K] = {"mul", "*"}, [OP_SUBTRACT] = {"sub", "-"}, [OP_SUBTRACT_K] = {"sub", "-"},
    [OP_NEGATE] = {"sub", "-"},
};

typedef void PrintOperand(Line line, int32_t slot);

static void in_register(Line line, int32_t slot) {
    emit_c(line.emitter, "%w", slot);
}

static void operands(Line line, PrintOperand *print, const char *between) {
    const Instruction *is = line.is;
    if (is->op == OP_NEGATE)
        emit_c(line.emitter, "0%s ", between);
    print(line, is->b);
    if (is->op == OP_NEGATE)
        return;
    emit_c(line.emitter, "%s ", between);
    if (opcode_info[is->op].roles[2] == ROLE_IN)
        print(line, is->c);
    else
        emit_c(line.emitter, "%k", is->k);
}

/* Leaves the result in t. */
static void if_it_overflows(Line line, PrintOperand *print) {
    enum { LARGEST_SMALL_FACTOR = 65 };
    if (line.is->op == OP_MULTIPLY_K && line.is->k > 0 && line.is->k <= LARGEST_SMALL_FACTOR)
        emit_c(line.emitter, "if (SCALES_TOO_FAR(");
    else
        emit_c(line.emitter, "if (OVERFLOWS(%s, ", arithmetic[line.is->op].name);
    operands(line, print, ",");
    emit_c(line.emitter, "))");
}

static void checked_arithmetic(Line line) {
    if (line.emitter->hoisted && line.emitter->plans[line.index].course) {
        emit_c(line.emitter, "%a(Word)", line.is->a);
        operands(line, in_register, arithmetic[line.is->op].sign);
        emit_c(line.emitter, ";");
    } else {
        if_it_overflows(line, in_register);
        then_fault(line);
        emit_c(line.emitter, "%at;", line.is->a);
    }
}

static void division(Line line) {
    const Instruction *is = line.is;
    if (is->op == OP_DIVIDE)
        emit_c(line.emitter, "if (RARELY(%r == 0 || (%r == -1 && %r == WORD_MIN)))", is->c, is->c,
               is->b);
    else
        emit_c(line.emitter, "if (RARELY(%r == 0))", is->c);
    then_fault(line);
    if (is->op == OP_DIVIDE)
        emit_c(line.emitter, "%a%r / %r;", is->a, is->b, is->c);
    else
        emit_c(line.emitter, "%a%r == -1 ? 0 : %r %s %r;", is->a, is->c, is->b, "%", is->c);
}

/* Leaves the offset in t. */
static void check_subscript(Line line) {
    if (line.emitter->hoisted && line.emitter->plans[line.index].in_range) {
        emit_c(line.emitter, "t = %r - %k; ", line.is->d, line.is->k);
        return;
    }
    emit_c(line.emitter, "if (OUTSIDE(%r, %k, %d))", line.is->d, line.is->k, line.is->e);
    then_fault(line);
}

static void place(Line line, bool subscripted) {
    const Instruction *is = line.is;
    if (is->b == BASE_FRAME || is->b == BASE_GLOBAL)
        emit_c(line.emitter, is->b == BASE_FRAME ? "f" : "g");
    else
        emit_c(line.emitter, "%r", is->b);
    emit_c(line.emitter,
           !subscripted     ? "[%d]"
           : is->stride > 1 ? "[%d + t * %d]"
                            : "[%d + t]",
           is->c, is->stride);
}

static void announce(Line line, bool subscripted) {
    if (line.emitter->variant != VARIANT_ANNOUNCING || !is_shared_access(line.is))
        return;
    emit_c(line.emitter, " n->announce(n, %d, &", line.index);
    place(line, subscripted);
    emit_c(line.emitter, "); ");
}

/* `before` and `after` surround the place, and one of them names the register. */
static void memory_access(Line line, const char *before, const char *after) {
    bool subscripted = opcode_info[line.is->op].roles[3] == ROLE_IN;
    if (subscripted)
        check_subscript(line);
    bool stores = opcode_info[line.is->op].roles[0] == ROLE_IN;
    if (stores)
        announce(line, subscripted);
    emit_c(line.emitter, before, line.is->a);
    place(line, subscripted);
    emit_c(line.emitter, after, line.is->a);
    if (!stores)
        announce(line, subscripted);
}

static void pay_and_jump(Line line) {
    emit_c(line.emitter, "if (SPENDS(%d)) { ", line.is->cost);
    emit_spill(line.emitter, line.is->c, ABSENT);
    bool stays_checked =
        line.emitter->plans[line.is->c].hoisted_to == line.index && !line.emitter->hoisted;
    emit_c(line.emitter, stays_checked ? "PAUSE(%d); } goto C%d;" : "PAUSE(%d); } goto %l;",
           line.is->c, line.is->c);
}

static void for_step(Line line, const char *comparison, const char *step) {
    emit_c(line.emitter, "if (%r %s %r) { %r%s; ", line.is->a, comparison, line.is->b, line.is->a,
           step);
    if (line.emitter->hoisted && line.emitter->plans[line.is->c].prepaid)
        emit_c(line.emitter, "goto %l;", line.is->c);
    else
        pay_and_jump(line);
    emit_c(line.emitter, " }");
}

/* The callee's header is written only if it stops, since until then C keeps the way back. */
static void call(Line line) {
    const Emitter *emitter = line.emitter;
    const Instruction *is = line.is;
    const Routine *routine = &emitter->bytecode->routines[is->b];
    emit_c(emitter, "callee = f + %d; if (RARELY(n->limit - callee < %d)", is->e,
           routine->frame_slots);
    emit_c(emitter, " && !(callee = n->push(n, %d, f))) ", line.index);
    then_interpret(line);
    emit_c(emitter, " called = ");
    emit_routine_name(emitter, routine);
    emit_c(emitter, "(n, callee, 0, budget - %d", is->cost);
    for (int32_t i = 0; i < routine->parameter_count; i++)
        emit_c(emitter, ", %w", list_members(emitter->bytecode, is->c)[i]);
    emit_c(emitter, "); if (RARELY(called.budget == STOPPED)) { ");
    emit_spill(emitter, line.index + 1, is->a);
    if (is->a != ABSENT && emitter->bytecode->uses[OP_DUMP_STACK])
        emit_c(emitter, "f[%d] = %w; ", is->a, is->a);
    emit_c(emitter, "if (callee == f + %d) *callee = (Word)(n->code + %k); return called; } ",
           is->e, (int64_t)sizeof(Instruction) * line.index);
    emit_c(emitter, "if (RARELY(callee != f + %d)) n->pop(n); budget = called.budget;", is->e);
    if (is->a != ABSENT)
        emit_c(emitter, " %acalled.value;", is->a);
}

static int64_t word_offset(Line line) {
    int64_t owner = line.emitter->bytecode->monitors[line.is->b].exclusivity;
    return owner * (int64_t)sizeof(Monitor) + (int64_t)offsetof(Monitor, own.word);
}

/* Leaves the length of the condition's queue in t. */
static void queue_length(Line line) {
    if (line.is->d != ABSENT)
        check_subscript(line);
    emit_c(line.emitter, "t = *(Word *)(n->conditions + (Word)(%d%s) * %d + %d); ", line.is->c,
           line.is->d != ABSENT ? " + t" : "", (int)sizeof(Condition),
           (int)offsetof(Condition, queue.length));
}

/* If another core was in the monitor last, its variables then arrive together with its word. */
static void prefetch_variables(Line line) {
    enum { LINE_SLOTS = CACHE_LINE / sizeof(int64_t), MOST_SLOTS = 4 * LINE_SLOTS };
    const MonitorInfo *monitor = &line.emitter->bytecode->monitors[line.is->b];
    int32_t last = monitor->first_slot + monitor->slot_count - 1;
    if (monitor->slot_count == 0 || monitor->slot_count > MOST_SLOTS)
        return;
    for (int32_t slot = monitor->first_slot; slot < last; slot += LINE_SLOTS)
        emit_c(line.emitter, "PREFETCH(g + %d); ", slot);
    emit_c(line.emitter, "PREFETCH(g + %d); ", last);
}

static void uncontended(Line line) {
    const Instruction *is = line.is;
    if (is->op == OP_ENTER) {
        prefetch_variables(line);
        emit_c(line.emitter, "if (RARELY(!enter(n, %d, %k, f + %d, %s))) ", is->b,
               word_offset(line), is->c,
               line.emitter->plans[line.index].brief ? "NATIVE_BRIEF" : "0");
    } else if (is->op == OP_LEAVE) {
        emit_c(line.emitter, "if (RARELY(!leave(n, %k, f + %d))) ", word_offset(line), is->c);
    } else if (is->op == OP_WAIT) {
        emit_c(line.emitter, "if (!take(%r)) ", is->a);
    } else if (is->op == OP_SIGNAL) {
        emit_c(line.emitter,
               "n->budget = budget; t = n->signal(n, %r, %d); budget = n->budget; if (RARELY(!t)) ",
               is->a, is->e);
    } else {
        queue_length(line);
        emit_c(line.emitter, "if (t) ");
    }
    then_interpret(line);
}

static const char *const operators[OP_COUNT] = {
    [OP_EQUAL] = "==",
    [OP_UNEQUAL] = "!=",
    [OP_LESS] = "<",
    [OP_AT_MOST] = "<=",
    [OP_AND] = "&",
    [OP_OR] = "|",
    [OP_DIVIDE_K] = "/",
    [OP_MODULO_K] = "%",
    [OP_JUMP_EQUAL] = "==",
    [OP_JUMP_UNEQUAL] = "!=",
    [OP_JUMP_LESS] = "<",
    [OP_JUMP_AT_MOST] = "<=",
    [OP_JUMP_EQUAL_K] = "==",
    [OP_JUMP_UNEQUAL_K] = "!=",
    [OP_JUMP_LESS_K] = "<",
    [OP_JUMP_AT_MOST_K] = "<=",
    [OP_JUMP_GREATER_K] = ">",
    [OP_JUMP_AT_LEAST_K] = ">=",
};

/* Those that cannot fail differ only in the operator and in where the operands come from. */
static void plain_operator(Line line) {
    const Instruction *is = line.is;
    const OperandRole *roles = opcode_info[is->op].roles;
    if (roles[2] == ROLE_IN)
        emit_c(line.emitter, "%a%r %s %r;", is->a, is->b, operators[is->op], is->c);
    else if (roles[2] != ROLE_JUMP)
        emit_c(line.emitter, "%a%r %s %k;", is->a, is->b, operators[is->op], is->k);
    else if (roles[1] == ROLE_IN)
        emit_c(line.emitter, "if (%r %s %r) goto %l;", is->a, operators[is->op], is->b, is->c);
    else
        emit_c(line.emitter, "if (%r %s %k) goto %l;", is->a, operators[is->op], is->k, is->c);
}

/* clang-format off */
static void translate(Line line) {
    const Emitter *emitter = line.emitter;
    const Instruction *is = line.is;
    const char *load = emitter->program->language.race_free ? "%aONCE(" : "%a(";
    switch (is->op) {
    case OP_CONST:  emit_c(emitter, "%a%k;", is->a, is->k); break;
    case OP_MOVE:   emit_c(emitter, "%a%w;", is->a, is->b); break;
    case OP_NOT:    emit_c(emitter, "%a!%r;", is->a, is->b); break;
    case OP_ODD:    emit_c(emitter, "%a%r & 1;", is->a, is->b); break;
    case OP_ASSERT: emit_c(emitter, "if (RARELY(!%r))", is->a); then_fault(line); break;
    case OP_ADD:      case OP_ADD_K:
    case OP_MULTIPLY: case OP_MULTIPLY_K:
    case OP_SUBTRACT: case OP_SUBTRACT_K:
    case OP_NEGATE:                       checked_arithmetic(line); break;
    case OP_DIVIDE:   case OP_MODULO:     division(line); break;

    case OP_CLEAR: emit_c(emitter, "__builtin_memset(f + %d, 0, %d * sizeof *f);", is->c, is->e); break;
    case OP_GET:        case OP_GET_AT:        memory_access(line, load, ");"); break;
    case OP_SET:        case OP_SET_AT:        memory_access(line, "", " = %w;"); break;
    case OP_ADDRESS:    case OP_ADDRESS_AT:    memory_access(line, "%r = &", ";"); break;
    case OP_GET_SHARED: case OP_GET_SHARED_AT: memory_access(line, "%aSHARED(", ");"); break;
    case OP_SET_SHARED: case OP_SET_SHARED_AT: memory_access(line, "SET_SHARED(", ", %r);"); break;

    case OP_JUMP:     emit_c(emitter, "goto %l;", is->c); break;
    case OP_LOOP:     pay_and_jump(line); break;
    case OP_FOR_UP:   for_step(line, "<", "++"); break;
    case OP_FOR_DOWN: for_step(line, ">", "--"); break;
    case OP_CALL:     call(line); break;
    case OP_RETURN:   emit_c(emitter, is->a == ABSENT ? "RETURN(0);" : "RETURN(%r);", is->a); break;

    case OP_QLENGTH: queue_length(line); emit_c(emitter, "%at;", is->a); break;
    case OP_ENTER: case OP_LEAVE: case OP_WAIT: case OP_SIGNAL: case OP_QSIGNAL:
    case OP_QSIGNAL_ALL: uncontended(line); break;
    default: plain_operator(line);
    }
}
/* clang-format on */

void translate_instruction(const Emitter *emitter, int32_t index) {
    Line line = {emitter, &emitter->bytecode->code[index], index};
    if (emitter->plans[index].native) {
        translate(line);
    } else {
        if (emitter->variant == VARIANT_ANNOUNCING &&
            (line.is->op == OP_WAIT || line.is->op == OP_SIGNAL))
            emit_c(emitter, "n->announce(n, %d, %r); ", index, line.is->a);
        emit_c(emitter, "/* %s */ ", opcode_info[line.is->op].name);
        then_interpret(line);
    }
}

/* The value that the operand will have in the round whose counter is `round`. */
static void foreseen(Line line, int32_t slot) {
    const Emitter *emitter = line.emitter;
    int32_t source = source_of(emitter->bytecode, emitter->plans, line.index, slot);
    if (source != ABSENT)
        emit_c(emitter, "v%d", source);
    else
        emit_c(emitter, slot == emitter->hoisted->a ? "round" : "%w", slot);
}

void translate_hoisted_check(const Emitter *emitter, int32_t index) {
    Line line = {emitter, &emitter->bytecode->code[index], index};
    const Instruction *is = line.is;
    if (emitter->plans[index].in_range) {
        emit_c(emitter, "if (OUTSIDE(");
        foreseen(line, is->d);
        emit_c(emitter, ", %k, %d)) goto C%d; ", is->k, is->e, emitter->hoisted->c);
    } else if (emitter->plans[index].course && arithmetic[is->op].name) {
        if_it_overflows(line, foreseen);
        emit_c(emitter, " goto C%d; Word v%d = t; ", emitter->hoisted->c, index);
    } else if (emitter->plans[index].course && is->op == OP_MOVE) {
        emit_c(emitter, "Word v%d = ", index);
        foreseen(line, is->b);
        emit_c(emitter, "; ");
    } else if (emitter->plans[index].course) {
        emit_c(emitter, "Word v%d = %k; ", index, is->k);
    }
}
