/* One walk over the tree, in the order of the text. */
#include "front/analyse/analyse.h"
#include "front/analyse/graph.h"
#include "front/tree/types.h"

typedef struct {
    Compiler *compiler;
    Model *model;
    Block *block;
    bool *alters_others;  /* for each block, by itself */
    int32_t branch_depth; /* statements around this one that may not run it */
    int32_t replicators;  /* for statements around this one, within any cobegin */
    bool in_atomic;
    VECTOR(int32_t) loop_starts; /* the first access of each loop around this statement */
} Walk;

static void walk_value(Walk *w, const Expr *e);
static void walk_statements(Walk *w, const Stmt *list);
static void walk_places(Walk *w, const Expr *list, Use use);

/* Accesses */

static Access *note_use(Walk *w, Symbol *variable, Parts parts, Use use, const Position *at) {
    if ((use & (USE_READ | USE_WAIT)) && !variable->first_read)
        variable->first_read = at;
    if (use != USE_WRITE && !variable->assigned && !variable->counting)
        variable->needs_zero = true;
    bool is_foreign = variable->block != w->block, is_reference = symbol_is_reference(variable);
    variable->escapes |=
        is_foreign || (!(use & (USE_READ | USE_WRITE | USE_BOUNDS)) && !is_reference);
    variable->uses |= use;
    w->alters_others[w->block->index] |=
        (use & (USE_WRITE | USES_OF_SEMAPHORE)) && (is_foreign || is_reference);
    bool is_in_loop = w->loop_starts.count > 0 && w->loop_starts.count > variable->outer_loops;
    int32_t first_after =
        is_in_loop ? w->loop_starts.items[variable->outer_loops] : w->model->accesses.count + 1;
    VECTOR_PUSH(w->compiler->scratch, w->model->accesses,
                (Access){variable, parts, w->block, at, .use = use, .in_atomic = w->in_atomic,
                         .first_after = first_after});
    return &w->model->accesses.items[w->model->accesses.count - 1];
}

/* Returns whether any of them involves more than parameters and constants. */
static bool walk_subscripts(Walk *w, const Expr *place) {
    if (!expr_is_selector(place)) {
        if (place->kind != EXPR_VARIABLE)
            walk_value(w, place);
        else
            walk_places(w, place->instance, USE_OBJECT);
        return false;
    }
    bool roams = walk_subscripts(w, place->left);
    walk_value(w, place->right);
    walk_value(w, place->third);
    return roams || (place->right && place->right->involves);
}

/* NULL if it is part of no variable. The result lasts until the next access. */
static Access *walk_place(Walk *w, const Expr *place, Use use) {
    bool roams = walk_subscripts(w, place);
    Symbol *root = expr_root(place);
    if (!root || root->kind != SYMBOL_VARIABLE)
        return NULL;
    root->is_used_whole |= !type_is_scalar(place->type);
    Access *access = note_use(w, root, place_parts(place), use, &place->at);
    access->is_through_instance = expr_instance(place);
    access->roams = roams && use != USE_READ && use != USE_SAVE;
    access->of_atomic = type_is_atomic(place->type);
    return access;
}

/* The accesses from `first` on served only to assign the variable. */
static void note_idle_reads(Walk *w, const Symbol *variable, int32_t first) {
    for (int32_t i = first; i < w->model->accesses.count; i++) {
        Access *access = &w->model->accesses.items[i];
        access->is_idle |= access->variable == variable && access->use == USE_READ;
    }
}

static void note_deed(Walk *w, const Position *at, const char *what) {
    VECTOR_PUSH(w->compiler->scratch, w->model->deeds, (Deed){w->block, at, what, w->in_atomic});
}

/* Calls */

static Flow *note_flow(Walk *w, Symbol *from, Parts parts, Symbol *to) {
    Flow *flow = ARENA_NEW(w->compiler->scratch, Flow);
    *flow = (Flow){from, to, parts, w->block, .next_out = from->flows_out, .next_in = to->flows_in};
    return from->flows_out = to->flows_in = flow;
}

