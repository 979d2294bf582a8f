/* Both ends of a rendezvous: entry calls and accept. */
#include "front/check/checker.h"

/* One entry, by the selectors before `end`. */
static Expr *check_one_entry(Checker *ck, Resolved entry, const Selector *end) {
    Expr *e = check_place(ck, entry, end);
    if (!e->type || !type_is_array(e->type))
        return e;
    ERROR_AT(ck, entry.reference->at,
             "type conflict: '%s' is a family of entries, and needs a subscript",
             entry.symbol->name);
    return FAILED(ck, e->at);
}

Expr *check_entry_count(Checker *ck, Resolved entry) {
    const Selector *last = selector_last(entry.rest);
    const Reference *r = entry.reference;
    if (!last->member.name || last->member.name->word != WORD_COUNT || r->arguments)
        ERROR_AT(ck, r->at, "type conflict: '%s' is an entry, and has no value but '.count'",
                 entry.symbol->name);
    else if (entry.symbol->block != ck->block->synchroniser)
        ERROR_AT(ck, r->at, "only entry points accessible: their '.count' is private to '%s'",
                 entry.symbol->block->symbol->name);
    else if (!report_extension(ck->compiler, last->member.at, "'count'"))
        return MAKE(ck, COUNT, .op = OP_COUNT_CALLERS, .at = r->at, .type = &type_integer,
                    .left = check_one_entry(ck, entry, last));
    return check_parts_loosely(ck, r);
}

/* The caller */

static void check_place_of_call(Checker *ck, Resolved call) {
    const Block *block = ck->block;
    const char *where = block->monitor                                          ? "a monitor"
                        : block->synchroniser && ck->compiler->options.std_1984 ? "a synchroniser"
                        : block->kind == ROUTINE_MAIN ? "the main program's body"
                                                      : NULL;
    if (where)
        HINT(ck,
             ERROR_AT(ck, call.reference->at,
                      "entry point call in illegal position: '%s' cannot be called from %s",
                      call.symbol->name, where),
             "call it from a procedure that runs as a process");
}

static Expr *check_call_priority(Checker *ck, const ExprSyntax *syntax) {
    Compiler *c = ck->compiler;
    Expr *e = check_integer(ck, syntax, "a priority");
    if (e->kind == EXPR_CONSTANT && (e->value < 1 || e->value > MAX_CALL_PRIORITY))
        ERROR_AT(ck, e->at, "priority %lld is out of range: it must be from 1 to %d",
                 (long long)e->value, MAX_CALL_PRIORITY);
    return expr_within(c, e, type_new_subrange(c, &type_integer, 1, MAX_CALL_PRIORITY),
                       ", as a priority must be");
}

Stmt *check_entry_call(Checker *ck, Resolved call, const StmtSyntax *syntax) {
    check_place_of_call(ck, call);
    Stmt *s = STMT(ck, ENTRY_CALL, .at = syntax->at, .callee = call.symbol,
                   .call_at = call.reference->at, .target = check_one_entry(ck, call, NULL));
    call.rest = NULL;
    s->arguments = check_arguments(ck, call);
    s->limit = syntax->priority ? check_call_priority(ck, syntax->priority) : NULL;
    return s;
}

bool check_enter_select(Checker *ck, Position at) {
    bool outer = ck->in.select;
    if (outer)
        HINT(ck,
             ERROR_AT(ck, at, "select statement in illegal position: it is within another select"),
             "one may stand only after the 'after' of an accept, or the 'then' of a channel or a "
             "call");
    ck->in.select = true;
    return outer;
}

Stmt *check_afterwards(Checker *ck, const StmtSyntax *body) {
    ck->in.select = false;
    Stmt *s = check_statements(ck, body);
    ck->in.select = true;
    return s;
}

static Stmt *check_tried_call(Checker *ck, const StmtSyntax *syntax) {
    Resolved call = scope_resolve(ck, syntax->reference);
    const Symbol *callee = call.symbol;
    if (callee && callee->kind == SYMBOL_ENTRY) {
        report_extension(ck->compiler, syntax->at, "a select that calls an entry");
        return check_entry_call(ck, call, syntax);
    }
    if (callee)
        ERROR_AT(ck, syntax->reference->at, "%s: '%s' is %s",
                 ck->block->synchroniser
                     ? "a guard, ':' and accept expected"
                     : "select only in synchroniser, or else an entry point expected",
                 callee->name, symbol_noun(callee));
    return STMT(ck, ENTRY_CALL, .at = syntax->at);
}

