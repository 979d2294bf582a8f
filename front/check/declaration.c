/* Declarations and blocks. */
#include "front/check/checker.h"

static void check_block(Checker *ck, Block *block, const Decl *d);

static bool at_outer_level_of(const Checker *ck, RoutineKind kind) {
    return ck->block->kind == kind;
}

/* Reports when a count first passes one of the limits of 1984. */
static void check_old_limit(Checker *ck, const Decl *d, int32_t before, int32_t added,
                            int32_t limit, const char *what) {
    if (ck->compiler->options.std_1984 && before <= limit && before + added > limit)
        report_error(ck->compiler, d->id.at, "too many %s: the 1984 limit is %d", what, limit);
}

static void bind_declared(Checker *ck, Symbol *s, const Decl *d) {
    s->flawed |= d->flawed;
    s->starred |= d->starred && at_outer_level_of(ck, ROUTINE_MONITOR_BODY);
    scope_bind(ck, s);
}

static void check_star(Checker *ck, const Decl *d) {
    if (d->starred && !at_outer_level_of(ck, ROUTINE_MONITOR_BODY))
        report_error(ck->compiler, d->id.at,
                     "starred identifiers only in monitors: '%s' is not at a monitor's outer level",
                     d->id.text);
}

/* Constants and bounds */

static bool named_constant(Checker *ck, Reference *r, int64_t *value) {
    const Symbol *s = scope_resolve(ck, r);
    if (s && s->kind != SYMBOL_CONSTANT) {
        report_error(ck->compiler, r->at, "type conflict: '%s' is %s, not a constant", s->id.text,
                     symbol_noun(s));
        return false;
    }
    *value = s ? s->value : 0;
    return s && check_no_arguments(ck, r);
}

/* Constant = ["+" | "-"] (number | Qualified) . */
static bool constant_value(Checker *ck, Expr *e, int64_t *value) {
    bool has_sign = e->kind == EXPR_UNARY && e->op != OP_ODD && !e->bracketed;
    Expr *unsigned_part = has_sign ? e->left : e;
    if (unsigned_part->kind == EXPR_ERROR)
        return false;
    if (unsigned_part->bracketed ||
        (unsigned_part->kind != EXPR_NUMBER && unsigned_part->kind != EXPR_REFERENCE)) {
        report_hint(ck->compiler,
                    report_error(ck->compiler, unsigned_part->at, "expected a constant"),
                    "a constant is a number or the name of a constant, with at most a sign");
        return false;
    }
    *value = unsigned_part->value;
    if (unsigned_part->kind == EXPR_REFERENCE &&
        !named_constant(ck, unsigned_part->reference, value))
        return false;
    if (has_sign && e->op == OP_NEGATE)
        *value = -*value;
    return true;
}

static void declare_constant(Checker *ck, const Decl *d) {
    Symbol *s = scope_new_symbol(ck, SYMBOL_CONSTANT, d->id);
    s->flawed = d->flawed || !constant_value(ck, d->value, &s->value);
    bind_declared(ck, s, d);
}

typedef struct {
    int64_t low;
    int32_t length; /* any beyond MAX_FRAME_SLOTS is given as one more than that */
} Bounds;

/* After an error the array has one element, and is as good as any for checking its uses. */
static Bounds check_bounds(Checker *ck, const Decl *d) {
    Bounds one = {0, 1};
    if (!d->low || d->flawed)
        return one;
    int64_t low = 0, high = 0;
    bool has_low = constant_value(ck, d->low, &low), has_high = constant_value(ck, d->high, &high);
    if (!has_low || !has_high)
        return one;
    if (low > high) {
        report_error(ck->compiler, d->low->at,
                     "invalid subrange: the first subscript of '%s', %lld, is above its last, %lld",
                     d->id.text, (long long)low, (long long)high);
        return one;
    }
    uint64_t span = (uint64_t)high - (uint64_t)low;
    return (Bounds){low, (span < MAX_FRAME_SLOTS ? (int32_t)span : MAX_FRAME_SLOTS) + 1};
}

/* Variables, events and conditions */