static void note_copy(Walk *w, const Expr *argument, Symbol *parameter) {
    Symbol *root = expr_root(argument);
    if (!root || expr_instance(argument) || argument->bracketed ||
        symbol_why_read_only(root, w->block))
        return;
    Flow *flow = ARENA_NEW(w->compiler->scratch, Flow);
    *flow = (Flow){root, parameter, .in = w->block, .at = argument->at,
                   .next_in = parameter->copies_in};
    parameter->copies_in = flow;
}

static void walk_argument(Walk *w, const Expr *e, Symbol *parameter, CallKind kind) {
    if (parameter->storage == VARIABLE_VALUE) {
        walk_value(w, e);
        note_copy(w, e, parameter);
    } else if (symbol_is_event(parameter)) {
        walk_place(w, e, USE_OBJECT);
    } else {
        Access *access = walk_place(w, e, USE_PASS);
        access->parameter = parameter;
        Flow *flow = note_flow(w, access->variable, access->parts, parameter);
        flow->launched = kind == CALL_LAUNCH;
        flow->crosses = kind == CALL_ENTERING || access->is_through_instance;
    }
}

static void note_call(Walk *w, Block *callee, CallKind kind, const Position *at) {
    Block *caller = w->block;
    Call *call = ARENA_NEW(w->compiler->scratch, Call);
    *call = (Call){kind, caller,        callee,          w->replicators > 0, w->in_atomic,
                   at,   caller->calls, callee->callers, NO_PROCESS};
    caller->calls = callee->callers = call;
    w->alters_others[caller->index] |= kind == CALL_ENTERING;
    if (kind == CALL_ENTERING)
        note_deed(w, at, "a call into a monitor");
}

static void walk_call(Walk *w, const Symbol *callee, const Expr *instance, const Expr *arguments,
                      bool launched, const Position *at) {
    CallKind kind = launched                                        ? CALL_LAUNCH
                    : call_enters(w->block, callee->body, instance) ? CALL_ENTERING
                                                                    : CALL_PLAIN;
    walk_places(w, instance, USE_OBJECT);
    Symbol **parameter = callee->parameters.items;
    for (const Expr *e = arguments; e; e = e->next)
        walk_argument(w, e, *parameter++, kind);
    if (callee->body)
        note_call(w, callee->body, kind, at);
}

/* Of the bodies of the monitors in a new variable. */
static void note_bodies(Walk *w, const Type *type, const Position *at) {
    type = type_innermost(type);
    if (type->kind == TYPE_MONITOR)
        note_call(w, w->model->monitors.items[type->number]->body, CALL_ENTERING, at);
    for (int32_t i = 0; type->kind == TYPE_RECORD && i < type->field_count; i++)
        if (type->fields[i].type->holds_monitor)
            note_bodies(w, type->fields[i].type, at);
}

/* Expressions */

static void walk_update(Walk *w, const Expr *e) {
    Symbol *variable = walk_place(w, e->left, USE_READ | USE_WRITE)->variable;
    variable->escapes |= !symbol_is_reference(variable);
    walk_value(w, e->right);
    walk_value(w, e->third);
}

static void walk_count(Walk *w, const Expr *count) {
    note_deed(w, &count->at, "a look at a channel or an entry");
    walk_place(w, count->left, USE_OBJECT);
}

static void walk_value(Walk *w, const Expr *e) {
    if (!e)
        return;
    if (e->kind == EXPR_VARIABLE || expr_is_selector(e))
        walk_place(w, e, USE_READ);
    else if (e->kind == EXPR_CALL)
        walk_call(w, e->symbol, e->instance, e->arguments, false, &e->at);
    else if (e->kind == EXPR_UPDATE)
        walk_update(w, e);
    else if (e->kind == EXPR_QUERY && (e->involves & INVOLVES_CALL))
        note_deed(w, &e->at, "input");
    else if (e->kind == EXPR_COUNT)
        walk_count(w, e);
    else if (e->kind == EXPR_LOW || e->kind == EXPR_HIGH ||
             (e->kind == EXPR_LENGTH && type_is_array(e->left->type)))
        walk_place(w, e->left, USE_BOUNDS);
    else
        FOR_EACH_OPERAND (operand, e)
            walk_value(w, operand);
}

static void walk_values(Walk *w, const Expr *list) {
    for (const Expr *e = list; e; e = e->next)
        walk_value(w, e);
}

