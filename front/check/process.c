/* Processes and how they meet: cobegin, events, entry calls, accept and select. */
#include "front/check/checker.h"

/* Cobegin */

static void check_cobegin_place(Checker *ck, const Stmt *s) {
    const Block *block = ck->block;
    Compiler *c = ck->compiler;
    if (c->options.std_1984 && block->kind != ROUTINE_MAIN)
        report_error(c, s->at,
                     "concurrency only in main program: a cobegin in '%s' is not in the 1984 "
                     "language",
                     block->symbol->id.text);
    else if (block->monitor || block->synchroniser)
        report_error(c, s->at, "a cobegin cannot stand in %s",
                     block->monitor ? "a monitor" : "a synchroniser");
}

static void check_events(Checker *ck, Expr *list) {
    for (Expr *e = list; e; e = e->next)
        check_event(ck, e);
}

void check_cobegin(Checker *ck, Stmt *s) {
    check_cobegin_place(ck, s);
    check_events(ck, s->items);
    int32_t count = 0, outer_loops = ck->loops;
    for (const Stmt *launch = s->body; launch; launch = launch->next)
        if (count++ == STD_MAX_PROCESSES && ck->compiler->options.std_1984)
            report_error(ck->compiler, launch->at,
                         "too many concurrent processes: the 1984 limit is %d", STD_MAX_PROCESSES);
    ck->loops = 0;
    check_statements(ck, s->body);
    ck->loops = outer_loops;
}

static bool is_launchable(const Symbol *s) {
    return s->kind == SYMBOL_SYNCHRONISER ||
           (s->kind == SYMBOL_ROUTINE && s->body->kind == ROUTINE_PROCEDURE && !s->starred);
}

static void check_priority(Checker *ck, Expr *e) {
    check_integer(ck, e, "a priority");
    if (e->kind == EXPR_NUMBER && (e->value < 1 || e->value > MAX_PROCESS_PRIORITY))
        report_error(ck->compiler, e->at, "priority %lld is out of range: it must be from 1 to %d",
                     (long long)e->value, MAX_PROCESS_PRIORITY);
}

void check_launch(Checker *ck, Stmt *s) {
    Compiler *c = ck->compiler;
    const Symbol *callee = scope_resolve(ck, s->reference);
    if (callee && is_launchable(callee)) {
        check_call(ck, s->reference, true);
    } else {
        if (callee)
            report_hint(c,
                        report_error(c, s->at,
                                     "only procedure calls allowed in a cobegin: '%s' is %s%s",
                                     callee->id.text, symbol_noun(callee),
                                     callee->starred ? " of a monitor" : ""),
                        "put the statement in a procedure, and call that");
        check_parts_loosely(ck, s->reference);
    }
    check_events(ck, s->items);
    if (s->value)
        check_priority(ck, s->value);
}

/* Events */

static Opcode event_opcode(const Ident *operation) {
    switch (operation ? operation->name->word : WORD_NONE) {
    case WORD_SYNC:
        return OP_EVENT_SYNC;
    case WORD_ARRIVE:
        return OP_EVENT_ARRIVE;
    case WORD_AWAIT:
        return OP_EVENT_AWAIT;
    case WORD_RESIGN:
        return OP_EVENT_RESIGN;
    default:
        return OP_COUNT;
    }
}

void check_event_statement(Checker *ck, Stmt *s) {
    Reference *r = s->reference;
    s->kind = STMT_EVENT;
    s->op = event_opcode(r->operation);
    if (s->op == OP_COUNT)
        report_error(ck->compiler, r->operation ? r->operation->at : s->at,
                     "type conflict: '%s' is an event, whose operations are sync, arrive, await "
                     "and resign",
                     r->symbol->id.text);
    else if (check_arity(ck, r, r->operation, 0))
        check_note_use(ck, r->symbol, USE_EVENT, &s->at);
}

/* Entry calls */

void check_entry_call(Checker *ck, Reference *r) {
    const Block *block = ck->block;
    const char *where = block->monitor                ? "a monitor"
                        : block->synchroniser         ? "a synchroniser"
                        : block->kind == ROUTINE_MAIN ? "the main program's body"
                                                      : NULL;
    if (where)
        report_hint(ck->compiler,
                    report_error(ck->compiler, r->at,
                                 "entry point call in illegal position: '%s' cannot be called "
                                 "from %s",
                                 r->symbol->id.text, where),
                    "call it from a procedure that runs as a process");
    check_call(ck, r, false);
}

/* Returns whether the checker was already in one. */
static bool enter_select(Checker *ck, const Stmt *s) {
    bool outer = ck->in_select;
    if (outer)
        report_error(ck->compiler, s->at,
                     "select statement in illegal position: it is within another select");
    ck->in_select = true;
    return outer;
}