Symbol *check_new_local(Checker *ck, Ident id, Storage storage, int32_t length) {
    Block *frame = ck->block->frame;
    if (length > MAX_FRAME_SLOTS - frame->variable_slots) {
        report_error(ck->compiler, id.at,
                     "'%s' is too large: the variables of a block may have %d elements in all",
                     id.text, MAX_FRAME_SLOTS);
        length = 0;
    }
    frame->variable_slots += length;
    Symbol *s = scope_new_symbol(ck, SYMBOL_VARIABLE, id);
    s->storage = storage;
    s->length = length;
    s->is_array = storage == STORAGE_ARRAY;
    s->in_memory = s->is_array || storage == STORAGE_EVENT || frame != ck->block;
    VECTOR_PUSH(ck->compiler->scratch, frame->locals, s);
    return s;
}

static void declare_variable(Checker *ck, const Decl *d) {
    Bounds bounds = check_bounds(ck, d);
    Symbol *s = check_new_local(ck, d->id, d->low ? STORAGE_ARRAY : STORAGE_INTEGER, bounds.length);
    s->value = bounds.low;
    bind_declared(ck, s, d);
}

static void declare_event(Checker *ck, const Decl *d) {
    if (d->opens_section && at_outer_level_of(ck, ROUTINE_MONITOR_BODY))
        report_error(ck->compiler, d->id.at, "event '%s' cannot be declared in a monitor",
                     d->id.text);
    bind_declared(ck, check_new_local(ck, d->id, STORAGE_EVENT, EVENT_SLOTS), d);
}

static void number_condition(Checker *ck, const Decl *d, Symbol *s) {
    if (s->length > MAX_CONDITIONS - ck->condition_count) {
        report_error(ck->compiler, d->id.at,
                     "too many condition variables: the limit is %d, counting each element",
                     MAX_CONDITIONS);
        return;
    }
    check_old_limit(ck, d, ck->condition_count, s->length, STD_MAX_CONDITIONS,
                    "condition variables");
    s->index = ck->condition_count;
    ck->condition_count += s->length;
    VECTOR_PUSH(ck->compiler->scratch, ck->model->conditions, s);
}

static void declare_condition(Checker *ck, const Decl *d) {
    Bounds bounds = check_bounds(ck, d);
    Symbol *s = scope_new_symbol(ck, SYMBOL_CONDITION, d->id);
    s->is_array = d->low != NULL;
    s->value = bounds.low;
    s->length = bounds.length;
    s->flawed = !at_outer_level_of(ck, ROUTINE_MONITOR_BODY);
    if (!s->flawed)
        number_condition(ck, d, s);
    else if (d->opens_section)
        report_error(ck->compiler, d->id.at,
                     "condition variables only in monitors: '%s' is not at a monitor's outer level",
                     d->id.text);
    bind_declared(ck, s, d);
}

/* Parameters and entries */

static void make_parameters(Checker *ck, Symbol *owner, const Formal *formals) {
    bool follows_var = false;
    for (const Formal *f = formals; f; f = f->next) {
        Symbol *parameter = scope_new_symbol(ck, SYMBOL_VARIABLE, f->id);
        parameter->block = owner->body ? owner->body : ck->block;
        parameter->storage = f->kind;
        parameter->is_formal = true;
        parameter->follows_var = follows_var;
        follows_var |= f->kind == STORAGE_REFERENCE;
        VECTOR_PUSH(ck->compiler->scratch, owner->parameters, parameter);
    }
}

static const char *kind_of_formal(Storage kind) {
    return kind == STORAGE_INTEGER ? "a value" : kind == STORAGE_REFERENCE ? "a var" : "an event";
}

bool check_formals_agree(Checker *ck, const Symbol *s, const Formal *formals, Position at) {
    int32_t count = 0;
    for (const Formal *f = formals; f; f = f->next, count++) {
        if (count >= s->parameters.count || s->parameters.items[count]->storage == f->kind)
            continue;
        report_error(ck->compiler, f->id.at,
                     "'%s' disagrees with earlier list: on line %d it is %s parameter of '%s'",
                     f->id.text, s->id.at.line, kind_of_formal(s->parameters.items[count]->storage),
                     s->id.text);
        return false;
    }
    if (count != s->parameters.count)
        report_error(ck->compiler, at,
                     "'%s' disagrees with earlier list: line %d gives it %d parameter%s, not %d",
                     s->id.text, s->id.at.line, s->parameters.count,
                     s->parameters.count == 1 ? "" : "s", count);
    return count == s->parameters.count;
}

