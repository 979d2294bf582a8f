/* Uses of variables: which are allowed, and the record of them that the analyses work from. */
#include "front/check/checker.h"

void check_note_use(Checker *ck, Symbol *variable, Use use, const Position *at) {
    if ((use & (USE_READ | USE_WAIT)) && !variable->first_read)
        variable->first_read = at;
    if (use != USE_WRITE && !variable->assigned && !variable->counting)
        variable->needs_zero = true;
    bool takes_address = use != USE_READ && use != USE_WRITE && !symbol_is_reference(variable);
    variable->in_memory |= takes_address || variable->block != ck->block;
    variable->uses |= use;
    int32_t first_after = ck->loop_starts.count > variable->outer_loops
                              ? ck->loop_starts.items[variable->outer_loops]
                              : ck->model->accesses.count + 1;
    VECTOR_PUSH(ck->compiler->scratch, ck->model->accesses,
                (Access){variable, ck->block, at, .use = use, .first_after = first_after});
}

static Access *last_access(const Checker *ck) {
    return &ck->model->accesses.items[ck->model->accesses.count - 1];
}

void check_note_idle_reads(Checker *ck, const Symbol *variable, int32_t first) {
    for (Access *access = &ck->model->accesses.items[first]; access <= last_access(ck); access++)
        access->is_idle |= access->variable == variable && access->use == USE_READ;
}

void check_note_flow(Checker *ck, Symbol *from, Symbol *to, bool launched) {
    Flow *flow = ARENA_NEW(ck->compiler->scratch, Flow);
    *flow =
        (Flow){from, to, ck->block, launched, .next_out = from->flows_out, .next_in = to->flows_in};
    from->flows_out = to->flows_in = flow;
}

void check_note_pass(Checker *ck, Symbol *parameter, bool launched) {
    last_access(ck)->parameter = parameter;
    check_note_flow(ck, last_access(ck)->variable, parameter, launched);
}

bool check_no_arguments(Checker *ck, Reference *r) {
    if (!r->arguments)
        return true;
    const Symbol *s = r->symbol;
    Diagnostic *error =
        report_error(ck->compiler, r->at, "type conflict: '%s' is %s, and takes no arguments",
                     s->id.text, symbol_noun(s));
    if (s->is_array)
        report_hint(ck->compiler, error, "a subscript goes in square brackets: '%s[I]'",
                    s->id.text);
    check_parts_loosely(ck, r);
    return false;
}

bool check_subscript(Checker *ck, Reference *r) {
    if (r->index)
        check_integer(ck, r->index, "a subscript");
    else if (r->symbol->is_array)
        report_error(ck->compiler, r->at, "type conflict: '%s' is an array, and needs a subscript",
                     r->symbol->id.text);
    return r->index || !r->symbol->is_array;
}

/* Why the variable may not be altered here, or NULL. */
static const char *why_read_only(const Checker *ck, const Symbol *variable) {
    if (variable->counting)
        return "it is the variable of a for statement, and read-only in its body";
    if (variable->block->kind == ROUTINE_MAIN && ck->block->monitor)
        return "a global variable is read-only in a monitor";
    if (variable->starred && variable->block != ck->block->monitor)
        return "a starred variable is read-only outside its monitor";
    return NULL;
}

void check_note_copy(Checker *ck, const Expr *argument, Symbol *parameter) {
    if (argument->kind != EXPR_VARIABLE || argument->bracketed ||
        why_read_only(ck, argument->reference->symbol))
        return;
    Flow *flow = ARENA_NEW(ck->compiler->scratch, Flow);
    *flow = (Flow){argument->reference->symbol, parameter, ck->block, .line = argument->at.line,
                   .next_in = parameter->copies_in};
    parameter->copies_in = flow;
}

static bool check_alterable(Checker *ck, const Symbol *variable, Position at) {
    const char *why = why_read_only(ck, variable);
    if (why)
        report_error(ck->compiler, at, "cannot alter '%s': %s", variable->id.text, why);
    return !why;
}

static const struct {
    Use use;
    const char *phrase, *rule;
} targets[] = {
    [TARGET_ASSIGN] = {USE_WRITE, "cannot alter", "only a variable can be assigned"},
    [TARGET_READ] = {USE_WRITE, "cannot read", "'read' needs a variable"},
    [TARGET_WAIT] = {USE_WAIT, "cannot read", "'wait' needs a variable"},
    [TARGET_SIGNAL] = {USE_SIGNAL, "cannot read", "'signal' needs a variable"},
    [TARGET_PASS] = {USE_PASS, "type conflict: cannot alter", "a var parameter needs a variable"},
};

static bool is_within(const Block *inner, const Block *outer) {
    while (inner && inner != outer)
        inner = inner->parent;
    return inner != NULL;
}