void check_try_entry(Checker *ck, Stmt *s) {
    Compiler *c = ck->compiler;
    bool outer = enter_select(ck, s);
    const Symbol *callee = scope_resolve(ck, s->reference);
    if (callee && callee->kind == SYMBOL_ENTRY) {
        report_extension(c, s->at, "a select that calls an entry");
        check_entry_call(ck, s->reference);
    } else if (callee) {
        report_error(c, s->reference->at, "%s: '%s' is %s",
                     ck->block->synchroniser
                         ? "a guard, ':' and accept expected"
                         : "select only in synchroniser, or else an entry point expected",
                     callee->id.text, symbol_noun(callee));
    }
    if (s->value)
        check_integer(ck, s->value, "a delay");
    check_statements(ck, s->otherwise);
    ck->in_select = outer;
}

/* Accept and select */

static Symbol *accepted_entry(Checker *ck, const Stmt *s) {
    Compiler *c = ck->compiler;
    Reference *r = s->reference;
    const Symbol *known = r ? r->id.name->symbol : NULL;
    if (!r || ck->in_stray_select || (known && known->flawed))
        return NULL;
    if (!ck->block->synchroniser) {
        report_error(c, s->at, "entry point expected: an accept may stand only in a synchroniser");
        return NULL;
    }
    Symbol *entry = scope_resolve_as(ck, r, "entry point expected: ");
    if (entry && entry->kind == SYMBOL_ENTRY)
        return check_formals_agree(ck, entry, s->formals, r->id.at) ? entry : NULL;
    if (entry)
        report_error(c, r->id.at, "entry point expected: '%s' is %s", entry->id.text,
                     symbol_noun(entry));
    return NULL;
}

static void declare_formals(Checker *ck, Formal *formals, const Symbol *entry) {
    int32_t i = 0;
    for (Formal *f = formals; f; f = f->next, i++) {
        f->symbol = check_new_local(ck, f->id, f->kind, 1);
        f->symbol->is_formal = true;
        f->symbol->flawed = f->flawed;
        f->symbol->outer_loops = ck->loop_starts.count;
        f->symbol->heading = entry ? entry->parameters.items[i] : NULL;
        scope_bind(ck, f->symbol);
        if (entry && f->kind == STORAGE_REFERENCE)
            check_note_flow(ck, f->symbol->heading, f->symbol, false);
    }
}

static void note_select_width(Checker *ck, int32_t alternatives) {
    if (alternatives > ck->block->widest_select)
        ck->block->widest_select = alternatives;
}

void check_accept(Checker *ck, Stmt *s) {
    bool outer = ck->in_accept;
    if (outer)
        report_error(ck->compiler, s->at,
                     "no nested accept statements: this one is within another");
    const Symbol *entry = accepted_entry(ck, s);
    note_select_width(ck, 1);
    ck->in_accept = true;
    scope_open(ck);
    declare_formals(ck, s->formals, entry);
    check_statements(ck, s->body);
    scope_close(ck);
    ck->in_accept = outer;
}

static void check_choices(Checker *ck, const Stmt *s) {
    Compiler *c = ck->compiler;
    const Choice *unguarded = NULL;
    int32_t count = 0;
    for (const Choice *choice = s->choices; choice; choice = choice->next) {
        if (count++ == STD_MAX_GUARDS && c->options.std_1984)
            report_error(c, choice->at, "too many guard conditions: the 1984 limit is %d",
                         STD_MAX_GUARDS);
        if (choice->guard)
            check_boolean(ck, choice->guard, "a guard");
        else
            unguarded = choice;
        if (choice->delay)
            check_integer(ck, choice->delay, "a delay");
        check_statements(ck, choice->body);
    }
    note_select_width(ck, count);
    if (unguarded && s->else_at.line)
        report_hint(c,
                    report_warning(c, s->else_at,
                                   "else redundant: the 'noguard' on line %d is "
                                   "always open",
                                   unguarded->at.line),
                    "'else' runs when every guard is false, not when nobody is calling");
}

void check_select(Checker *ck, Stmt *s) {
    bool outer = enter_select(ck, s), outer_stray = ck->in_stray_select;
    if (!ck->block->synchroniser && !outer_stray) {
        report_error(ck->compiler, s->at,
                     "select only in synchroniser: elsewhere, an entry call must follow 'select'");
        ck->in_stray_select = true;
    }
    check_choices(ck, s);
    check_statements(ck, s->otherwise);
    ck->in_select = outer;
    ck->in_stray_select = outer_stray;
}
