/* Sequential statements, and the way to the others. */
#include "front/generate/generator.h"

static void generate_compound(Generator *g, const Stmt *s) {
    generate_statements(g, s->body);
}

static void generate_assign(Generator *g, const Stmt *s) {
    generate_assignment(g, generate_place(g, s->target), s->value);
}

static void generate_increase(Generator *g, const Stmt *s) {
    Place target = generate_place(g, s->target);
    bool is_known = s->value->kind == EXPR_CONSTANT;
    bool is_in_place = target.base == IN_REGISTERS && type_same(target.type, &type_integer);
    int32_t amount = is_known ? ABSENT : generate_value(g, s->value),
            before = place_value(g, target);
    int32_t after = is_in_place ? before : frame_take(g, POOL_INTEGER);
    Opcode with_constant = s->op == OP_ADD ? OP_ADD_K : OP_SUBTRACT_K;
    EMIT(g, s->at, is_known ? with_constant : s->op, .a = after, .b = before, .c = amount,
         .k = is_known ? s->value->value : 0);
    generate_range_check(g, s->at, after, &type_integer, target.type, NULL);
    place_store(g, target, after);
}

static void generate_procedure_call(Generator *g, const Stmt *s) {
    generate_call(g, generate_invocation(g, s->at, s->callee, s->instance, s->arguments, ABSENT),
                  ABSENT);
}

static void generate_exit(Generator *g, const Stmt *s) {
    generate_return(g, s->at);
}

static void generate_primitive(Generator *g, const Stmt *s) {
    int32_t value = s->value ? generate_value(g, s->value) : ABSENT;
    int32_t timer = s->op == OP_DELAY ? frame_take(g, POOL_TIMER) : ABSENT;
    EMIT(g, s->at, s->op, .a = value, .c = timer);
}

static void generate_if(Generator *g, const Stmt *s) {
    Label otherwise = NEW_LABEL, done = NEW_LABEL;
    generate_branch(g, s->value, false, &otherwise);
    generate_statements(g, s->body);
    if (s->otherwise)
        emit_jump(g, s->at, &done);
    emit_label(g, otherwise);
    generate_statements(g, s->otherwise);
    emit_label(g, done);
}

static void generate_statement(Generator *g, const Stmt *s) {
    static const struct {
        void (*generate)(Generator *, const Stmt *);
        bool only_steers; /* so a busy-wait may contain it */
    } kinds[] = {
        [STMT_COMPOUND] = {generate_compound, true},
        [STMT_IF] = {generate_if, true},
        [STMT_CASE] = {generate_case, true},
        [STMT_WHILE] = {generate_while, true},
        [STMT_REPEAT] = {generate_repeat, true},
        [STMT_BREAK] = {generate_break_or_continue, true},
        [STMT_CONTINUE] = {generate_break_or_continue, true},
        [STMT_EXIT] = {generate_exit, true},
        [STMT_DECLARE] = {generate_declaration, false},
        [STMT_ASSIGN] = {generate_assign, false},
        [STMT_INCREASE] = {generate_increase, false},
        [STMT_CALL] = {generate_procedure_call, false},
        [STMT_FOR] = {generate_for, false},
        [STMT_ASSERT] = {generate_assertion, false},
        [STMT_READ] = {generate_read, false},
        [STMT_READ_BLOCK] = {generate_read_block, false},
        [STMT_WRITE] = {generate_write, false},
        [STMT_ATOMIC] = {generate_atomic, true},
        [STMT_WHEN] = {generate_when, false},
        [STMT_COBEGIN] = {generate_cobegin, false},
        [STMT_LAUNCH] = {generate_launch, false},
        [STMT_SEMAPHORE] = {generate_on_variable, false},
        [STMT_EVENT] = {generate_on_variable, false},
        [STMT_CONDITION] = {generate_condition_statement, false},
        [STMT_AWAIT] = {generate_await, false},
        [STMT_SAVE] = {generate_save, false},
        [STMT_RESTORE] = {generate_restore, false},
        [STMT_ENTRY_CALL] = {generate_entry_call, false},
        [STMT_TRY_ENTRY] = {generate_try_entry, false},
        [STMT_SEND] = {generate_send, false},
        [STMT_RECEIVE] = {generate_receive, false},
        [STMT_DRAIN] = {generate_drain, false},
        [STMT_CLOSE] = {generate_close, false},
        [STMT_SELECT] = {generate_select, false},
        [STMT_PRIMITIVE] = {generate_primitive, false},
    };
    int32_t level = frame_level(g), rooms = scratch_level(g);
    kinds[s->kind].generate(g, s);
    scratch_release(g, rooms);
    frame_release(g, level);
    g->effects += !kinds[s->kind].only_steers;
}

void generate_statements(Generator *g, const Stmt *list) {
    for (const Stmt *s = list; s; s = s->next)
        generate_statement(g, s);
}
