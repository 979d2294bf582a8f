/* Loops, and the ways out of them. */
#include "front/generate/generator.h"

/* Returns where a `break` goes. A `continue` goes to what is emitted next. */
static Label generate_body(Generator *g, const Stmt *loop, Label done) {
    LoopExits exits = {NEW_LABEL, done, g->open_atomics}, *outer = g->loop;
    g->loop = &exits;
    generate_statements(g, loop->body);
    g->loop = outer;
    emit_label(g, exits.next_round);
    return exits.done;
}

void generate_break_or_continue(Generator *g, const Stmt *s) {
    generate_atomic_ends(g, s->at, g->loop->open_atomics);
    emit_jump(g, s->at, s->kind == STMT_BREAK ? &g->loop->done : &g->loop->next_round);
}

/* While and repeat */

typedef struct {
    Top top;
    int32_t effects;
} Loop;

static Loop open_loop(const Generator *g) {
    return (Loop){emit_top(g), g->effects};
}

/* A loop that only polls can end only if another process runs. Where it does not give way for that,
 * as under a seed, it costs all that a loop can. */
static void close_loop(Generator *g, Position at, Loop loop, Label done) {
    bool polls = g->effects == loop.effects;
    EMIT(g, at, OP_LOOP, .cost = polls ? emit_cost(INT32_MAX) : emit_cost_since(g, loop.top),
         .c = loop.top.index, .e = polls);
    emit_label(g, done);
}

void generate_while(Generator *g, const Stmt *s) {
    Loop loop = open_loop(g);
    const Stmt *retested = generate_retested(s);
    if (retested)
        g->retest = (Retest){retested, loop.top,
                             emit_result(g, s->at, POOL_MARK, (Instruction){.op = OP_MARK})};
    Label done = NEW_LABEL;
    generate_branch(g, s->value, false, &done);
    close_loop(g, s->at, loop, generate_body(g, s, done));
}

void generate_repeat(Generator *g, const Stmt *s) {
    Loop loop = open_loop(g);
    Label done = generate_body(g, s, NEW_LABEL);
    if (s->value)
        generate_branch(g, s->value, true, &done);
    close_loop(g, s->at, loop, done);
}

/* For */

static bool is_never_empty(const Stmt *s) {
    if (s->value->kind != EXPR_CONSTANT || s->limit->kind != EXPR_CONSTANT)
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
    EMIT_JUMP(g, s->at, done, OP_JUMP_LESS, .a = up ? limit : first, .b = up ? first : limit);
    EMIT(g, s->at, OP_MOVE, .a = counter, .b = first);
    frame_release(g, level);
}

static void check_counter(Generator *g, const Stmt *s, int32_t counter) {
    const Expr *low = s->op == OP_FOR_UP ? s->value : s->limit,
               *high = s->op == OP_FOR_UP ? s->limit : s->value;
    Type counted = {.low = low->kind == EXPR_CONSTANT ? low->value : low->type->low,
                    .high = high->kind == EXPR_CONSTANT ? high->value : high->type->high};
    generate_range_check(g, s->target->at, counter, &counted, s->target->type,
                         ", as this loop's variable must be");
}

/* Nothing else can write a register while its loop runs, so it needs no hidden copy. */
Sweep for_open(Generator *g, const Stmt *s) {
    const Symbol *variable = s->target->symbol;
    Sweep loop = {s->at, variable->in_memory ? frame_take(g, POOL_INTEGER) : variable->slot,
                  .done = NEW_LABEL};
    loop.last = frame_take(g, POOL_INTEGER);
    enter_for(g, s, loop.counter, loop.last, &loop.done);
    loop.top = emit_top(g);
    check_counter(g, s, loop.counter);
    place_store(g, generate_place(g, s->target), loop.counter);
    return loop;
}

void for_close(Generator *g, const Stmt *s, Sweep loop) {
    EMIT(g, s->at, s->op, .cost = emit_cost_since(g, loop.top), .a = loop.counter, .b = loop.last,
         .c = loop.top.index);
    emit_label(g, loop.done);
}

void generate_for(Generator *g, const Stmt *s) {
    Sweep loop = for_open(g, s);
    loop.done = generate_body(g, s, loop.done);
    for_close(g, s, loop);
}

void generate_drain(Generator *g, const Stmt *s) {
    Loop loop = open_loop(g);
    Label done = NEW_LABEL;
    g->effects++;
    generate_receive_or(g, s, &done);
    close_loop(g, s->at, loop, generate_body(g, s, done));
}
