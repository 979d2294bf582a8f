#include "verifier.h"

#include <stdlib.h>

typedef struct {
    const Program *program;
    const Routine *routine;
    const char *flaw;
} Verifier;

#define REQUIRE(v, rule) require(v, rule, #rule)

static bool require(Verifier *v, bool holds, const char *rule) {
    if (!holds && !v->flaw)
        v->flaw = rule;
    return holds;
}

static bool below(int32_t index, int32_t count) {
    return index >= 0 && index < count;
}

/* Slots */

static int compare_register(const void *slot, const void *reg) {
    return *(const int32_t *)slot - ((const Register *)reg)->slot;
}

/* A RegisterKind, or ABSENT for a slot that is no register. */
static int kind_of(const Verifier *v, int32_t slot) {
    const Register *found =
        bsearch(&slot, &v->program->registers[v->routine->first_register],
                (size_t)v->routine->register_count, sizeof(Register), compare_register);
    return found ? (int)found->kind : ABSENT;
}

static int kind_for(const Variable *variable) {
    return variable->kind == VARIABLE_INTEGER ? REGISTER_INTEGER : REGISTER_REFERENCE;
}

static void verify_record(Verifier *v, int32_t first, int32_t slots) {
    REQUIRE(v, first >= HEADER_SLOTS && first + slots <= v->routine->frame_slots);
    REQUIRE(v, kind_of(v, first) == ABSENT && kind_of(v, first + slots - 1) == ABSENT);
}

static void verify_frame(Verifier *v) {
    const Routine *routine = v->routine;
    int32_t slot = HEADER_SLOTS;
    for (int32_t i = 0; i < routine->variable_count; i++) {
        const Variable *variable = &v->program->variables[routine->first_variable + i];
        bool may_lie_apart = variable->routine == MAIN_ROUTINE && variable->monitor == ABSENT;
        if (variable->monitor != (i > 0 ? variable[-1].monitor : ABSENT) ||
            (may_lie_apart && variable->slot != slot))
            slot += GAP_SLOTS;
        REQUIRE(v, variable->slot == slot && &v->program->routines[variable->routine] == routine);
        REQUIRE(v, kind_of(v, slot) == (variable->in_memory ? ABSENT : kind_for(variable)));
        REQUIRE(v, variable->kind != VARIABLE_LINK || i == 0);
        slot += variable->length;
    }
    REQUIRE(v, slot <= routine->frame_slots);
    const Register *registers = &v->program->registers[routine->first_register];
    for (int32_t i = 0; i < routine->register_count; i++)
        REQUIRE(v, registers[i].slot >= (i ? registers[i - 1].slot + 1 : HEADER_SLOTS) &&
                       registers[i].slot < routine->frame_slots);
}

/* Operands */

static bool may_be_absent(const Instruction *in, int operand) {
    if (operand == 0)
        return in->op == OP_CALL || in->op == OP_RETURN || in->op == OP_QWAIT;
    return operand >= 3 && (in->op == OP_LAUNCH || in->op == OP_SAVE ||
                            (in->op >= OP_QWAIT && in->op <= OP_QLENGTH));
}

static int kind_wanted(const Verifier *v, const Instruction *in, int operand) {
    if (operand != 0)
        return REGISTER_INTEGER;
    if (in->op == OP_GET && kind_of(v, in->a) == REGISTER_REFERENCE)
        return REGISTER_REFERENCE; /* verify_access checks that the variable holds one */
    if (in->op == OP_ADDRESS || in->op == OP_ADDRESS_AT || in->op == OP_WAIT ||
        in->op == OP_SIGNAL || (in->op >= OP_EVENT_SYNC && in->op <= OP_EVENT_RESIGN))
        return REGISTER_REFERENCE;
    return in->op == OP_MARK ? REGISTER_MARK : REGISTER_INTEGER;
}

static void verify_list(Verifier *v, const int32_t *list, bool registers_only) {
    for (int32_t i = 1; i <= list[0]; i++)
        REQUIRE(v, registers_only ? kind_of(v, list[i]) != ABSENT
                                  : below(list[i], v->routine->frame_slots));
}

static bool in_routine(const Verifier *v, int32_t target) {
    return target >= v->routine->entry && target < v->routine->end;
}

static void verify_jump(Verifier *v, const Instruction *in, int32_t target) {
    bool loops = in->op == OP_LOOP || in->op == OP_FOR_UP || in->op == OP_FOR_DOWN;
    REQUIRE(v, in_routine(v, target));
    REQUIRE(v, loops == (target <= in - v->program->code));
    REQUIRE(v, loops == (in->cost > 0));
}

