/* Both ends of a rendezvous. */
#include "front/generate/generator.h"

/* The caller */

/* With the operands a to d. */
static Instruction call_of(Generator *g, const Stmt *s, Opcode op) {
    Instruction call = place_operands(generate_place(g, s->target), op);
    call.d = generate_invocation(g, s->call_at, s->callee, NULL, s->arguments, ABSENT).list;
    call.a = s->limit ? generate_value(g, s->limit) : ABSENT;
    return call;
}

void generate_entry_call(Generator *g, const Stmt *s) {
    emit(g, s->at, s->callee, s->target->type, call_of(g, s, OP_CALL_ENTRY));
}

void generate_try_entry(Generator *g, const Stmt *s) {
    Position at = s->call_at;
    int32_t level = frame_level(g), rooms = scratch_level(g);
    Instruction call = call_of(g, s, OP_TRY_ENTRY);
    Label refused = NEW_LABEL, done = NEW_LABEL;
    call.e = s->value ? generate_value(g, s->value) : emit_constant(g, at, 0);
    call.k = frame_take(g, POOL_TIMER);
    emit(g, at, s->callee, s->target->type, call);
    EMIT_JUMP(g, at, &refused, OP_JUMP_REFUSED, .e = (int32_t)call.k);
    scratch_release(g, rooms);
    frame_release(g, level);
    generate_statements(g, s->body);
    emit_jump(g, at, &done);
    emit_label(g, refused);
    generate_statements(g, s->otherwise);
    emit_label(g, done);
}

/* The server */

static void take_arguments(Generator *g, const Stmt *accept) {
    int32_t level = frame_level(g), start = emit_list_start(g);
    for (const Expr *e = accept->list; e; e = e->next) {
        if (is_copied_by_callee(e->symbol))
            emit_list_add(g, frame_take(g, POOL_REFERENCE));
        else
            for (int32_t i = 0; i < symbol_slots(e->symbol); i++)
                emit_list_add(g, e->symbol->slot + i);
    }
    EMIT(g, accept->at, OP_ACCEPT, .c = emit_list_end(g, start));
    int32_t argument = level;
    for (const Expr *e = accept->list; e; e = e->next)
        if (is_copied_by_callee(e->symbol))
            generate_formal_copy(g, e->symbol, g->live.items[argument++].slot, accept->at);
    frame_release(g, level);
}

void generate_reply(Generator *g, Position at) {
    generate_forgetting(g, at, true);
    EMIT(g, at, OP_REPLY);
}

void generate_rendezvous(Generator *g, const Stmt *accept) {
    if (accept->list)
        take_arguments(g, accept);
    int32_t first = g->code.count;
    g->in_rendezvous = true;
    generate_statements(g, accept->body);
    g->in_rendezvous = false;
    generate_reply(g, accept->at);
    for (const Expr *e = accept->list; e; e = e->next)
        g->variables.items[e->symbol->index].scope = (CodeRange){first, g->code.count};
}
