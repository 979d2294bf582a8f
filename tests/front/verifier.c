#include "verifier.h"

#include <string.h>

#include "verifier_parts.h"

/* Slots */

static int kind_for_scalar(const Type *type) {
    return type->kind == TYPE_REAL ? REGISTER_REAL : REGISTER_INTEGER;
}

/* Of a register that holds the slot `offset` of the variable. */
static int kind_for(const Variable *variable, int32_t offset) {
    if (variable->kind != VARIABLE_VALUE)
        return offset == 0 ? REGISTER_REFERENCE : REGISTER_INTEGER;
    const Type *type = variable->type;
    while (type->kind == TYPE_RECORD) {
        const Field *field = &type->fields[type->field_count - 1];
        while (field->slot > offset)
            field--;
        offset -= field->slot;
        type = field->type;
    }
    return type_is_scalar(type) ? kind_for_scalar(type) : ABSENT;
}

static void verify_record(Verifier *v, int32_t first, int32_t slots) {
    REQUIRE(v, first >= HEADER_SLOTS && first + slots <= v->routine->frame_slots);
    REQUIRE(v, kind_of(v, first) == ABSENT && kind_of(v, first + slots - 1) == ABSENT);
}

static void verify_variable(Verifier *v, const Variable *variable) {
    REQUIRE(v, &v->program->routines[variable->routine] == v->routine);
    bool is_one_reference =
        variable->kind != VARIABLE_VALUE && variable->kind != VARIABLE_DESCRIPTOR;
    REQUIRE(v, variable->length == (is_one_reference ? 1 : variable->type->slots));
    if (variable->in_memory)
        verify_record(v, variable->slot, variable->length);
    for (int32_t i = 0; !variable->in_memory && i < variable->length; i++)
        REQUIRE(v, kind_for(variable, i) != ABSENT &&
                       kind_of(v, variable->slot + i) == kind_for(variable, i));
}

static bool has_own_lines(const Variable *global) {
    return global && global->type->holds_object && global->type->kind != TYPE_EVENT;
}

/* Where it may lie, if the one before it ends at `slot`. */
static int32_t slot_of_global(const Variable *global, const Variable *last, int32_t slot) {
    if (has_own_lines(global) || has_own_lines(last))
        return (int32_t)slots_in_whole_lines(slot);
    return global->slot == slot ? slot : slot + GAP_SLOTS;
}

/* Returns the slot after the last. */
static int32_t verify_variables(Verifier *v) {
    const Routine *routine = v->routine;
    int32_t slot = HEADER_SLOTS;
    for (int32_t i = 0; i < routine->variable_count; i++) {
        const Variable *variable = &v->program->variables[routine->first_variable + i];
        if (variable->routine == MAIN_ROUTINE)
            slot = slot_of_global(variable, i > 0 ? variable - 1 : NULL, slot);
        REQUIRE(v, variable->slot == slot);
        REQUIRE(v, variable->kind != VARIABLE_LINK || i == 0 || variable[-1].kind == VARIABLE_LINK);
        REQUIRE(v, variable->kind != VARIABLE_ARGUMENT || i < routine->parameter_count);
        verify_variable(v, variable);
        slot += variable->length;
        REQUIRE(v, i + 1 != routine->parameter_count ||
                       slot == HEADER_SLOTS + routine->parameter_slots);
    }
    REQUIRE(v, routine->parameter_count > 0 || routine->parameter_slots == 0);
    return slot;
}

static void verify_scratch(Verifier *v, Scratch scratch, int32_t variables_end) {
    const Instruction *clear = &v->program->code[scratch.scope.first - 1];
    verify_record(v, scratch.slot, scratch.length);
    REQUIRE(v, scratch.slot >= variables_end);
    REQUIRE(v, scratch.scope.first > v->routine->entry &&
                   scratch.scope.first <= scratch.scope.end &&
                   scratch.scope.end <= v->routine->end);
    REQUIRE(v, clear->op == OP_CLEAR && clear->c == scratch.slot && clear->e == scratch.length);
}

static void verify_frame(Verifier *v) {
    const Routine *routine = v->routine;
    int32_t variables_end = verify_variables(v);
    REQUIRE(v, variables_end <= routine->frame_slots);
    const Register *registers = &v->program->registers[routine->first_register];
    for (int32_t i = 0; i < routine->register_count; i++)
        REQUIRE(v, registers[i].slot >= (i ? registers[i - 1].slot + 1 : HEADER_SLOTS) &&
                       registers[i].slot < routine->frame_slots);
    for (int32_t i = 0; i < routine->scratch_count; i++)
        verify_scratch(v, v->program->scratches[routine->first_scratch + i], variables_end);
}