static void declare_entry(Checker *ck, const Decl *d) {
    Symbol *s = scope_new_symbol(ck, SYMBOL_ENTRY, d->id);
    make_parameters(ck, s, d->formals);
    s->flawed = !at_outer_level_of(ck, ROUTINE_SYNCHRONISER);
    if (s->flawed && d->opens_section)
        report_error(ck->compiler, d->id.at,
                     "entry points only in synchronisers: '%s' is not at the outer level of one",
                     d->id.text);
    s->index = ck->model->entries.count;
    check_old_limit(ck, d, s->index, 1, STD_MAX_ENTRIES, "entry points");
    VECTOR_PUSH(ck->compiler->scratch, ck->model->entries, s);
    bind_declared(ck, s, d);
}

/* Routines, monitors and synchronisers */

static Symbol *new_block_owner(Checker *ck, SymbolKind kind, RoutineKind routine, const Decl *d) {
    Symbol *s = scope_new_symbol(ck, kind, d->id);
    Block *parent = ck->block, *block = s->body = ARENA_NEW(ck->compiler->scratch, Block);
    *block = (Block){.kind = routine,
                     .index = ck->model->blocks.count,
                     .symbol = s,
                     .parent = parent,
                     .monitor = parent ? parent->monitor : NULL,
                     .synchroniser = parent ? parent->synchroniser : NULL,
                     .frame = block};
    VECTOR_PUSH(ck->compiler->scratch, ck->model->blocks, block);
    make_parameters(ck, s, d->formals);
    return s;
}

static Symbol *pending_forward(const Checker *ck, const Decl *d) {
    Symbol *s = d->id.name ? d->id.name->symbol : NULL;
    bool pending = s && s->scope == ck->scope && s->kind == SYMBOL_ROUTINE && s->body->is_forward;
    return pending && !d->is_forward ? s : NULL;
}

/* Calls checked so far refer to the forward's parameters, so those stay, under their new names. */
static void complete_forward(Checker *ck, Symbol *s, const Decl *d, RoutineKind kind) {
    bool agrees = !s->flawed && !d->flawed && check_formals_agree(ck, s, d->formals, d->id.at);
    if (agrees && s->body->kind != kind) {
        report_error(ck->compiler, d->id.at,
                     "'%s' is redeclared: its 'forward' on line %d makes it %s", d->id.text,
                     s->id.at.line, symbol_noun(s));
        agrees = false;
    }
    if (!agrees) {
        s->flawed = true;
        s->body->kind = kind;
        s->parameters = (Symbols){0};
        make_parameters(ck, s, d->formals);
    }
    s->starred |= d->starred && at_outer_level_of(ck, ROUTINE_MONITOR_BODY);
}

static void declare_routine(Checker *ck, const Decl *d) {
    RoutineKind kind = d->is_function ? ROUTINE_FUNCTION : ROUTINE_PROCEDURE;
    Symbol *s = pending_forward(ck, d);
    if (s) {
        complete_forward(ck, s, d, kind);
    } else {
        s = new_block_owner(ck, SYMBOL_ROUTINE, kind, d);
        bind_declared(ck, s, d);
    }
    s->body->is_forward = d->is_forward;
    if (!d->is_forward)
        check_block(ck, s->body, d);
}