static void walk_places(Walk *w, const Expr *list, Use use) {
    for (const Expr *e = list; e; e = e->next)
        walk_place(w, e, use);
}

/* Statements */

static bool is_plain_assignment(const Stmt *s) {
    return (s->kind == STMT_ASSIGN || s->kind == STMT_INCREASE) &&
           !(s->value->involves & INVOLVES_CALL);
}

static void note_assigned(const Walk *w, const Expr *target) {
    if (target->kind == EXPR_VARIABLE && w->branch_depth == 0 && target->symbol->block == w->block)
        target->symbol->assigned = true;
}

static void walk_assignment(Walk *w, const Stmt *s) {
    Access write = *walk_place(w, s->target, USE_WRITE);
    int32_t first_access = w->model->accesses.count;
    if (s->kind == STMT_INCREASE)
        note_use(w, write.variable, write.parts, USE_READ, write.at);
    walk_value(w, s->value);
    if (is_plain_assignment(s))
        note_idle_reads(w, write.variable, first_access);
    note_assigned(w, s->target);
}

static void walk_declaration(Walk *w, const Stmt *s) {
    walk_values(w, s->arguments);
    for (const Expr *variable = s->list; variable; variable = variable->next) {
        walk_values(w, variable->arguments);
        note_bodies(w, variable->type, &variable->at);
    }
    walk_value(w, s->value);
    for (const Expr *variable = s->list; variable && s->value; variable = variable->next) {
        Symbol *symbol = variable->symbol;
        note_use(w, symbol, symbol_parts(symbol), USE_WRITE, &variable->at)->is_initial = true;
        symbol->is_used_whole |= !type_is_scalar(s->filled);
        note_assigned(w, variable);
    }
}

/* As in `if X > Most then Most := X`: the variable, or NULL. */
static const Symbol *only_assigns(const Stmt *s) {
    const Stmt *body = s->body && s->body->kind == STMT_COMPOUND ? s->body->body : s->body;
    if (s->otherwise || (s->value->involves & INVOLVES_CALL) || !body || body->next)
        return NULL;
    return is_plain_assignment(body) ? expr_root(body->target) : NULL;
}

static void walk_branches(Walk *w, const Stmt *s) {
    int32_t first_access = w->model->accesses.count;
    walk_value(w, s->value);
    walk_statements(w, s->body);
    for (int32_t i = 0; s->kind == STMT_CASE && i < s->cases->arms.count; i++)
        walk_statements(w, s->cases->arms.items[i]);
    walk_statements(w, s->otherwise);
    if (s->kind == STMT_IF && only_assigns(s))
        note_idle_reads(w, only_assigns(s), first_access);
}

static void walk_repeat(Walk *w, const Stmt *s) {
    walk_statements(w, s->body);
    walk_value(w, s->value);
}

static void open_for(Walk *w, const Stmt *s) {
    walk_place(w, s->target, USE_WRITE)->counts = true;
    walk_value(w, s->value);
    walk_value(w, s->limit);
    s->target->symbol->counting = true;
}

static void walk_for(Walk *w, const Stmt *s) {
    open_for(w, s);
    w->replicators++;
    walk_statements(w, s->body);
    w->replicators--;
    s->target->symbol->counting = false;
}

static void walk_select(Walk *w, const Stmt *s) {
    for (const Choice *choice = s->alternatives->choices; choice; choice = choice->next) {
        for (const Stmt *loop = choice->replicators; loop; loop = loop->next)
            open_for(w, loop);
        walk_value(w, choice->guard);
        walk_value(w, choice->delay);
        walk_statements(w, choice->operation);
        walk_statements(w, choice->body);
        for (const Stmt *loop = choice->replicators; loop; loop = loop->next)
            loop->target->symbol->counting = false;
    }
    walk_statements(w, s->otherwise);
}

static void walk_communication(Walk *w, const Stmt *s) {
    walk_place(w, s->target, USE_OBJECT);
    walk_value(w, s->value);
    walk_places(w, s->limit, USE_WRITE);
    walk_statements(w, s->body);
}

static void walk_compound(Walk *w, const Stmt *s) {
    walk_statements(w, s->body);
}

