/* Names and what they mean. Each Name points at its innermost symbol, so a look-up is one load. */
#include <string.h>

#include "front/check/checker.h"
#include "front/common/spelling.h"

const char *symbol_noun(const Symbol *s) {
    switch (s->kind) {
    case SYMBOL_CONSTANT:
        return "a constant";
    case SYMBOL_VARIABLE:
        if (symbol_is_event(s))
            return "an event";
        return s->is_array ? "an array" : symbol_is_reference(s) ? "a var parameter" : "a variable";
    case SYMBOL_CONDITION:
        return "a condition";
    case SYMBOL_ENTRY:
        return "an entry";
    case SYMBOL_ROUTINE:
        return s->body->kind == ROUTINE_FUNCTION ? "a function" : "a procedure";
    case SYMBOL_MONITOR:
        return "a monitor";
    case SYMBOL_SYNCHRONISER:
        return "a synchroniser";
    default:
        return "predeclared";
    }
}

void scope_open(Checker *ck) {
    ck->scope++;
}

void scope_close(Checker *ck) {
    while (ck->visible.items[ck->visible.count - 1]->scope == ck->scope) {
        Symbol *s = VECTOR_POP(ck->visible);
        s->id.name->symbol = s->hidden;
    }
    ck->scope--;
}

Symbol *scope_new_symbol(Checker *ck, SymbolKind kind, Ident id) {
    Symbol *s = ARENA_NEW(ck->compiler->scratch, Symbol);
    *s = (Symbol){.kind = kind, .id = id, .block = ck->block, .length = 1};
    return s;
}

static Name *qualified(Checker *ck, const Symbol *owner, const Name *member) {
    return names_qualified(ck->names, owner->id.name, member);
}

static bool has_members(const Symbol *s) {
    return s->kind == SYMBOL_MONITOR || s->kind == SYMBOL_SYNCHRONISER;
}

static void report_redeclared(Checker *ck, const Symbol *s, const Symbol *earlier) {
    Compiler *c = ck->compiler;
    report_hint(c, report_error(c, s->id.at, "'%s' is redeclared", s->id.text),
                "line %d declares '%s' as %s%s", earlier->id.at.line, earlier->id.text,
                symbol_noun(earlier),
                c->options.std_1984 ? "; only the first eight characters of a name count" : "");
}

void scope_bind(Checker *ck, Symbol *s) {
    Name *name = s->id.name;
    if (!name)
        return;
    if (name->symbol && name->symbol->scope == ck->scope) {
        report_redeclared(ck, s, name->symbol);
        s->flawed = true;
    }
    s->scope = ck->scope;
    s->hidden = name->symbol;
    name->symbol = s;
    VECTOR_PUSH(ck->compiler->scratch, ck->visible, s);
    if (!ck->block)
        return;
    VECTOR_PUSH(ck->compiler->scratch, ck->model->symbols, s);
    const Symbol *owner = ck->block->symbol;
    if (has_members(owner) && owner->id.name && !ck->in_accept)
        qualified(ck, owner, name)->symbol = s;
}

void scope_predeclare(Checker *ck) {
    static const struct {
        const char *name;
        Opcode op;
    } predeclared[] = {
        {"not", OP_NOT},
        {"assert", OP_ASSERT},
        {"workers", OP_WORKERS},
        {"clock", OP_CLOCK},
        {"delay", OP_DELAY},
        {"await", OP_AWAIT},
        {"me", OP_ME},
        {"stopme", OP_END},
        {"suspendme", OP_SUSPEND},
        {"makeready", OP_RESUME},
        {"transfer", OP_TRANSFER},
    };
    for (size_t i = 0; i < COUNT_OF(predeclared); i++) {
        Name *name = names_intern(ck->names, predeclared[i].name);
        Ident id = {.name = name, .text = predeclared[i].name};
        Symbol *s = scope_new_symbol(ck, SYMBOL_PREDECLARED, id);
        s->op = predeclared[i].op;
        scope_bind(ck, s);
    }
}

/* Undeclared names */