static void declare_monitor(Checker *ck, const Decl *d) {
    Model *model = ck->model;
    if (!at_outer_level_of(ck, ROUTINE_MAIN))
        report_error(ck->compiler, d->id.at, "monitors in main block only: '%s' is inside '%s'",
                     d->id.text, ck->block->symbol->id.text);
    Symbol *s = new_block_owner(ck, SYMBOL_MONITOR, ROUTINE_MONITOR_BODY, d);
    s->index = model->monitors.count;
    check_old_limit(ck, d, s->index, 1, STD_MAX_MONITORS, "monitor declarations");
    VECTOR_PUSH(ck->compiler->scratch, model->monitors, s);
    bind_declared(ck, s, d);

    Block *monitor = s->body;
    monitor->monitor = monitor;
    monitor->signal = d->signal;
    monitor->frame = model->blocks.items[MAIN_ROUTINE];
    monitor->first_local = monitor->frame->locals.count;
    check_note_call(ck, monitor, false, &d->id.at);
    check_block(ck, monitor, d);
    monitor->local_count = monitor->frame->locals.count - monitor->first_local;
}

static void declare_synchroniser(Checker *ck, const Decl *d) {
    if (!at_outer_level_of(ck, ROUTINE_MAIN))
        report_error(ck->compiler, d->id.at, "%s: '%s' is inside '%s'",
                     ck->block->synchroniser ? "no nested synchronisers"
                                             : "synchroniser only in main block",
                     d->id.text, ck->block->symbol->id.text);
    Symbol *s = new_block_owner(ck, SYMBOL_SYNCHRONISER, ROUTINE_SYNCHRONISER, d);
    s->index = ck->model->synchronisers.count;
    VECTOR_PUSH(ck->compiler->scratch, ck->model->synchronisers, s);
    bind_declared(ck, s, d);
    s->body->synchroniser = s->body;
    check_block(ck, s->body, d);
}

/* Blocks */

static void declare(Checker *ck, const Decl *d) {
    static void (*const declarers[])(Checker *, const Decl *) = {
        [DECL_CONSTANT] = declare_constant, [DECL_VARIABLE] = declare_variable,
        [DECL_EVENT] = declare_event,       [DECL_CONDITION] = declare_condition,
        [DECL_ENTRY] = declare_entry,       [DECL_ROUTINE] = declare_routine,
        [DECL_MONITOR] = declare_monitor,   [DECL_SYNCHRONISER] = declare_synchroniser,
    };
    check_star(ck, d);
    declarers[d->kind](ck, d);
}

static void bind_parameters(Checker *ck, const Formal *formals) {
    Symbol **parameter = ck->block->symbol->parameters.items;
    for (const Formal *f = formals; f; f = f->next, parameter++) {
        (*parameter)->id = f->id;
        (*parameter)->flawed = f->flawed;
        scope_bind(ck, *parameter);
    }
}

static void report_missing_routines(Checker *ck, const Decl *declarations) {
    for (const Decl *d = declarations; d; d = d->next) {
        const Symbol *s = d->is_forward && d->id.name ? d->id.name->symbol : NULL;
        if (s && !s->flawed && s->kind == SYMBOL_ROUTINE && s->body->is_forward &&
            !d->id.name->suspect)
            report_error(ck->compiler, d->id.at,
                         "missing routine: '%s' is declared forward, and its block never gives "
                         "its body",
                         d->id.text);
    }
}

static void check_block(Checker *ck, Block *block, const Decl *d) {
    Block *outer = ck->block;
    ck->block = block;
    block->body = d->body;
    block->end = d->end;
    scope_open(ck);
    bind_parameters(ck, d->formals);
    if (block->kind == ROUTINE_FUNCTION)
        block->result = check_new_local(ck, d->id, STORAGE_INTEGER, 1);
    for (const Decl *inner = d->declarations; inner; inner = inner->next)
        declare(ck, inner);
    if (d->end.line)
        report_missing_routines(ck, d->declarations);
    check_statements(ck, d->body);
    if (block->result)
        check_note_use(ck, block->result, USE_READ, &d->id.at);
    if (block->kind == ROUTINE_MONITOR_BODY)
        check_monitor_routines(ck);
    scope_close(ck);
    ck->block = outer;
}

void check_program(Compiler *c, Tree tree, Model *model) {
    const Decl *program = tree.program;
    Checker ck = {.compiler = c, .names = tree.names, .model = model};
    scope_predeclare(&ck);
    check_block(&ck, new_block_owner(&ck, SYMBOL_ROUTINE, ROUTINE_MAIN, program)->body, program);
    if (c->error_count == 0)
        check_warn_of_undefined(&ck);
}
