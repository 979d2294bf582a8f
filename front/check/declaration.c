/* Blocks and units, and the declarations in them. */
#include "front/check/checker.h"

static void declare_all(Checker *ck, const Decl *owner);

static bool at_outer_level_of(const Checker *ck, RoutineKind kind) {
    return ck->block->kind == kind;
}

void check_old_limit(Checker *ck, const Decl *d, int32_t before, int32_t added, int32_t limit,
                     const char *what) {
    if (ck->compiler->options.std_1984 && before <= limit && before + added > limit)
        ERROR_AT(ck, d->id.at, "too many %s: the 1984 limit is %d", what, limit);
}

static void apply_star(Checker *ck, Symbol *s, const Decl *d) {
    if (d->starred && !at_outer_level_of(ck, ROUTINE_MONITOR_BODY))
        ERROR_AT(ck, d->id.at,
                 "starred identifiers only in monitors: '%s' is not at a monitor's outer level",
                 d->id.text);
    s->starred = (s->starred || d->starred) && at_outer_level_of(ck, ROUTINE_MONITOR_BODY);
}

void check_bind_declared(Checker *ck, Symbol *s, const Decl *d) {
    s->flawed |= d->flawed;
    apply_star(ck, s, d);
    scope_bind(ck, d->id.name, s);
}

void check_add_to_prologue(Checker *ck, Stmt *s) {
    LIST_APPEND(ck->prologue_end, s);
}

static const Decl *declare_constant(Checker *ck, const Decl *d) {
    Symbol *s = scope_new_symbol(ck, SYMBOL_CONSTANT, d->id);
    s->constant = d->flawed ? NULL : check_constant_value(ck, d);
    s->flawed = !s->constant || !s->constant->type;
    check_bind_declared(ck, s, d);
    return d;
}

static const Decl *declare_type(Checker *ck, const Decl *d) {
    Symbol *s = scope_new_symbol(ck, SYMBOL_TYPE, d->id);
    ck->type_in_hand = d->id.name;
    s->type = check_named_type(ck, d);
    ck->type_in_hand = NULL;
    s->flawed = !s->type;
    check_bind_declared(ck, s, d);
    return d;
}

/* Routines */

static Symbol *check_heading(Checker *ck, SymbolKind kind, const Decl *d) {
    Symbol *s = scope_new_symbol(ck, kind, d->id);
    s->parameters = check_formals(ck, d->is_type ? NULL : d->formals, &s->flawed);
    if (!d->is_function)
        return s;
    s->type = check_passed_type(ck, d->type, false);
    if (s->type && !check_copyable(ck, s->type, d->type ? d->type->at : d->id.at))
        s->type = NULL;
    s->flawed |= !s->type;
    return s;
}

Symbol *check_new_block_owner(Checker *ck, SymbolKind kind, RoutineKind routine, const Decl *d) {
    Symbol *s = check_heading(ck, kind, d);
    Block *parent = ck->block, *block = s->body = ARENA_NEW(ck->compiler->scratch, Block);
    *block = (Block){.kind = routine,
                     .index = ck->model->blocks.count,
                     .serial = ck->block_count++,
                     .symbol = s,
                     .parent = parent,
                     .monitor = parent ? parent->monitor : NULL,
                     .synchroniser = parent ? parent->synchroniser : NULL};
    VECTOR_PUSH(ck->compiler->scratch, ck->model->blocks, block);
    return s;
}

static Symbol *pending_forward(const Checker *ck, const Name *name) {
    Symbol *s = scope_find_own(ck, name);
    return s && s->kind == SYMBOL_ROUTINE && s->body->is_forward ? s : NULL;
}

static bool agrees_with_forward(Checker *ck, const Symbol *s, const Symbol *heading,
                                RoutineKind kind) {
    if (!check_formals_agree(ck, s, heading->parameters, heading->at))
        return false;
    if (s->body->kind != kind)
        ERROR_AT(ck, heading->at, "'%s' is redeclared: its 'forward' on line %d makes it %s",
                 heading->name, s->at.line, symbol_noun(s));
    else if (s->type && !type_same(s->type, heading->type))
        ERROR_AT(ck, heading->at,
                 "'%s' disagrees with earlier list: on line %d its result is %s, and here it is %s",
                 heading->name, s->at.line, NOUN(ck, s->type), NOUN(ck, heading->type));
    else
        return true;
    return false;
}

/* Calls that have been checked name only the routine, so the new parameters replace the old. */
static void complete_forward(Checker *ck, Symbol *s, const Decl *d, RoutineKind kind) {
    const Symbol *heading = check_heading(ck, SYMBOL_ROUTINE, d);
    s->flawed =
        s->flawed || d->flawed || heading->flawed || !agrees_with_forward(ck, s, heading, kind);
    s->body->kind = kind;
    s->parameters = heading->parameters;
    s->type = heading->type;
    apply_star(ck, s, d);
}