/* No path reads a register that it has not set. The main program's variables start as zero. */
static void verify_assigned_before_use(Verifier *v) {
    const Routine *routine = v->routine;
    int32_t set_on_entry = HEADER_SLOTS + routine->parameter_slots;
    if (routine->kind == ROUTINE_MAIN)
        set_on_entry = verify_variables(v);
    Liveness liveness;
    if (!liveness_compute_essential(&liveness, v->program, routine))
        return;
    for (int32_t i = 0; i < routine->register_count; i++)
        REQUIRE(v, v->program->registers[routine->first_register + i].slot < set_on_entry ||
                       !liveness_needs(&liveness, routine->entry, i));
    liveness_free(&liveness);
}

/* Operands */

static bool may_be_absent(const Instruction *in, int operand) {
    switch (in->op) {
    case OP_CALL:
    case OP_RETURN:
    case OP_CALL_ENTRY:
    case OP_TRY_ENTRY:
    case OP_OFFER:
    case OP_CHOSEN:
        return operand == 0;
    case OP_NOT_BELOW:
    case OP_NOT_ABOVE:
        return operand == 1;
    case OP_RECEIVE:
    case OP_RECEIVE_WHOLE:
        return operand == 2;
    case OP_SAVE:
        return operand >= 3;
    case OP_COPY:
    case OP_SAME:
    case OP_FORMAT:
    case OP_LAUNCH:
        return operand == 3;
    case OP_SUBSCRIPT:
        return operand == 4;
    default:
        return in->op >= OP_QWAIT && in->op <= OP_QLENGTH &&
               (operand >= 3 || (operand == 0 && in->op == OP_QWAIT));
    }
}

/* A letter for each operand, as far as the last register that is no integer: r for a real, p for a
 * reference, m for a mark, n for either kind of number, and * for whatever memory holds. */
static const char *signature_of(Opcode op) {
    /* clang-format off */
    static const char *const signatures[OP_COUNT] = {
        [OP_CONST] = "n", [OP_MOVE] = "nn", [OP_CALL] = "n", [OP_RETURN] = "n", [OP_MARK] = "m",
        [OP_TO_REAL] = "r", [OP_TRUNC] = "ir", [OP_ROUND] = "ir", [OP_READ_REAL] = "r",
        [OP_EQUAL_REAL] = "irr", [OP_UNEQUAL_REAL] = "irr",
        [OP_LESS_REAL] = "irr", [OP_AT_MOST_REAL] = "irr",
        [OP_GET] = "*", [OP_SET] = "n", [OP_GET_AT] = "n", [OP_SET_AT] = "n",
        [OP_GET_SHARED] = "n", [OP_SET_SHARED] = "n",
        [OP_GET_SHARED_AT] = "n", [OP_SET_SHARED_AT] = "n",
        [OP_GET_GUARDED] = "n", [OP_SET_GUARDED] = "n",
        [OP_CAS] = "ip", [OP_EXCHANGE] = "ip", [OP_FETCH_ADD] = "ip",
        [OP_ADDRESS] = "p", [OP_ADDRESS_AT] = "p", [OP_BYTE_AT] = "p", [OP_OFFSET] = "pp",
        [OP_SUBSCRIPT] = "iiiip", [OP_SLICE] = "iiiip", [OP_COPY] = "pp", [OP_SAME] = "ipp",
        [OP_LITERAL] = "p", [OP_FORMAT] = "piip", [OP_READ_TEXT] = "p", [OP_READ_BLOCK] = "ip",
        [OP_WAIT] = "p", [OP_SIGNAL] = "p", [OP_EVENT_SYNC] = "p",
        [OP_EVENT_ARRIVE] = "p", [OP_EVENT_AWAIT] = "p", [OP_EVENT_RESIGN] = "p",
        [OP_COUNT_CALLERS] = "ip", [OP_OFFER] = "p", [OP_CHOSEN] = "p",
        [OP_SEND] = "np", [OP_SEND_WHOLE] = "pp", [OP_RECEIVE] = "np", [OP_RECEIVE_WHOLE] = "pp",
        [OP_CLOSE] = "ip", [OP_COUNT_MESSAGES] = "ip",
    };
    /* clang-format on */
    return signatures[op] ? signatures[op] : op >= OP_TO_REAL && op <= OP_ARCTAN ? "rrr" : "";
}