/* Finds the variable, which for a function's name within its own text is its result. */
static Symbol *resolve_target(Checker *ck, Reference *r, TargetKind kind) {
    Symbol *s = scope_resolve(ck, r);
    if (!s)
        return NULL;
    if (kind == TARGET_ASSIGN && s->kind == SYMBOL_ROUTINE && s->body->result &&
        is_within(ck->block, s->body))
        return r->symbol = s->body->result;
    if (s->kind == SYMBOL_VARIABLE && !symbol_is_event(s))
        return s;
    if (s->kind == SYMBOL_CONDITION)
        check_condition_misuse(ck, r);
    else
        report_error(ck->compiler, r->at, "%s '%s': it is %s, and %s", targets[kind].phrase,
                     s->id.text, symbol_noun(s), targets[kind].rule);
    return NULL;
}

Symbol *check_target(Checker *ck, Expr *e, TargetKind kind) {
    if (e->kind != EXPR_REFERENCE || e->bracketed) {
        if (e->kind != EXPR_ERROR)
            report_error(ck->compiler, e->at, "%s %s: %s", targets[kind].phrase,
                         e->kind == EXPR_STRING ? "a string" : "a value", targets[kind].rule);
        return NULL;
    }
    Reference *r = e->reference;
    Symbol *variable = resolve_target(ck, r, kind);
    if (!variable) {
        check_parts_loosely(ck, r);
        return NULL;
    }
    if (!check_no_arguments(ck, r) || !check_subscript(ck, r) ||
        !check_alterable(ck, variable, e->at))
        return NULL;
    check_note_use(ck, variable, targets[kind].use, &e->at);
    last_access(ck)->roams = r->index && r->index->involves;
    e->kind = EXPR_VARIABLE;
    return variable;
}

Symbol *check_counter(Checker *ck, Expr *e) {
    if (e->kind == EXPR_ERROR)
        return NULL;
    Reference *r = e->reference;
    Symbol *s = scope_resolve(ck, r);
    Compiler *c = ck->compiler;
    if (!s)
        return NULL;
    if (s->kind != SYMBOL_VARIABLE || s->storage != STORAGE_INTEGER) {
        report_error(c, e->at,
                     "type conflict: a for statement cannot alter '%s', which is %s and not a "
                     "plain variable",
                     s->id.text, symbol_noun(s));
        return NULL;
    }
    if (s->block != ck->block) {
        report_hint(c,
                    report_error(c, e->at,
                                 "'%s' is declared at wrong level: a for statement cannot alter a "
                                 "variable of another block",
                                 s->id.text),
                    "declare 'var %s;' in '%s'", s->id.text, ck->block->symbol->id.text);
        return NULL;
    }
    if (!check_no_arguments(ck, r) || !check_alterable(ck, s, e->at))
        return NULL;
    check_note_use(ck, s, USE_WRITE, &e->at);
    last_access(ck)->counts = true;
    e->kind = EXPR_VARIABLE;
    return s;
}

Symbol *check_event(Checker *ck, Expr *e) {
    if (e->kind == EXPR_ERROR)
        return NULL;
    if (e->kind != EXPR_REFERENCE || e->bracketed || e->reference->arguments) {
        report_error(ck->compiler, e->at, "type conflict: the name of an event is needed here");
        return NULL;
    }
    Symbol *s = scope_resolve(ck, e->reference);
    if (!s)
        return NULL;
    if (!symbol_is_event(s) || e->reference->operation) {
        report_error(ck->compiler, e->at,
                     "type conflict: just the name of an event is needed here, and '%s' is %s",
                     s->id.text, symbol_noun(s));
        return NULL;
    }
    check_note_use(ck, s, USE_EVENT, &e->at);
    e->kind = EXPR_VARIABLE;
    return s;
}

static void warn_if_undefined(Checker *ck, const Symbol *variable) {
    if (variable->is_formal || !variable->first_read ||
        (variable->uses & (USE_WRITE | USE_SIGNAL | USE_PASS)))
        return;
    const char *why = variable == variable->block->result ? "the function never assigns its result"
                      : variable->uses & USE_WAIT         ? "nothing ever signals it or assigns it"
                                                          : "it is read, but never written";
    report_warning(ck->compiler, *variable->first_read, "'%s' may not be defined: %s",
                   variable->id.text, why);
}

void check_warn_of_undefined(Checker *ck) {
    for (int32_t i = 0; i < ck->model->blocks.count; i++) {
        const Symbols *locals = &ck->model->blocks.items[i]->locals;
        for (int32_t j = 0; j < locals->count; j++)
            warn_if_undefined(ck, locals->items[j]);
    }
}