static const Decl *declare_routine(Checker *ck, const Decl *d) {
    RoutineKind kind = d->is_function ? ROUTINE_FUNCTION : ROUTINE_PROCEDURE;
    Symbol *s = d->is_forward ? NULL : pending_forward(ck, d->id.name);
    if (s) {
        complete_forward(ck, s, d, kind);
    } else {
        s = check_new_block_owner(ck, SYMBOL_ROUTINE, kind, d);
        check_bind_declared(ck, s, d);
    }
    s->body->is_forward = d->is_forward;
    if (!d->is_forward)
        check_block(ck, s->body, d);
    return d;
}

/* Units. Their declarations are the main block's, but see none of its names. */

static Bindings check_unit(Checker *ck, const Decl *unit) {
    Bindings others = scope_lift(ck, SCOPE_TAKEN_IN);
    declare_all(ck, unit);
    Bindings exports = scope_lift(ck, SCOPE_TAKEN_IN);
    scope_lay(ck, others);
    return exports;
}

static const Decl *declare_use(Checker *ck, const Decl *d) {
    if (!d->unit)
        return d;
    Bindings own = scope_lift(ck, SCOPE_OUTERMOST), *exports = &ck->exports[d->unit->end.file];
    if (!exports->items)
        *exports = check_unit(ck, d->unit);
    scope_take_in(ck, *exports);
    scope_lay(ck, own);
    return d;
}

/* Blocks */

static void report_missing_routines(Checker *ck, const Decl *declarations) {
    for (const Decl *d = declarations; d; d = d->next) {
        const Symbol *s = d->is_forward ? pending_forward(ck, d->id.name) : NULL;
        if (s && !s->flawed && !d->id.name->suspect)
            ERROR_AT(
                ck, d->id.at,
                "missing routine: '%s' is declared forward, and its block never gives its body",
                d->id.text);
    }
}

static void declare_all(Checker *ck, const Decl *owner) {
    static const Decl *(*const declarers[])(Checker *, const Decl *) = {
        [DECL_CONSTANT] = declare_constant,         [DECL_TYPE] = declare_type,
        [DECL_VARIABLE] = declare_variables,        [DECL_EVENT] = declare_event,
        [DECL_CONDITION] = declare_condition,       [DECL_ENTRY] = declare_entry,
        [DECL_ROUTINE] = declare_routine,           [DECL_MONITOR] = declare_monitor,
        [DECL_SYNCHRONISER] = declare_synchroniser, [DECL_USES] = declare_use,
    };
    for (const Decl *d = owner->declarations; d; d = d->next)
        d = declarers[d->kind](ck, d);
    if (owner->end.line)
        report_missing_routines(ck, owner->declarations);
}

static void bind_parameters(Checker *ck, const Formal *formals) {
    Symbol **parameter = ck->block->symbol->parameters.items;
    for (const Formal *f = formals; f; f = f->next, parameter++) {
        (*parameter)->block = (*parameter)->frame = ck->block;
        check_room(ck, *parameter);
        scope_bind(ck, f->id.name, *parameter);
    }
}

void check_block(Checker *ck, Block *block, const Decl *d) {
    Block *outer = ck->block;
    Stmt **outer_end = ck->prologue_end;
    ck->block = block;
    ck->prologue_end = &block->body;
    block->end = d->end;
    scope_open(ck);
    bind_parameters(ck, d->is_type ? NULL : d->formals);
    if (block->own_index)
        scope_bind(ck, names_intern(ck->names, block->own_index->name), block->own_index);
    if (block->kind == ROUTINE_FUNCTION)
        block->result = check_new_local(ck, d->id, block->symbol->type);
    declare_all(ck, d);
    *ck->prologue_end = check_statements(ck, d->body);
    VECTOR_PUSH(ck->compiler->scratch, ck->model->bodies, block);
    if (block->kind == ROUTINE_MONITOR_BODY)
        check_monitor_routines(ck);
    scope_close(ck);
    ck->prologue_end = outer_end;
    ck->block = outer;
}

void check_program(Compiler *c, Tree tree, Model *model) {
    Checker ck = {.compiler = c,
                  .names = tree.names,
                  .model = model,
                  .exports =
                      arena_allocate(c->scratch, (size_t)c->sources.count * sizeof(Bindings)),
                  .is_definition_used = arena_allocate(c->scratch, c->options.definition_count)};
    model->backup = directive_wants_backup(c);
    model->call_levels = c->has_call_priorities ? MAX_CALL_PRIORITY : 1;
    model->needs_concurrency = c->options.std_1984;
    check_predeclare(&ck);
    ck.scope = SCOPE_TAKEN_IN;
    check_block(&ck, check_new_block_owner(&ck, SYMBOL_ROUTINE, ROUTINE_MAIN, tree.program)->body,
                tree.program);
    if (c->error_count == 0)
        check_definitions_used(&ck);
}
