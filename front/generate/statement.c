/* Sequential statements, and the way to the others. */
#include "front/generate/generator.h"

static void generate_compound(Generator *g, const Stmt *s) {
    generate_statements(g, s->body);
}

static void generate_assignment(Generator *g, const Stmt *s) {
    const Reference *target = s->target->reference;
    if (symbol_is_register(target->symbol)) {
        generate_into(g, s->value, target->symbol->slot);
        return;
    }
    Place place = generate_place(g, target);
    generate_store(g, place, generate_value(g, s->value));
}

static void generate_procedure_call(Generator *g, const Stmt *s) {
    int32_t list = generate_arguments(g, s->reference);
    generate_call(g, s->at, s->reference->symbol->body, list, ABSENT);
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

/* Loops */

typedef struct {
    int32_t top, effects;
} Loop;

static Loop open_loop(const Generator *g) {
    return (Loop){g->code.count, g->effects};
}

/* A loop that only polls can end only if another process runs. Where it does not give way for that,
 * as under a seed, it costs all that a loop can. */
static void close_loop(Generator *g, Position at, Loop loop) {
    bool polls = g->effects == loop.effects;
    int32_t length = polls ? INT32_MAX : g->code.count + 1 - loop.top;
    EMIT(g, at, OP_LOOP, .cost = emit_cost(length), .c = loop.top, .e = polls);
}

static void generate_while(Generator *g, const Stmt *s) {
    Loop loop = open_loop(g);
    const Stmt *retested = generate_retested(s);
    if (retested) {
        g->retest = (Retest){retested, loop.top, frame_take(g, POOL_MARK)};
        EMIT(g, s->at, OP_MARK, .a = g->retest.mark);
    }
    Label done = NEW_LABEL;
    generate_branch(g, s->value, false, &done);
    generate_statements(g, s->body);
    close_loop(g, s->at, loop);
    emit_label(g, done);
}

static void generate_repeat(Generator *g, const Stmt *s) {
    Loop loop = open_loop(g);
    Label done = NEW_LABEL;
    generate_statements(g, s->body);
    if (s->value)
        generate_branch(g, s->value, true, &done);
    close_loop(g, s->at, loop);
    emit_label(g, done);
}

static bool is_never_empty(const Stmt *s) {
    if (s->value->kind != EXPR_NUMBER || s->limit->kind != EXPR_NUMBER)
        return false;
    int64_t first = s->value->value, last = s->limit->value;
    return s->op == OP_FOR_UP ? first <= last : first >= last;
}

/* Evaluates the bounds, and sets the counter unless the loop is empty. */
static void enter_for(Generator *g, const Stmt *s, int32_t counter, int32_t limit, Label *done) {
    if (is_never_empty(s)) {
        generate_into(g, s->value, counter);
        generate_into(g, s->limit, limit);
        return;
    }
    int32_t level = frame_level(g), first = generate_value(g, s->value);
    bool up = s->op == OP_FOR_UP;
    generate_into(g, s->limit, limit);
    EMIT(g, s->at, OP_JUMP_LESS, .a = up ? limit : first, .b = up ? first : limit);
    emit_link_to(g, done);
    EMIT(g, s->at, OP_MOVE, .a = counter, .b = first);
    frame_release(g, level);
}

/* Nothing else can write a register while its loop runs, so it needs no hidden copy. */
static void generate_for(Generator *g, const Stmt *s) {
    const Symbol *variable = s->target->reference->symbol;
    int32_t counter = variable->in_memory ? frame_take(g, POOL_INTEGER) : variable->slot;
    int32_t limit = frame_take(g, POOL_INTEGER);
    Label done = NEW_LABEL;
    enter_for(g, s, counter, limit, &done);
    int32_t top = g->code.count;
    if (variable->in_memory)
        generate_store(g, generate_place(g, s->target->reference), counter);
    generate_statements(g, s->body);
    EMIT(g, s->at, s->op, .cost = emit_cost(g->code.count + 1 - top), .a = counter, .b = limit,
         .c = top);
    emit_label(g, done);
}

static void generate_statement(Generator *g, const Stmt *s) {
    static void (*const generators[])(Generator *, const Stmt *) = {
        [STMT_COMPOUND] = generate_compound,
        [STMT_ASSIGN] = generate_assignment,
        [STMT_CALL] = generate_procedure_call,
        [STMT_IF] = generate_if,
        [STMT_WHILE] = generate_while,
        [STMT_REPEAT] = generate_repeat,
        [STMT_FOR] = generate_for,
        [STMT_COBEGIN] = generate_cobegin,
        [STMT_LAUNCH] = generate_launch,
        [STMT_SEMAPHORE] = generate_on_variable,
        [STMT_SAVE] = generate_save,
        [STMT_RESTORE] = generate_restore,
        [STMT_ACCEPT] = generate_select,
        [STMT_SELECT] = generate_select,
        [STMT_TRY_ENTRY] = generate_try_entry,
        [STMT_READ] = generate_read,
        [STMT_WRITE] = generate_write,
        [STMT_PRIMITIVE] = generate_primitive,
        [STMT_ENTRY_CALL] = generate_entry_call,
        [STMT_CONDITION] = generate_condition_statement,
        [STMT_EVENT] = generate_on_variable,
        [STMT_AWAIT] = generate_await,
        [STMT_ASSERT] = generate_assertion,
    };
    int32_t level = frame_level(g);
    generators[s->kind](g, s);
    frame_release(g, level);
    g->effects += s->kind != STMT_COMPOUND && s->kind != STMT_IF && s->kind != STMT_WHILE &&
                  s->kind != STMT_REPEAT;
}

void generate_statements(Generator *g, const Stmt *list) {
    for (const Stmt *s = list; s; s = s->next)
        generate_statement(g, s);
}

void generate_return(Generator *g, Position at) {
    const Symbol *result = g->block->result;
    int32_t value = result ? result->slot : ABSENT;
    if (result && result->in_memory) {
        value = frame_take(g, POOL_INTEGER);
        generate_load(g, generate_scalar_place(g, result, at), value);
    }
    EMIT(g, at, OP_RETURN, .a = value);
}