static bool is_exported(const Symbol *s) {
    return s->starred || s->kind == SYMBOL_ENTRY;
}

static const Symbol *member_called(const Checker *ck, const Name *name) {
    for (int32_t i = 0; i < ck->model->symbols.count; i++) {
        const Symbol *s = ck->model->symbols.items[i];
        if (s->id.name == name && has_members(s->block->symbol) &&
            (is_exported(s) ||
             (s->kind == SYMBOL_ROUTINE && s->block->symbol->kind == SYMBOL_MONITOR)))
            return s;
    }
    return NULL;
}

static const char *closest_visible(const Checker *ck, const char *written) {
    Guess guess = {.written = written};
    for (int32_t i = ck->visible.count; i-- > 0;)
        spelling_consider(&guess, ck->visible.items[i]->id.text);
    for (TokenKind kind = FIRST_KEYWORD; kind < TOKEN_KIND_COUNT; kind++)
        spelling_consider(&guess, token_text(kind));
    return guess.best;
}

static void hint_at_undeclared(Checker *ck, Diagnostic *error, const Ident *id) {
    Compiler *c = ck->compiler;
    const Symbol *member = member_called(ck, id->name);
    const char *closest = closest_visible(ck, id->text);
    if (member && !is_exported(member))
        report_hint(c, error, "declare it as '*%s' on line %d, and call it as '%s.%s'",
                    member->id.text, member->id.at.line, member->block->symbol->id.text,
                    member->id.text);
    else if (member)
        report_hint(c, error, "did you mean '%s.%s'?", member->block->symbol->id.text,
                    member->id.text);
    else if (closest)
        report_hint(c, error, "did you mean '%s'?", closest);
    else if (id->name->declared)
        report_hint(c, error,
                    "it is declared later, or in another block; a name must be declared "
                    "before its use, if need be as 'forward'");
    else if (strcmp(id->name->key, "p") == 0 || strcmp(id->name->key, "v") == 0)
        report_hint(c, error, "on a semaphore, P and V are written 'wait(S)' and 'signal(S)'");
}

/* A name that is declared nowhere is wrong in whichever block it stands. */
static void report_undeclared(Checker *ck, const Ident *id, const char *preface) {
    Compiler *c = ck->compiler;
    const char *message = arena_format(c->scratch, "%s'%s' is undeclared", preface, id->text);
    const char *advice = id->name->declared ? NULL : spelling_advice(id->name->key);
    if (advice) {
        report_habit(c, id->at, message, advice);
        return;
    }
    Diagnostic *error =
        (id->name->declared ? report_error : report_undoubted)(c, id->at, "%s", message);
    if (error)
        hint_at_undeclared(ck, error, id);
}

/* Whether a missing name is news: it is reported once in each routine. */
static bool first_miss(Checker *ck, Name *name, const Ident *id) {
    bool first = name->missed_in != ck->block && !id->name->suspect;
    name->missed_in = ck->block;
    return first;
}

static Symbol *look_up(Checker *ck, const Ident *id, const char *preface) {
    Symbol *s = id->name->symbol;
    Compiler *c = ck->compiler;
    if (!s && first_miss(ck, id->name, id))
        report_undeclared(ck, id, preface);
    if (s && s->kind == SYMBOL_PREDECLARED && c->options.std_1984) {
        if (first_miss(ck, id->name, id))
            report_extension(c, id->at, arena_format(c->scratch, "'%s'", s->id.text));
        return NULL;
    }
    return s && !s->flawed ? s : NULL;
}

/* Members */

static const char *access_rule(const Symbol *owner) {
    return owner->kind == SYMBOL_MONITOR ? "only starred identifiers accessible"
                                         : "only entry points accessible";
}

static void report_no_member(Checker *ck, const Symbol *owner, const Ident *member) {
    Compiler *c = ck->compiler;
    Diagnostic *error = report_error(c, member->at, "'%s' is undeclared in '%s' (%s)", member->text,
                                     owner->id.text, access_rule(owner));
    if (!error)
        return;
    Guess guess = {.written = member->text};
    for (int32_t i = 0; i < ck->model->symbols.count; i++) {
        const Symbol *s = ck->model->symbols.items[i];
        if (s->block == owner->body && is_exported(s))
            spelling_consider(&guess, s->id.text);
    }
    if (guess.best)
        report_hint(c, error, "did you mean '%s'?", guess.best);
}

