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

void generate_launch(Generator *g, const Stmt *s) {
    int32_t arguments = generate_arguments(g, s->call_at, s->callee, s->arguments, ABSENT),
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

static int32_t current_monitor(const Generator *g) {
    return g->block->monitor->symbol->index;
}

/* Returns a register with how many of its array's rows, or conditions, come before this one. */
static int32_t condition_offset(Generator *g, const Expr *element) {
    const Type *array = element->left->type;
    Position at = element->at;
    int32_t outer = element->left->kind == EXPR_ELEMENT ? condition_offset(g, element->left)
                                                        : emit_constant(g, at, 0);
    int32_t index = generate_value(g, element->right), low = emit_constant(g, at, array->low);
    int32_t count = emit_constant(g, at, type_count(array)), offset = frame_take(g, POOL_INTEGER);
    emit(g, at, NULL, array,
         (Instruction){OP_SUBSCRIPT, .a = offset, .b = low, .c = count, .d = index, .e = ABSENT});
    EMIT(g, at, OP_MULTIPLY, .a = outer, .b = outer, .c = count);
    EMIT(g, at, OP_ADD, .a = outer, .b = outer, .c = offset);
    return outer;
}

Instruction generate_condition(Generator *g, Opcode op, const Expr *condition) {
    const Symbol *root = expr_root(condition);
    Instruction operation = {
        op,          .a = ABSENT, .b = root->block->symbol->index, .c = condition_number(root),
        .d = ABSENT, .e = ABSENT};
    if (condition->kind == EXPR_VARIABLE)
        return operation;
    bool is_flat = condition->left->kind == EXPR_VARIABLE;
    operation.d = is_flat ? generate_value(g, condition->right) : condition_offset(g, condition);
    operation.e = root->type->slots;
    operation.k = is_flat ? root->type->low : 0;
    return operation;
}

void generate_condition_statement(Generator *g, const Stmt *s) {
    Instruction operation = generate_condition(g, s->op, s->target);
    if (s->value)
        operation.a = generate_value(g, s->value);
    generate_not_main(g, s->at);
    emit(g, s->at, NULL, NULL, operation);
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

void generate_await(Generator *g, const Stmt *s) {
    Label passed = NEW_LABEL, done = NEW_LABEL;
    generate_branch(g, s->value, true, &done);
    EMIT(g, s->at, OP_AWAIT, .b = current_monitor(g));
    Top retry = emit_top(g);
    generate_branch(g, s->value, true, &passed);
    EMIT(g, s->at, OP_AWAIT_AGAIN, .b = current_monitor(g),
         .e = is_same_for_all(s->value, g->block->monitor), .k = g->code.count + 1 - retry.index);
    EMIT(g, s->at, OP_LOOP, .cost = emit_cost_since(g, retry), .c = retry.index);
    emit_label(g, passed);
    EMIT(g, s->at, OP_AWAIT_OVER, .b = current_monitor(g));
    emit_label(g, done);
}

void generate_save(Generator *g, const Stmt *s) {
    for (const Expr *e = s->list; e; e = e->next) {
        int32_t level = frame_level(g), address = generate_address(g, e);
        int64_t bytes = e->type->kind == TYPE_CHAR ? 1 : (int64_t)SLOT_BYTES * e->type->slots;
        emit(g, e->at, expr_root(e), e->type,
             (Instruction){OP_SAVE, .a = address, .b = current_monitor(g), .k = bytes});
        frame_release(g, level);
    }
    if (g->model->backup)
        EMIT(g, s->at, OP_SAVE_OTHERS, .b = current_monitor(g));
}

void generate_restore(Generator *g, const Stmt *s) {
    EMIT(g, s->at, OP_RESTORE, .b = current_monitor(g));
}