static bool is_of_kind(int kind, char letter) {
    static const char *const letters[] = {[REGISTER_INTEGER] = "in*",
                                          [REGISTER_REAL] = "rn*",
                                          [REGISTER_REFERENCE] = "p*",
                                          [REGISTER_MARK] = "m"};
    return kind != ABSENT && strchr(letters[kind], letter);
}

static char letter_wanted(const Instruction *in, int operand) {
    const char *signature = signature_of(in->op);
    return *((size_t)operand < strlen(signature) ? &signature[operand] : "i");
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
        REQUIRE(v, is_of_kind(kind_of(v, value), letter_wanted(in, operand)));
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

static void verify_arguments(Verifier *v, const Routine *callee, const int32_t *arguments) {
    for (int32_t i = 0; i < callee->parameter_count; i++) {
        const Variable *formal = &v->program->variables[callee->first_variable + i];
        for (int32_t j = 0; j < formal->length; j++)
            REQUIRE(v, kind_of(v, *arguments++) == kind_for(formal, j));
    }
}

/* A RegisterKind, or ABSENT if it returns none. */
static int result_kind(const Program *program, const Routine *routine) {
    return kind_of(&(Verifier){program, routine, NULL}, program->code[routine->end - 1].a);
}

/* A call within one declaration enters only if it may be to another instance. */
static void verify_entering(Verifier *v, const Instruction *call, const Routine *callee) {
    bool crosses = callee->monitor != ABSENT && callee->monitor != v->routine->monitor;
    if (call[-1].op != OP_ENTER) {
        REQUIRE(v, !crosses);
        return;
    }
    const Instruction *enter = call - 1, *leave = call + 1 + (call[1].op == OP_FORGET);
    REQUIRE(v, enter->d == callee->monitor);
    REQUIRE(v, crosses || v->program->monitors[enter->d].has_instances);
    REQUIRE(v, leave->op == OP_LEAVE && leave->a == enter->a && leave->b == enter->b &&
                   leave->c == enter->c && leave->d == enter->d);
}

static void verify_call(Verifier *v, const Instruction *in) {
    const Routine *callee = &v->program->routines[in->b];
    if (!REQUIRE(v, list_length(v->program, in->c) == callee->parameter_slots))
        return;
    verify_arguments(v, callee, list_members(v->program, in->c));
    if (in->op == OP_LAUNCH)
        return;
    REQUIRE(v, in->e == v->routine->frame_slots);
    REQUIRE(v, kind_of(v, in->a) == result_kind(v->program, callee));
    verify_entering(v, in, callee);
    REQUIRE(
        v, v->routine->stack_slots == STACK_UNBOUNDED ||
               (callee->stack_slots > 0 && v->routine->stack_slots >= in->e + callee->stack_slots));
}

static bool is_on_channel(const Alternative *a) {
    return a->kind == ALTERNATIVE_SEND || a->kind == ALTERNATIVE_RECEIVE;
}

static void verify_alternative(Verifier *v, const SelectInfo *select, const Alternative *a) {
    const Instruction *first = &v->program->code[a->target];
    REQUIRE(v, in_routine(v, a->target));
    REQUIRE(v, a->kind != ALTERNATIVE_TERMINATE || first->op == OP_END);
    REQUIRE(v, (a->kind == ALTERNATIVE_ACCEPT) == (a->type && a->type->kind == TYPE_ENTRY));
    REQUIRE(v, is_on_channel(a) == (a->type && a->type->kind == TYPE_CHANNEL));
    REQUIRE(v, !is_on_channel(a) || select->has_channels);
    REQUIRE(v, select->option_slots >=
                   OPTION_SLOTS + alternative_message_slots(a->kind, a->type) + a->counter_count);
    if (select_gathers(select))
        return;
    REQUIRE(v, !is_on_channel(a) && a->counter_count == 0);
    REQUIRE(v, a->guard == ABSENT || kind_of(v, a->guard) == REGISTER_INTEGER);
    REQUIRE(v, (a->kind == ALTERNATIVE_DELAY) == (kind_of(v, a->delay) == REGISTER_INTEGER));
    REQUIRE(v, (a->kind == ALTERNATIVE_ACCEPT) ==
                   below(a->entry, v->program->routines[MAIN_ROUTINE].frame_slots));
}

static void verify_select(Verifier *v, const Instruction *in) {
    const SelectInfo *select = &v->program->selects[in->b];
    const Instruction *code = v->program->code;
    REQUIRE(v, in[1].op == OP_DISPATCH && in[1].b == in->b);
    int32_t room = select->extent == ABSENT
                       ? select->alternative_count * select->option_slots + OPTION_SLOTS
                       : 0;
    verify_record(v, select->record, SELECTION_SLOTS + room);
    REQUIRE(v, !select_gathers(select) || (code[select->gathering.first - 1].op == OP_GATHER &&
                                           &code[select->gathering.end - 1] == in));
    REQUIRE(v, select->else_target == ABSENT || in_routine(v, select->else_target));
    REQUIRE(v, (select->mark == ABSENT) == (select->retest_target == ABSENT));
    if (select->mark != ABSENT) {
        const Instruction *loop = &code[select->retest_target];
        REQUIRE(v, loop->op == OP_LOOP && code[loop->c].op == OP_MARK &&
                       code[loop->c].a == select->mark);
    }
    for (int32_t i = 0; i < select->alternative_count; i++)
        verify_alternative(v, select, &v->program->alternatives[select->first_alternative + i]);
}

/* The registers of a list, which are checked off in turn. */
typedef struct {
    const int32_t *next, *end;
} Members;

static Members members_of(const Verifier *v, int32_t list) {
    const int32_t *first = list_members(v->program, list);
    return (Members){first, first + list_length(v->program, list)};
}

static void take(Verifier *v, Members *members, const char *letters) {
    for (; *letters && REQUIRE(v, members->next < members->end); letters++)
        REQUIRE(v, is_of_kind(kind_of(v, *members->next++), *letters));
}

static void verify_members(Verifier *v, int32_t list, const char *letters, int32_t times) {
    Members members = members_of(v, list);
    while (times-- > 0)
        take(v, &members, letters);
    REQUIRE(v, members.next == members.end);
}

static const char *letter_for(const Type *type) {
    return !type_is_scalar(type) ? "p" : type->kind == TYPE_REAL ? "r" : "i";
}

/* The list of an OFFER or a CHOSEN. */
static void verify_option(Verifier *v, int32_t list, const char *message, const Alternative *a) {
    Members members = members_of(v, list);
    take(v, &members, message);
    for (int32_t i = 0; i < a->counter_count; i++)
        take(v, &members, "i");
    REQUIRE(v, members.next == members.end);
}

static void verify_offer(Verifier *v, const Instruction *in) {
    const SelectInfo *select = &v->program->selects[in->b];
    if (!REQUIRE(v, below(in->d - select->first_alternative, select->alternative_count)))
        return;
    const Alternative *a = &v->program->alternatives[in->d];
    REQUIRE(v, code_range_has(select->gathering, (int32_t)(in - v->program->code)));
    if (!REQUIRE(v, (in->a != ABSENT) == (a->type != NULL)))
        return;
    verify_option(v, in->c,
                  a->kind == ALTERNATIVE_SEND && a->type ? letter_for(a->type->message)
                  : a->kind == ALTERNATIVE_DELAY         ? "i"
                                                         : "",
                  a);
}

static void verify_chosen(Verifier *v, const Instruction *in) {
    const Alternative *a = alternative_at(v->program, in);
    bool receives = a->kind == ALTERNATIVE_RECEIVE,
         is_whole = receives && !type_is_scalar(a->type->message);
    REQUIRE(v, (in->a != ABSENT) == is_whole);
    verify_option(v, in->c, receives && !is_whole ? letter_for(a->type->message) : "", a);
}

static void verify_transfer(Verifier *v, const Instruction *in, const Type *channel) {
    if (!REQUIRE(v, channel && channel->kind == TYPE_CHANNEL))
        return;
    const Type *message = channel->message;
    REQUIRE(v, in->d == channel->high && in->k == (type_is_scalar(message) ? 0 : message->slots));
    REQUIRE(v, is_of_kind(kind_of(v, in->a), *letter_for(message)));
    verify_record(v, in->e, TIMER_SLOTS);
}

static const char *letters_of(const Piece *piece) {
    if (piece->kind == PIECE_VALUE)
        return letter_for(piece->type);
    return piece->kind == PIECE_SPAN ? "pi" : piece->kind == PIECE_TERM_IF ? "i" : "";
}

static void verify_pieces(Verifier *v, const Instruction *in) {
    Members members = members_of(v, in->c);
    if (!REQUIRE(v, in->b + in->e <= v->program->piece_count))
        return;
    for (int32_t i = 0; i < in->e; i++) {
        const Piece *piece = &v->program->pieces[in->b + i];
        bool is_whole = piece->kind == PIECE_VALUE && !type_is_scalar(piece->type);
        REQUIRE(v, in->op == OP_ASSERT ? piece->kind != PIECE_SPAN && !piece->has_width
                                       : piece->kind < PIECE_TERM && !is_whole);
        REQUIRE(v, !piece->has_decimals || (piece->has_width && piece->type->kind == TYPE_REAL));
        take(v, &members, letters_of(piece));
        take(v, &members, piece->has_decimals ? "ii" : piece->has_width ? "i" : "");
    }
    REQUIRE(v, members.next == members.end);
}

static void verify_allocation(Verifier *v, const Instruction *in, const Site *site) {
    if (!REQUIRE(v, site->variable != ABSENT))
        return;
    const Variable *array = &v->program->variables[site->variable];
    REQUIRE(v, array->kind == VARIABLE_DESCRIPTOR && array->in_memory &&
                   array->routine == site->routine);
    verify_members(v, in->c, "ii", type_open_dimensions(array->type));
}

static void verify_meaning(Verifier *v, const Instruction *in, const Site *site) {
    if (in->op == OP_CALL || in->op == OP_LAUNCH)
        verify_call(v, in);
    else if (in->op == OP_SELECT)
        verify_select(v, in);
    else if (in->op == OP_OFFER)
        verify_offer(v, in);
    else if (in->op == OP_CHOSEN)
        verify_chosen(v, in);
    else if (is_transfer(in))
        verify_transfer(v, in, site->type);
    else if (opcode_info[in->op].roles[1] == ROLE_PIECE && opcode_info[in->op].roles[2] == ROLE_INS)
        verify_pieces(v, in);
    else if (in->op == OP_ALLOCATE)
        verify_allocation(v, in, site);
    else if (in->op == OP_COMPARE || in->op == OP_FIND || in->op == OP_SLICE)
        verify_members(v, in->c, in->op == OP_SLICE ? "ii" : "pi", 2);
    else if (in->op == OP_MOVE)
        REQUIRE(v, kind_of(v, in->a) == kind_of(v, in->b));
    else if (in->op == OP_NOT_BELOW || in->op == OP_NOT_ABOVE || in->op == OP_NO_CASE)
        REQUIRE(v, site->type && type_is_ordinal(site->type));
    else if (in->op == OP_ENTER || in->op == OP_LEAVE)
        verify_record(v, in->a, HOLD_SLOTS);
    else if (in->op == OP_CLEAR || in->op == OP_DELAY)
        verify_record(v, in->c, in->op == OP_CLEAR ? in->e : TIMER_SLOTS);
    else if (in->op == OP_TRY_ENTRY)
        REQUIRE(v, in[1].op == OP_JUMP_REFUSED && in[1].e == in->k);
    else if (in->op == OP_COEND)
        REQUIRE(v, in[1].op == OP_DISBAND);
    else if (in->op == OP_DIVIDE_K || in->op == OP_MODULO_K || in->op == OP_RANDOM)
        REQUIRE(v, in->k > 0);
    else if (in->op == OP_RETURN)
        REQUIRE(v, kind_of(v, in->a) == result_kind(v->program, v->routine) &&
                       (in->a == ABSENT || v->routine->kind == ROUTINE_FUNCTION));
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
        REQUIRE(v, site->variable == ABSENT || below(site->variable, program->variable_count));
        REQUIRE(v, is_within(site->range, site->line, site->column));
        REQUIRE(v, &program->routines[site->routine] == v->routine);
        for (int operand = 0; operand < OPERAND_COUNT; operand++)
            verify_operand(v, in, operand, operands[operand]);
        if (!v->flaw)
            verify_meaning(v, in, site);
    }
    REQUIRE(v, program->code[v->routine->end - 1].op == OP_RETURN);
    if (v->flaw)
        return;
    verify_assigned_before_use(v);
    verify_memory(v);
    verify_atomics(v);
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