Stmt *check_try_entry(Checker *ck, const StmtSyntax *syntax) {
    bool outer = check_enter_select(ck, syntax->at);
    Stmt *s = check_tried_call(ck, syntax);
    s->kind = STMT_TRY_ENTRY;
    s->value = syntax->value ? check_integer(ck, syntax->value, "a delay") : NULL;
    s->body = check_afterwards(ck, syntax->body);
    s->otherwise = check_statements(ck, syntax->otherwise);
    ck->in.select = outer;
    return s;
}

/* The server */

static Symbol *accepted_entry(Checker *ck, const StmtSyntax *s) {
    const Ident *id = s->reference ? &s->reference->id : NULL;
    const Binding *known = id ? id->name->binding : NULL;
    if (!id || ck->in.stray_select || (known && known->symbol->flawed))
        return NULL;
    if (!ck->block->synchroniser) {
        ERROR_AT(ck, s->at, "entry point expected: an accept may stand only in a synchroniser");
        return NULL;
    }
    Symbol *entry = scope_look_up(ck, id, "entry point expected: ");
    if (!entry || entry->kind == SYMBOL_ENTRY)
        return entry;
    ERROR_AT(ck, id->at, "entry point expected: '%s' is %s", entry->name, symbol_noun(entry));
    return NULL;
}

/* They are locals of the block, and in scope only within the accept. Those that disagree with the
 * entry's are not judged further. */
static Expr *declare_formals(Checker *ck, const StmtSyntax *syntax, const Symbol *entry) {
    bool flawed = false;
    Symbols formals = check_formals(ck, syntax->formals, &flawed);
    bool agree =
        entry && !flawed && check_formals_agree(ck, entry, formals, syntax->reference->id.at);
    Expr *list = NULL, **tail = &list;
    int32_t i = 0;
    for (const Formal *f = syntax->formals; f; f = f->next, i++) {
        Symbol *formal = formals.items[i];
        formal->heading = agree ? entry->parameters.items[i] : NULL;
        formal->flawed |= entry && !agree;
        check_room(ck, formal);
        VECTOR_PUSH(ck->compiler->scratch, ck->block->locals, formal);
        scope_bind(ck, f->id.name, formal);
        LIST_APPEND(tail,
                    MAKE(ck, VARIABLE, .at = formal->at, .type = formal->type, .symbol = formal));
    }
    return list;
}

static Expr *accepted_place(Checker *ck, const StmtSyntax *syntax, Symbol *entry) {
    if (!entry) {
        check_loosely(ck, syntax->value);
        return FAILED(ck, syntax->at);
    }
    Selector subscript = {.at = syntax->value ? syntax->value->at : syntax->at,
                          .index = syntax->value};
    Reference r = {syntax->reference->id.at, syntax->reference->id,
                   .selectors = syntax->value ? &subscript : NULL};
    return check_one_entry(ck, (Resolved){entry, &r, .rest = r.selectors}, NULL);
}

Stmt *check_rendezvous(Checker *ck, const StmtSyntax *syntax) {
    bool outer = ck->in.accept;
    int32_t outer_loops = ck->in.loops_around_accept;
    if (outer)
        ERROR_AT(ck, syntax->at, "no nested accept statements: this one is within another");
    Stmt *s = STMT(ck, ACCEPT, .at = syntax->at, .callee = accepted_entry(ck, syntax));
    s->target = accepted_place(ck, syntax, s->callee);
    ck->in.accept = true;
    ck->in.loops_around_accept = ck->in.loops;
    scope_open(ck);
    s->list = declare_formals(ck, syntax, s->callee);
    s->body = check_statements(ck, syntax->body);
    scope_close(ck);
    ck->in.loops_around_accept = outer_loops;
    ck->in.accept = outer;
    return s;
}