static void walk_atomic(Walk *w, const Stmt *s) {
    bool outer = w->in_atomic;
    w->in_atomic = true;
    walk_value(w, s->value);
    walk_statements(w, s->body);
    w->in_atomic = outer;
}

static void note_return(const Walk *w) {
    if (w->block->result && !w->block->result->assigned)
        w->block->result->needs_zero = true;
}

static void walk_exit(Walk *w, const Stmt *s) {
    (void)s;
    note_return(w);
}

static void walk_operands(Walk *w, const Stmt *s) {
    walk_values(w, s->list);
    walk_value(w, s->value);
    w->model->dumps_stack |= s->kind == STMT_PRIMITIVE && s->op == OP_DUMP_STACK;
    w->model->stops |= s->kind == STMT_PRIMITIVE && s->op == OP_STOP_ALL;
}

static void walk_read(Walk *w, const Stmt *s) {
    for (const Expr *item = s->list; item; item = item->next)
        walk_place(w, item->left, USE_WRITE);
    walk_places(w, s->target, USE_WRITE);
    walk_places(w, s->limit, USE_WRITE);
}

static void walk_call_statement(Walk *w, const Stmt *s) {
    walk_places(w, s->target, USE_OBJECT);
    walk_call(w, s->callee, s->instance, s->arguments, s->kind == STMT_LAUNCH, &s->call_at);
    walk_places(w, s->list, USE_OBJECT);
    walk_value(w, s->limit);
    walk_value(w, s->value);
    walk_statements(w, s->body);
    walk_statements(w, s->otherwise);
}

static void walk_cobegin(Walk *w, const Stmt *s) {
    int32_t outer = w->replicators;
    walk_places(w, s->list, USE_OBJECT);
    w->replicators = 0;
    walk_statements(w, s->body);
    w->replicators = outer;
}

static void walk_operation(Walk *w, const Stmt *s) {
    walk_place(w, s->target,
               s->kind == STMT_EVENT ? USE_OBJECT
               : s->op == OP_WAIT    ? USE_WAIT
                                     : USE_SIGNAL);
    walk_value(w, s->value);
    if (s->op == OP_QSIGNAL && w->block->monitor->signal == SIGNAL_RETURN)
        note_return(w);
}

static void walk_save(Walk *w, const Stmt *s) {
    walk_places(w, s->list, USE_SAVE);
}

static void walk_accept(Walk *w, const Stmt *s) {
    walk_place(w, s->target, USE_OBJECT);
    for (const Expr *e = s->list; e; e = e->next) {
        Symbol *formal = e->symbol;
        formal->outer_loops = w->loop_starts.count;
        if (symbol_is_reference(formal) && !symbol_is_event(formal))
            note_flow(w, formal->heading, symbol_parts(formal), formal);
    }
    walk_statements(w, s->body);
}

