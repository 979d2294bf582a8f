/* Both ends of a rendezvous. */
#include "front/generate/generator.h"

/* The caller */

void generate_entry_call(Generator *g, const Stmt *s) {
    int32_t arguments = generate_arguments(g, s->call_at, s->callee, s->arguments, ABSENT);
    EMIT(g, s->at, OP_CALL_ENTRY, .b = s->callee->index, .c = arguments);
}

void generate_try_entry(Generator *g, const Stmt *s) {
    Position at = s->call_at;
    int32_t level = frame_level(g), rooms = scratch_level(g);
    int32_t arguments = generate_arguments(g, s->call_at, s->callee, s->arguments, ABSENT);
    int32_t patience = s->value ? generate_value(g, s->value) : emit_constant(g, at, 0);
    int32_t timer = frame_take(g, POOL_TIMER);
    Label refused = NEW_LABEL, done = NEW_LABEL;
    EMIT(g, at, OP_TRY_ENTRY, .b = s->callee->index, .c = arguments, .d = patience, .e = timer);
    EMIT_JUMP(g, at, &refused, OP_JUMP_REFUSED, .e = timer);
    scratch_release(g, rooms);
    frame_release(g, level);
    emit_jump(g, at, &done);
    emit_label(g, refused);
    generate_statements(g, s->otherwise);
    emit_label(g, done);
}

/* The re-test rule */

static bool involves(const Expr *e, unsigned what) {
    return e && (e->involves & what);
}

const Stmt *generate_retested(const Stmt *loop) {
    const unsigned unrepeatable = INVOLVES_CALL | INVOLVES_RANDOM;
    const Stmt *first = loop->body;
    while (first && first->kind == STMT_COMPOUND)
        first = first->body;
    if (!first || !involves(loop->value, INVOLVES_ACTIVE) || involves(loop->value, unrepeatable))
        return NULL;
    if (first->kind != STMT_SELECT)
        return first->kind == STMT_ACCEPT ? first : NULL;
    for (const Choice *choice = first->choices; choice; choice = choice->next)
        if (involves(choice->guard, unrepeatable))
            return NULL;
    return first;
}

static void add_retest(Generator *g, const Stmt *s, SelectInfo *select) {
    select->retest_target = EMIT(g, s->at, OP_LOOP, .c = g->retest.top.index,
                                 .cost = emit_cost_since(g, g->retest.top));
}

/* The server */

/* The milliseconds are evaluated only behind an open guard. */
static int32_t guarded_delay(Generator *g, const Choice *choice, int32_t guard) {
    if (guard == ABSENT)
        return generate_value(g, choice->delay);
    int32_t delay = emit_constant(g, choice->at, 0);
    Label closed = NEW_LABEL;
    EMIT_JUMP(g, choice->at, &closed, OP_JUMP_EQUAL_K, .a = guard);
    generate_into(g, choice->delay, delay);
    emit_label(g, closed);
    return delay;
}

/* Adds the registers that SELECT will read to the list in hand. */
static void prepare_alternative(Generator *g, const Choice *choice) {
    Alternative alternative = {choice->kind, ABSENT, ABSENT, ABSENT, ABSENT};
    if (choice->guard) {
        alternative.guard = generate_value(g, choice->guard);
        emit_list_add(g, alternative.guard);
    }
    if (choice->kind == ALTERNATIVE_DELAY) {
        alternative.delay = guarded_delay(g, choice, alternative.guard);
        emit_list_add(g, alternative.delay);
    }
    if (choice->kind == ALTERNATIVE_ACCEPT)
        alternative.entry = choice->body->callee->index;
    VECTOR_PUSH(g->arena, g->alternatives, alternative);
}

/* Emits all up to the alternatives' own code, and returns the select's index. */
static int32_t choose(Generator *g, const Stmt *s, const Choice *choices, int32_t record) {
    bool retests = g->retest.statement == s;
    SelectInfo select = {.synchroniser = g->block->synchroniser->symbol->index,
                         .first_alternative = g->alternatives.count,
                         .record = record,
                         .else_target = ABSENT,
                         .retest_target = ABSENT,
                         .mark = retests ? g->retest.mark : ABSENT};
    int32_t index = g->selects.count, level = frame_level(g), start = emit_list_start(g);
    for (const Choice *choice = choices; choice; choice = choice->next, select.alternative_count++)
        prepare_alternative(g, choice);
    if (retests)
        emit_list_add(g, select.mark);
    EMIT(g, s->at, OP_SELECT, .b = index, .c = emit_list_end(g, start));
    EMIT(g, s->at, OP_DISPATCH, .b = index);
    frame_release(g, level);
    if (retests)
        add_retest(g, s, &select);
    VECTOR_PUSH(g->arena, g->selects, select);
    return index;
}

static void receive(Generator *g, const Stmt *accept) {
    int32_t level = frame_level(g), start = emit_list_start(g);
    for (const Expr *e = accept->list; e; e = e->next) {
        if (is_copied_by_callee(e->symbol))
            emit_list_add(g, frame_take(g, POOL_REFERENCE));
        else
            for (int32_t i = 0; i < symbol_slots(e->symbol); i++)
                emit_list_add(g, e->symbol->slot + i);
    }
    EMIT(g, accept->at, OP_RECEIVE, .b = accept->callee->index, .c = emit_list_end(g, start));
    int32_t argument = level;
    for (const Expr *e = accept->list; e; e = e->next)
        if (is_copied_by_callee(e->symbol))
            generate_formal_copy(g, e->symbol, g->live.items[argument++].slot, accept->at);
    frame_release(g, level);
}

static void rendezvous(Generator *g, const Stmt *accept) {
    if (accept->list)
        receive(g, accept);
    int32_t first = g->code.count;
    g->in_rendezvous = true;
    generate_statements(g, accept->body);
    g->in_rendezvous = false;
    EMIT(g, accept->at, OP_REPLY);
    for (const Expr *e = accept->list; e; e = e->next)
        g->variables.items[e->symbol->index].scope = (CodeRange){first, g->code.count};
}

/* A lone accept is a select with one open alternative. The record stays taken throughout, since
 * the rendezvous lives in it. */
void generate_select(Generator *g, const Stmt *s) {
    Choice lone = {.kind = ALTERNATIVE_ACCEPT, .at = s->at, .body = (Stmt *)s};
    const Choice *choices = s->kind == STMT_ACCEPT ? &lone : s->choices;
    int32_t index = choose(g, s, choices, frame_take(g, POOL_SELECTION));
    int32_t alternative = g->selects.items[index].first_alternative;
    Label done = NEW_LABEL;
    for (const Choice *choice = choices; choice; choice = choice->next) {
        g->alternatives.items[alternative++].target = g->code.count;
        if (choice->kind == ALTERNATIVE_ACCEPT)
            rendezvous(g, choice->body);
        else if (choice->kind == ALTERNATIVE_DELAY)
            generate_statements(g, choice->body);
        if (choice->kind == ALTERNATIVE_TERMINATE)
            EMIT(g, choice->at, OP_END);
        else if (choice->next || s->has_else)
            emit_jump(g, choice->at, &done);
    }
    if (s->has_else) {
        g->selects.items[index].else_target = g->code.count;
        generate_statements(g, s->otherwise);
    }
    emit_label(g, done);
}