/* Inside monitor M, M.X is just X: even a local X, which its writer can hardly have meant. */
static Symbol *own_member(Checker *ck, const Symbol *owner, const Ident *member) {
    Symbol *s = look_up(ck, member, "");
    const Symbol *outer = qualified(ck, owner, member->name)->symbol;
    if (s && outer && s != outer)
        report_warning(ck->compiler, member->at,
                       "inside its monitor '%s.%s' just means '%s', which here is that of line %d",
                       owner->id.text, member->text, member->text, s->id.at.line);
    return s;
}

static Symbol *look_up_member(Checker *ck, const Symbol *owner, const Ident *member) {
    if (owner->body == ck->block->monitor)
        return own_member(ck, owner, member);
    Compiler *c = ck->compiler;
    Name *name = qualified(ck, owner, member->name);
    Symbol *s = name->symbol;
    if (!s && first_miss(ck, name, member))
        report_no_member(ck, owner, member);
    if (!s || s->flawed)
        return NULL;
    if (is_exported(s))
        return s;
    if (member->name->suspect) /* as after Pascal-FC's `export` */
        return NULL;
    Diagnostic *error = report_error(c, member->at, "%s: '%s' is private to '%s'",
                                     access_rule(owner), s->id.text, owner->id.text);
    if (owner->kind == SYMBOL_MONITOR && s->kind != SYMBOL_CONDITION)
        report_hint(c, error, "to export it, declare it as '*%s' on line %d", s->id.text,
                    s->id.at.line);
    return NULL;
}

/* References */

static bool is_condition_operation(const Name *name) {
    return name->token == TOKEN_QWAIT || name->token == TOKEN_QPWAIT ||
           name->token == TOKEN_QSIGNAL || name->token == TOKEN_QUEUE ||
           name->token == TOKEN_QLENGTH;
}

static Symbol *reject_selector(Checker *ck, const Symbol *s, const Ident *selector) {
    if (is_condition_operation(selector->name))
        report_error(ck->compiler, selector->at,
                     "incorrect condition variable usage: '%s' is %s, not a condition", s->id.text,
                     symbol_noun(s));
    else
        report_error(ck->compiler, selector->at, "type conflict: '%s' is %s, and has no '.%s'",
                     s->id.text, symbol_noun(s), selector->text);
    return NULL;
}

static Symbol *resolve_member(Checker *ck, Symbol *s, Reference *r) {
    if (has_members(s))
        return look_up_member(ck, s, r->member);
    if (r->index || r->operation)
        return reject_selector(ck, s, r->member);
    r->operation = r->member;
    r->member = NULL;
    return s;
}

Symbol *scope_resolve_as(Checker *ck, Reference *r, const char *preface) {
    r->symbol = look_up(ck, &r->id, preface);
    return r->symbol;
}

Symbol *scope_resolve(Checker *ck, Reference *r) {
    Symbol *s = look_up(ck, &r->id, "");
    if (s && r->member)
        s = resolve_member(ck, s, r);
    if (!s)
        return NULL;
    if (r->index && !s->is_array) {
        report_error(ck->compiler, r->at, "unexpected subscript: '%s' is %s, not an array",
                     s->id.text, symbol_noun(s));
        return NULL;
    }
    if (r->operation && s->kind != SYMBOL_CONDITION && !symbol_is_event(s))
        return reject_selector(ck, s, r->operation);
    if (r->prefix && s->kind != SYMBOL_PREDECLARED) {
        report_error(ck->compiler, r->id.at,
                     "the predeclared '%s' is hidden here: line %d declares it as %s", r->id.text,
                     s->id.at.line, symbol_noun(s));
        return NULL;
    }
    r->symbol = s;
    return s;
}
