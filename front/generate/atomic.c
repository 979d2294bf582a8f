/* The statements `atomic` and `when`, and what has to keep out of their way. */
#include "front/generate/generator.h"

bool parts_are_guarded(const Generator *g, const Symbol *variable, Parts parts) {
    if (!variable->shared || g->block->processes == NO_PROCESS)
        return false;
    for (int32_t i = 0; i < parts.count; i++)
        if (variable->parts[parts.first + i].guarded)
            return true;
    return false;
}

bool expr_is_guarded(const Generator *g, const Expr *place) {
    return parts_are_guarded(g, expr_root(place), place_parts(place));
}

void generate_atomic_ends(Generator *g, Position at, int32_t kept) {
    for (int32_t i = kept; i < g->open_atomics; i++)
        EMIT(g, at, OP_ATOMIC_END);
}

static void generate_rest(Generator *g, const Stmt *s) {
    g->open_atomics++;
    generate_statements(g, s->body);
    g->open_atomics--;
    EMIT(g, s->at, OP_ATOMIC_END);
}

void generate_atomic(Generator *g, const Stmt *s) {
    EMIT(g, s->at, OP_ATOMIC);
    generate_rest(g, s);
}

void generate_when(Generator *g, const Stmt *s) {
    Label passed = NEW_LABEL;
    Top test = emit_top(g);
    EMIT(g, s->at, OP_WHEN);
    g->in_test = true;
    generate_branch(g, s->value, true, &passed);
    g->in_test = false;
    EMIT(g, s->at, OP_WHEN_BLOCK);
    EMIT(g, s->at, OP_LOOP, .cost = emit_cost_since(g, test), .c = test.index);
    emit_label(g, passed);
    generate_rest(g, s);
}
