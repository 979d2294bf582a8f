/* Cobegin, semaphores, events, and the statements of monitors. */
#include "front/generate/generator.h"

static bool names_event(const Expr *list, const Expr *end, const Symbol *event) {
    for (const Expr *e = list; e != end; e = e->next)
        if (e->reference->symbol == event)
            return true;
    return false;
}

/* Adds references to the events to the list in hand, each once, but for those in `known`. */
static void add_events(Generator *g, const Expr *events, const Expr *known) {
    for (const Expr *e = events; e; e = e->next)
        if (!names_event(events, e, e->reference->symbol) &&
            !names_event(known, NULL, e->reference->symbol))
            emit_list_add(g, generate_address(g, e->reference));
}

void generate_cobegin(Generator *g, const Stmt *s) {
    EMIT(g, s->at, OP_COBEGIN);
    int32_t start = emit_list_start(g);
    add_events(g, s->items, NULL);
    g->team = (Enrolment){s->items, emit_list_end(g, start)};
    generate_statements(g, s->body);
    EMIT(g, s->at, OP_COEND);
    EMIT(g, s->at, OP_DISBAND);
}

static int32_t events_of_launch(Generator *g, const Stmt *s) {
    if (!s->items)
        return g->team.list;
    int32_t start = emit_list_start(g);
    for (int32_t i = 1; i <= g->lists.items[g->team.list]; i++)
        emit_list_add(g, g->lists.items[g->team.list + i]);
    add_events(g, s->items, g->team.events);
    return emit_list_end(g, start);
}

void generate_launch(Generator *g, const Stmt *s) {
    int32_t arguments = generate_arguments(g, s->reference), events = events_of_launch(g, s);
    int32_t priority = s->value ? generate_value(g, s->value) : ABSENT;
    EMIT(g, s->at, OP_LAUNCH, .b = s->reference->symbol->body->index, .c = arguments, .d = priority,
         .e = events);
}

/* An operation on a semaphore or an event. */
void generate_on_variable(Generator *g, const Stmt *s) {
    const Reference *r = s->kind == STMT_SEMAPHORE ? s->target->reference : s->reference;
    int32_t address = generate_address(g, r);
    generate_not_main(g, s->at);
    EMIT_ON(g, s->at, r->symbol, s->op, .a = address);
}

static int32_t current_monitor(const Generator *g) {
    return g->block->monitor->symbol->index;
}

void generate_condition_statement(Generator *g, const Stmt *s) {
    Instruction operation = generate_condition(g, s->op, s->reference);
    if (s->value)
        operation.a = generate_value(g, s->value);
    generate_not_main(g, s->at);
    emit(g, s->at, NULL, operation);
    if (s->op == OP_QSIGNAL && g->block->monitor->signal == SIGNAL_RETURN)
        generate_return(g, s->at);
}

/* Whether the value follows from the monitor's state, whichever process works it out. */
static bool is_same_for_all(const Expr *e, const Block *monitor) {
    switch (e ? e->kind : EXPR_NUMBER) {
    case EXPR_NUMBER:
        return true;
    case EXPR_UNARY:
        return is_same_for_all(e->left, monitor);
    case EXPR_BINARY:
        return is_same_for_all(e->left, monitor) && is_same_for_all(e->right, monitor);
    case EXPR_VARIABLE:
    case EXPR_QUEUE:
    case EXPR_QLENGTH:
        return e->reference->symbol->block == monitor &&
               is_same_for_all(e->reference->index, monitor);
    default:
        return false;
    }
}

void generate_await(Generator *g, const Stmt *s) {
    Label passed = NEW_LABEL, done = NEW_LABEL;
    generate_branch(g, s->value, true, &done);
    EMIT(g, s->at, OP_AWAIT, .b = current_monitor(g));
    int32_t retry = g->code.count;
    generate_branch(g, s->value, true, &passed);
    EMIT(g, s->at, OP_AWAIT_AGAIN, .b = current_monitor(g),
         .e = is_same_for_all(s->value, g->block->monitor), .k = g->code.count + 1 - retry);
    EMIT(g, s->at, OP_LOOP, .cost = emit_cost(g->code.count + 1 - retry), .c = retry);
    emit_label(g, passed);
    EMIT(g, s->at, OP_AWAIT_OVER, .b = current_monitor(g));
    emit_label(g, done);
}

void generate_save(Generator *g, const Stmt *s) {
    for (const Expr *e = s->items; e; e = e->next) {
        const Symbol *variable = e->reference->symbol;
        int32_t level = frame_level(g), address = generate_address(g, e->reference);
        EMIT_ON(g, e->at, variable, OP_SAVE, .a = address, .b = current_monitor(g),
                .k = (int64_t)SLOT_BYTES * (e->reference->index ? 1 : variable->length));
        frame_release(g, level);
    }
    if (directive_wants_backup(g->compiler))
        EMIT(g, s->at, OP_SAVE_OTHERS, .b = current_monitor(g));
}

void generate_restore(Generator *g, const Stmt *s) {
    EMIT(g, s->at, OP_RESTORE, .b = current_monitor(g));
}