static int32_t table_size(const Program *program, OperandRole role) {
    switch (role) {
    case ROLE_ROUTINE:
        return program->routine_count;
    case ROLE_MONITOR:
        return program->monitor_count;
    case ROLE_ENTRY:
        return program->entry_count;
    case ROLE_SELECT:
        return program->select_count;
    case ROLE_PIECE:
        return program->piece_count + 1;
    default:
        return INT32_MAX;
    }
}

static void verify_operand(Verifier *v, const Instruction *in, int operand, int32_t value) {
    OperandRole role = opcode_info[in->op].roles[operand];
    if (value == ABSENT)
        REQUIRE(v, role == ROLE__ || may_be_absent(in, operand));
    else if (role == ROLE_IN || role == ROLE_OUT || role == ROLE_INOUT)
        REQUIRE(v, kind_of(v, value) == kind_wanted(v, in, operand));
    else if (role == ROLE_INS || role == ROLE_OUTS)
        verify_list(v, &v->program->lists[value], role == ROLE_INS);
    else if (role == ROLE_BASE)
        REQUIRE(v, value == BASE_FRAME || value == BASE_GLOBAL ||
                       kind_of(v, value) == REGISTER_REFERENCE);
    else if (role == ROLE_JUMP)
        verify_jump(v, in, value);
    else
        REQUIRE(v, role != ROLE__ && below(value, table_size(v->program, role)));
}

/* Instructions */

static void verify_access(Verifier *v, const Instruction *in, const Site *site) {
    if (in->op == OP_ADDRESS && in->b == BASE_FRAME && in->c == 0)
        return; /* a link */
    if (!REQUIRE(v, below(site->variable, v->program->variable_count)))
        return;
    const Variable *variable = &v->program->variables[site->variable];
    bool holds_reference = variable->kind >= VARIABLE_REFERENCE;
    bool fetches_reference = in->op == OP_GET && kind_of(v, in->a) == REGISTER_REFERENCE;
    bool may_outlive_its_process =
        v->program->uses[OP_STOP_ALL] && (in->op == OP_SET_SHARED || in->op == OP_SET_SHARED_AT);
    REQUIRE(v, !is_shared_access(in) || variable->shared || may_outlive_its_process);
    REQUIRE(v, holds_reference || !fetches_reference);
    if (holds_reference && !fetches_reference) {
        REQUIRE(v, in->b >= 0 && in->c == 0);
        return;
    }
    REQUIRE(v, variable->in_memory && below(in->c - variable->slot, variable->length));
    REQUIRE(v, (in->b == BASE_FRAME) == (variable->routine == site->routine));
    REQUIRE(v, in->b != BASE_GLOBAL || variable->routine == MAIN_ROUTINE);
    REQUIRE(v,
            in->d == ABSENT || (in->c == variable->slot && in->e << in->shift == variable->length &&
                                in->shift == variable->shift && in->k == variable->low));
}

static void verify_call(Verifier *v, const Instruction *in) {
    const Routine *callee = &v->program->routines[in->b];
    const int32_t *list = &v->program->lists[in->c];
    if (!REQUIRE(v, list[0] == callee->parameter_count))
        return;
    for (int32_t i = 0; i < list[0]; i++)
        REQUIRE(v, kind_of(v, list[i + 1]) ==
                       kind_for(&v->program->variables[callee->first_variable + i]));
    if (in->op == OP_LAUNCH)
        return;
    REQUIRE(v, in->e == v->routine->frame_slots);
    REQUIRE(v, (in->a != ABSENT) == (callee->kind == ROUTINE_FUNCTION));
    REQUIRE(v, (in[-1].op == OP_ENTER) ==
                   (callee->monitor != ABSENT && callee->monitor != v->routine->monitor));
    REQUIRE(
        v, v->routine->stack_slots == STACK_UNBOUNDED ||
               (callee->stack_slots > 0 && v->routine->stack_slots >= in->e + callee->stack_slots));
}

static void verify_select(Verifier *v, const Instruction *in) {
    const SelectInfo *select = &v->program->selects[in->b];
    const Instruction *code = v->program->code;
    REQUIRE(v, in[1].op == OP_DISPATCH && in[1].b == in->b);
    verify_record(v, select->record, SELECTION_SLOTS + OFFER_SLOTS * select->alternative_count);
    REQUIRE(v, select->else_target == ABSENT || in_routine(v, select->else_target));
    REQUIRE(v, (select->mark == ABSENT) == (select->retest_target == ABSENT));
    if (select->mark != ABSENT) {
        const Instruction *loop = &code[select->retest_target];
        REQUIRE(v, loop->op == OP_LOOP && code[loop->c].op == OP_MARK &&
                       code[loop->c].a == select->mark);
    }
    for (int32_t i = 0; i < select->alternative_count; i++) {
        const Alternative *a = &v->program->alternatives[select->first_alternative + i];
        REQUIRE(v, in_routine(v, a->target));
        REQUIRE(v, a->guard == ABSENT || kind_of(v, a->guard) == REGISTER_INTEGER);
        REQUIRE(v, (a->kind == ALTERNATIVE_DELAY) == (kind_of(v, a->delay) == REGISTER_INTEGER));
        REQUIRE(v, (a->kind == ALTERNATIVE_ACCEPT) == below(a->entry, v->program->entry_count));
        REQUIRE(v, a->kind != ALTERNATIVE_TERMINATE || code[a->target].op == OP_END);
    }
}

