/* Both ends of a rendezvous: entry calls, accept and select. */
#include "front/check/checker.h"

/* The caller */

Stmt *check_entry_call(Checker *ck, Resolved call, Position at) {
    const Block *block = ck->block;
    const char *where = block->monitor                ? "a monitor"
                        : block->synchroniser         ? "a synchroniser"
                        : block->kind == ROUTINE_MAIN ? "the main program's body"
                                                      : NULL;
    if (where)
        HINT(ck,
             ERROR_AT(ck, call.reference->at,
                      "entry point call in illegal position: '%s' cannot be called from %s",
                      call.symbol->name, where),
             "call it from a procedure that runs as a process");
    return STMT(ck, ENTRY_CALL, .at = at, .callee = call.symbol, .call_at = call.reference->at,
                .arguments = check_arguments(ck, call));
}

/* Returns whether the checker was already in one. */
static bool enter_select(Checker *ck, Position at) {
    bool outer = ck->in_select;
    if (outer)
        ERROR_AT(ck, at, "select statement in illegal position: it is within another select");
    ck->in_select = true;
    return outer;
}

static Stmt *check_tried_call(Checker *ck, const StmtSyntax *syntax) {
    Resolved call = scope_resolve(ck, syntax->reference);
    const Symbol *callee = call.symbol;
    if (callee && callee->kind == SYMBOL_ENTRY) {
        report_extension(ck->compiler, syntax->at, "a select that calls an entry");
        return check_entry_call(ck, call, syntax->at);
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
    bool outer = enter_select(ck, syntax->at);
    Stmt *s = check_tried_call(ck, syntax);
    s->kind = STMT_TRY_ENTRY;
    s->value = syntax->value ? check_integer(ck, syntax->value, "a delay") : NULL;
    s->otherwise = check_statements(ck, syntax->otherwise);
    ck->in_select = outer;
    return s;
}

/* The server */

static Symbol *accepted_entry(Checker *ck, const StmtSyntax *s) {
    const Ident *id = s->reference ? &s->reference->id : NULL;
    const Binding *known = id ? id->name->binding : NULL;
    if (!id || ck->in_stray_select || (known && known->symbol->flawed))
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

static void note_select_width(Checker *ck, int32_t alternatives) {
    if (alternatives > ck->block->widest_select)
        ck->block->widest_select = alternatives;
}

Stmt *check_accept(Checker *ck, const StmtSyntax *syntax) {
    bool outer = ck->in_accept;
    int32_t outer_loops = ck->loops_around_accept;
    if (outer)
        ERROR_AT(ck, syntax->at, "no nested accept statements: this one is within another");
    Stmt *s = STMT(ck, ACCEPT, .at = syntax->at, .callee = accepted_entry(ck, syntax));
    note_select_width(ck, 1);
    ck->in_accept = true;
    ck->loops_around_accept = ck->loops;
    scope_open(ck);
    s->list = declare_formals(ck, syntax, s->callee);
    s->body = check_statements(ck, syntax->body);
    scope_close(ck);
    ck->loops_around_accept = outer_loops;
    ck->in_accept = outer;
    return s;
}

static Choice *check_choice(Checker *ck, const ChoiceSyntax *syntax) {
    Choice *choice = ARENA_NEW(ck->compiler->scratch, Choice);
    choice->kind = syntax->kind;
    choice->at = syntax->at;
    choice->guard = syntax->guard ? check_boolean(ck, syntax->guard, "a guard") : NULL;
    choice->delay = syntax->delay ? check_integer(ck, syntax->delay, "a delay") : NULL;
    choice->body = check_statements(ck, syntax->body);
    return choice;
}

static Choice *check_choices(Checker *ck, const StmtSyntax *s) {
    Compiler *c = ck->compiler;
    const ChoiceSyntax *unguarded = NULL;
    Choice *list = NULL, **tail = &list;
    int32_t count = 0;
    for (const ChoiceSyntax *choice = s->choices; choice; choice = choice->next) {
        if (count++ == STD_MAX_GUARDS && c->options.std_1984)
            ERROR_AT(ck, choice->at, "too many guard conditions: the 1984 limit is %d",
                     STD_MAX_GUARDS);
        unguarded = choice->guard ? unguarded : choice;
        LIST_APPEND(tail, check_choice(ck, choice));
    }
    note_select_width(ck, count);
    if (unguarded && s->else_at.line)
        HINT(ck,
             report_warning(c, s->else_at,
                            "else redundant: the 'noguard' on line %d is always open",
                            unguarded->at.line),
             "'else' runs when every guard is false, not when nobody is calling");
    return list;
}

Stmt *check_select(Checker *ck, const StmtSyntax *syntax) {
    bool outer = enter_select(ck, syntax->at), outer_stray = ck->in_stray_select;
    if (!ck->block->synchroniser && !outer_stray) {
        ERROR_AT(ck, syntax->at,
                 "select only in synchroniser: elsewhere, an entry call must follow 'select'");
        ck->in_stray_select = true;
    }
    Stmt *s = STMT(ck, SELECT, .at = syntax->at, .has_else = syntax->else_at.line != 0,
                   .choices = check_choices(ck, syntax));
    s->otherwise = check_statements(ck, syntax->otherwise);
    ck->in_select = outer;
    ck->in_stray_select = outer_stray;
    return s;
}
