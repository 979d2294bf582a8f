/* Cobegin, semaphores, events, and the statements of monitors. */
#include "front/generate/generator.h"

static bool names_event(const Expr *list, const Expr *end, const Symbol *event) {
    for (const Expr *e = list; e != end; e = e->next)
        if (e->symbol == event)
            return true;
    return false;
}

/* Adds references to the events to the list in hand, each once, but for those in `known`. */
static void add_events(Generator *g, const Expr *events, const Expr *known) {
    for (const Expr *e = events; e; e = e->next)
        if (!names_event(events, e, e->symbol) && !names_event(known, NULL, e->symbol))
            emit_list_add(g, generate_address(g, e));
}

void generate_cobegin(Generator *g, const Stmt *s) {
    EMIT(g, s->at, OP_COBEGIN);
    int32_t start = emit_list_start(g);
    add_events(g, s->list, NULL);
    g->team = (Enrolment){s->list, emit_list_end(g, start)};
    generate_statements(g, s->body);
    EMIT(g, s->at, OP_COEND);
    EMIT(g, s->at, OP_DISBAND);
}

static int32_t events_of_launch(Generator *g, const Stmt *s) {
    if (!s->list)
        return g->team.list;
    int32_t start = emit_list_start(g);
    for (int32_t i = 1; i <= g->lists.items[g->team.list]; i++)
        emit_list_add(g, g->lists.items[g->team.list + i]);
    add_events(g, s->list, g->team.events);
    return emit_list_end(g, start);
}

/* Returns a register with the subscript, once that has been checked. */
static int32_t index_of_synchroniser(Generator *g, const Expr *instance) {
    int32_t index = generate_value(g, instance->right);
    Place array = generate_place(g, instance->left);
    array.at = instance->at;
    array_element(g, array, index);
    return index;
}

void generate_launch(Generator *g, const Stmt *s) {
    int32_t index = s->instance ? index_of_synchroniser(g, s->instance) : ABSENT;
    int32_t arguments =
                generate_invocation(g, s->call_at, s->callee, NULL, s->arguments, index).list,
            events = events_of_launch(g, s);
    int32_t priority = s->value ? generate_value(g, s->value) : ABSENT;
    EMIT(g, s->at, OP_LAUNCH, .b = s->callee->body->index, .c = arguments, .d = priority,
         .e = events);
}

void generate_not_main(Generator *g, Position at) {
    if (g->model->needs_concurrency)
        EMIT(g, at, OP_NOT_MAIN);
}

/* From the start of its variable, if each subscript were the first. */
static int64_t slot_in_first_element(const Expr *e) {
    int64_t slot = 0;
    for (; e->kind != EXPR_VARIABLE; e = e->left)
        slot += e->kind == EXPR_FIELD ? e->field->slot : 0;
    return slot;
}

/* An operation on a semaphore or an event. */
void generate_on_variable(Generator *g, const Stmt *s) {
    const Type *type = s->target->type;
    int32_t address = generate_address(g, s->target);
    generate_not_main(g, s->at);
    emit(g, s->at, expr_root(s->target), type,
         (Instruction){s->op, .a = address, .e = type == &type_binary_semaphore,
                       .k = slot_in_first_element(s->target),
                       .guarded = expr_is_guarded(g, s->target)});
}

/* Monitors */

/* Of an instruction on the instance whose text this is. */
static Instruction on_own_monitor(Generator *g, Position at, Opcode op) {
    return place_operands(generate_instance(g, g->block->monitor, NULL, at), op);
}

static void emit_on_own_monitor(Generator *g, Position at, Instruction instruction) {
    emit(g, at, NULL, g->block->monitor->symbol->type, instruction);
}

void generate_condition_statement(Generator *g, const Stmt *s) {
    Place condition = generate_part(g, s->target);
    Instruction operation = place_operands(condition, s->op);
    if (s->value)
        operation.a = generate_value(g, s->value);
    condition.at = s->at;
    generate_not_main(g, s->at);
    emit_on_part(g, condition, operation);
    if (s->op == OP_QSIGNAL && g->block->monitor->signal == SIGNAL_RETURN)
        generate_return(g, s->at);
}

/* Whether the value follows from the monitor's state, whichever process works it out. */
static bool is_same_for_all(const Expr *e, const Block *monitor) {
    FOR_EACH_OPERAND (operand, e)
        if (!is_same_for_all(operand, monitor))
            return false;
    return e->kind == EXPR_VARIABLE ? e->symbol->block == monitor
                                    : e->kind != EXPR_QUERY && e->kind != EXPR_CALL;
}

/* Where all monitors have one exclusivity, those who await in other instances are in its list too.
 */
static bool fails_for_all(const Generator *g, const Expr *condition) {
    const Block *monitor = g->block->monitor;
    return is_same_for_all(condition, monitor) &&
           !(monitor->is_instantiated && g->compiler->options.nested == NESTED_GLOBAL);
}

void generate_await(Generator *g, const Stmt *s) {
    Label passed = NEW_LABEL, done = NEW_LABEL;
    generate_branch(g, s->value, true, &done);
    Instruction await = on_own_monitor(g, s->at, OP_AWAIT), again = await;
    emit_on_own_monitor(g, s->at, await);
    Top retry = emit_top(g);
    generate_branch(g, s->value, true, &passed);
    again.op = OP_AWAIT_AGAIN;
    again.e = fails_for_all(g, s->value);
    again.k = g->code.count + 1 - retry.index;
    emit_on_own_monitor(g, s->at, again);
    EMIT(g, s->at, OP_LOOP, .cost = emit_cost_since(g, retry), .c = retry.index);
    emit_label(g, passed);
    await.op = OP_AWAIT_OVER;
    emit_on_own_monitor(g, s->at, await);
    emit_label(g, done);
}

void generate_save(Generator *g, const Stmt *s) {
    for (const Expr *e = s->list; e; e = e->next) {
        int32_t level = frame_level(g);
        Place part = generate_part(g, e);
        Instruction save = place_operands(part, OP_SAVE);
        save.a = e->type->kind == TYPE_CHAR ? 0 : e->type->slots;
        emit_on_part(g, part, save);
        frame_release(g, level);
    }
    if (g->model->backup)
        emit_on_own_monitor(g, s->at, on_own_monitor(g, s->at, OP_SAVE_OTHERS));
}

void generate_restore(Generator *g, const Stmt *s) {
    emit_on_own_monitor(g, s->at, on_own_monitor(g, s->at, OP_RESTORE));
}