static void verify_write(Verifier *v, const Instruction *in) {
    int32_t values = 0;
    if (!REQUIRE(v, in->b + in->e <= v->program->piece_count))
        return;
    for (int32_t i = 0; i < in->e; i++)
        values += v->program->pieces[in->b + i].kind != PIECE_TEXT;
    REQUIRE(v, values == v->program->lists[in->c]);
}

static void verify_assertion(Verifier *v, const Instruction *in) {
    int32_t values = 0;
    if (!REQUIRE(v, in->b + in->e <= v->program->piece_count))
        return;
    for (int32_t i = 0; i < in->e; i++)
        for (const char *text = v->program->pieces[in->b + i].text; *text; text++)
            values += *text == *VALUE_MARK;
    REQUIRE(v, values == v->program->lists[in->c]);
}

static void verify_meaning(Verifier *v, const Instruction *in, const Site *site) {
    if (in->op >= OP_GET && in->op <= OP_SET_SHARED_AT)
        verify_access(v, in, site);
    else if (in->op == OP_CALL || in->op == OP_LAUNCH)
        verify_call(v, in);
    else if (in->op == OP_SELECT)
        verify_select(v, in);
    else if (in->op == OP_WRITE || in->op == OP_HALT)
        verify_write(v, in);
    else if (in->op == OP_ASSERT)
        verify_assertion(v, in);
    else if (in->op == OP_ENTER || in->op == OP_LEAVE || in->op == OP_FORGET)
        verify_record(v, in->c, HOLD_SLOTS);
    else if (in->op == OP_CLEAR || in->op == OP_DELAY)
        verify_record(v, in->c, in->op == OP_CLEAR ? in->e : TIMER_SLOTS);
    else if (in->op == OP_TRY_ENTRY)
        REQUIRE(v, in[1].op == OP_JUMP_REFUSED && in[1].e == in->e);
    else if (in->op == OP_COEND)
        REQUIRE(v, in[1].op == OP_DISBAND);
    else if (in->op == OP_DIVIDE_K || in->op == OP_MODULO_K || in->op == OP_RANDOM)
        REQUIRE(v, in->k > 0);
    else if (in->op == OP_RETURN)
        REQUIRE(v, (in->a != ABSENT) == (v->routine->kind == ROUTINE_FUNCTION));
}

static bool is_in_order(SourcePoint a, SourcePoint b) {
    return a.line != b.line ? a.line < b.line : a.column <= b.column;
}

bool is_within(SourceRange range, int32_t line, int32_t column) {
    SourcePoint point = {line, column};
    return range.start.line >= 1 && range.start.column >= 1 && is_in_order(range.start, point) &&
           is_in_order(point, range.end);
}

static void verify_routine(Verifier *v) {
    const Program *program = v->program;
    verify_frame(v);
    for (int32_t i = v->routine->entry; i < v->routine->end && !v->flaw; i++) {
        const Instruction *in = &program->code[i];
        const Site *site = &program->sites[i];
        const int32_t operands[] = {in->a, in->b, in->c, in->d, in->e};
        REQUIRE(v, program->uses[in->op]);
        REQUIRE(v, below(site->file, program->file_count));
        REQUIRE(v, is_within(site->range, site->line, site->column));
        REQUIRE(v, &program->routines[site->routine] == v->routine);
        for (int operand = 0; operand < OPERAND_COUNT; operand++)
            verify_operand(v, in, operand, operands[operand]);
        if (!v->flaw)
            verify_meaning(v, in, site);
    }
    REQUIRE(v, program->code[v->routine->end - 1].op == OP_RETURN);
}

const char *verify_program(const Program *program) {
    Verifier verifier = {.program = program}, *v = &verifier;
    REQUIRE(v, program->code[END_INSTRUCTION].op == OP_END && program->lists[0] == 0);
    REQUIRE(v, program->routines[MAIN_ROUTINE].kind == ROUTINE_MAIN);
    int32_t next = END_INSTRUCTION + 1;
    for (int32_t i = 0; i < program->routine_count; i++) {
        v->routine = &program->routines[i];
        REQUIRE(v, v->routine->entry == next);
        verify_routine(v);
        next = v->routine->end;
    }
    REQUIRE(v, next == program->code_count);
    return v->flaw;
}