static void walk_statement(Walk *w, const Stmt *s) {
    enum { STRAIGHT, BRANCHES, LOOPS };
    static const struct {
        void (*walk)(Walk *, const Stmt *);
        int course;
    } kinds[] = {
        [STMT_COMPOUND] = {walk_compound, STRAIGHT},
        [STMT_DECLARE] = {walk_declaration, STRAIGHT},
        [STMT_ASSIGN] = {walk_assignment, STRAIGHT},
        [STMT_INCREASE] = {walk_assignment, STRAIGHT},
        [STMT_CALL] = {walk_call_statement, STRAIGHT},
        [STMT_IF] = {walk_branches, BRANCHES},
        [STMT_CASE] = {walk_branches, BRANCHES},
        [STMT_WHILE] = {walk_branches, LOOPS},
        [STMT_REPEAT] = {walk_repeat, LOOPS},
        [STMT_FOR] = {walk_for, LOOPS},
        [STMT_BREAK] = {walk_operands, STRAIGHT},
        [STMT_CONTINUE] = {walk_operands, STRAIGHT},
        [STMT_EXIT] = {walk_exit, STRAIGHT},
        [STMT_ASSERT] = {walk_operands, STRAIGHT},
        [STMT_READ] = {walk_read, STRAIGHT},
        [STMT_READ_BLOCK] = {walk_read, STRAIGHT},
        [STMT_WRITE] = {walk_operands, STRAIGHT},
        [STMT_ATOMIC] = {walk_atomic, STRAIGHT},
        [STMT_WHEN] = {walk_atomic, STRAIGHT},
        [STMT_COBEGIN] = {walk_cobegin, STRAIGHT},
        [STMT_LAUNCH] = {walk_call_statement, STRAIGHT},
        [STMT_SEMAPHORE] = {walk_operation, STRAIGHT},
        [STMT_EVENT] = {walk_operation, STRAIGHT},
        [STMT_CONDITION] = {walk_operation, STRAIGHT},
        [STMT_AWAIT] = {walk_operands, STRAIGHT},
        [STMT_SAVE] = {walk_save, STRAIGHT},
        [STMT_RESTORE] = {walk_operands, STRAIGHT},
        [STMT_ENTRY_CALL] = {walk_call_statement, STRAIGHT},
        [STMT_TRY_ENTRY] = {walk_call_statement, BRANCHES},
        [STMT_ACCEPT] = {walk_accept, BRANCHES},
        [STMT_SELECT] = {walk_select, BRANCHES},
        [STMT_SEND] = {walk_communication, STRAIGHT},
        [STMT_RECEIVE] = {walk_communication, STRAIGHT},
        [STMT_DRAIN] = {walk_communication, LOOPS},
        [STMT_CLOSE] = {walk_communication, STRAIGHT},
        [STMT_PRIMITIVE] = {walk_operands, STRAIGHT},
    };
    int course = kinds[s->kind].course;
    w->alters_others[w->block->index] |= s->kind >= STMT_COBEGIN;
    if (s->kind == STMT_WRITE || stmt_blocking_part(s))
        note_deed(w, &s->at, stmt_blocking_part(s));
    w->branch_depth += course != STRAIGHT;
    if (course == LOOPS)
        VECTOR_PUSH(w->compiler->scratch, w->loop_starts, w->model->accesses.count);
    kinds[s->kind].walk(w, s);
    w->loop_starts.count -= course == LOOPS;
    w->branch_depth -= course != STRAIGHT;
}

static void walk_statements(Walk *w, const Stmt *list) {
    for (const Stmt *s = list; s; s = s->next)
        walk_statement(w, s);
}

/* Conclusions */

static void warn_if_undefined(Compiler *c, const Symbol *variable) {
    bool has_unseen_users = c->is_lone_unit && variable->block->kind == ROUTINE_MAIN;
    if (variable->is_formal || has_unseen_users || !variable->first_read ||
        (variable->uses & (USE_WRITE | USE_SIGNAL | USE_PASS)))
        return;
    const char *why = variable == variable->block->result ? "the function never assigns its result"
                      : variable->uses & USE_WAIT         ? "nothing ever signals it or assigns it"
                                                          : "it is read, but never written";
    report_warning(c, *variable->first_read, "'%s' may not be defined: %s", variable->name, why);
}

static void choose_homes(const Symbols *variables) {
    for (int32_t i = 0; i < variables->count; i++) {
        Symbol *variable = variables->items[i];
        variable->in_memory |= variable->escapes || (!symbol_is_reference(variable) &&
                                                     !type_fits_registers(variable->type));
    }
}

void analyse_uses(Compiler *c, Model *model) {
    Walk w = {c, model, .alters_others = graph_new_set(c, model)};
    for (int32_t i = 0; i < model->bodies.count; i++) {
        Block *block = w.block = model->bodies.items[i];
        walk_statements(&w, block->body);
        if (block->result)
            note_use(&w, block->result, symbol_parts(block->result), USE_READ, &block->result->at);
    }
    graph_close(c, model, w.alters_others, TO_CALLERS);
    for (int32_t i = 0; i < model->blocks.count; i++) {
        Block *block = model->blocks.items[i];
        block->alters_others = w.alters_others[i];
        choose_homes(&block->symbol->parameters);
        choose_homes(&block->locals);
        for (int32_t j = 0; j < block->locals.count; j++)
            warn_if_undefined(c, block->locals.items[j]);
        for (int32_t j = 0; j < block->members.count; j++)
            warn_if_undefined(c, block->members.items[j]);
    }
}
