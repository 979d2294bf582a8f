/* Names and what they mean. Each Name points at its innermost binding, so a look-up is one load. */
#include <string.h>

#include "front/check/checker.h"
#include "front/common/spelling.h"

static void push(Checker *ck, Binding *binding) {
    binding->hidden = binding->name->binding;
    binding->name->binding = binding;
    VECTOR_PUSH(ck->compiler->scratch, ck->visible, binding);
}

static void pop_down_to(Checker *ck, int32_t scope) {
    while (ck->visible.items[ck->visible.count - 1]->scope >= scope) {
        const Binding *binding = VECTOR_POP(ck->visible);
        binding->name->binding = binding->hidden;
    }
}

static Binding *new_binding(Checker *ck, Name *name, Symbol *s, int32_t scope) {
    return arena_copy(ck->compiler->scratch, &(Binding){name, s, scope, NULL}, sizeof(Binding));
}

void scope_open(Checker *ck) {
    ck->scope++;
}

void scope_close(Checker *ck) {
    pop_down_to(ck, ck->scope--);
}

Bindings scope_lift(Checker *ck, int32_t scope) {
    int32_t count = ck->visible.count;
    pop_down_to(ck, scope);
    Bindings lifted = {0};
    for (int32_t i = ck->visible.count; i < count; i++)
        VECTOR_PUSH(ck->compiler->scratch, lifted, ck->visible.items[i]);
    return lifted;
}

void scope_lay(Checker *ck, Bindings bindings) {
    for (int32_t i = 0; i < bindings.count; i++)
        push(ck, bindings.items[i]);
}

int32_t scope_visit(Checker *ck, Bindings bindings) {
    int32_t end = ck->visible.count, mark = ck->set_aside.count;
    pop_down_to(ck, SCOPE_TAKEN_IN);
    for (int32_t i = ck->visible.count; i < end; i++)
        VECTOR_PUSH(ck->compiler->scratch, ck->set_aside, ck->visible.items[i]);
    scope_lay(ck, bindings);
    return mark;
}

void scope_come_back(Checker *ck, int32_t mark) {
    pop_down_to(ck, SCOPE_TAKEN_IN);
    for (int32_t i = mark; i < ck->set_aside.count; i++)
        push(ck, ck->set_aside.items[i]);
    ck->set_aside.count = mark;
}

Bindings scope_copy(Checker *ck, Bindings bindings) {
    Bindings copies = {0};
    for (int32_t i = 0; i < bindings.count; i++) {
        const Binding *it = bindings.items[i];
        if (it->scope != SCOPE_PREDECLARED)
            VECTOR_PUSH(ck->compiler->scratch, copies,
                        new_binding(ck, it->name, it->symbol, it->scope));
    }
    return copies;
}

/* One binding a name will do, however many units bring it. */
void scope_take_in(Checker *ck, Bindings exports) {
    for (int32_t i = 0; i < exports.count; i++) {
        const Binding *export = exports.items[i];
        Binding *known = export->name->binding;
        if (known && known->scope == SCOPE_TAKEN_IN)
            known->symbol = export->symbol;
        else
            push(ck, new_binding(ck, export->name, export->symbol, SCOPE_TAKEN_IN));
    }
}

Symbol *scope_new_symbol(Checker *ck, SymbolKind kind, Ident id) {
    Symbol *s = ARENA_NEW(ck->compiler->scratch, Symbol);
    *s = (Symbol){.kind = kind, .name = id.text, .at = id.at, .block = ck->block};
    return s;
}

static Symbol *meaning_of(const Name *name) {
    return name->binding ? name->binding->symbol : NULL;
}

Symbol *scope_find_own(const Checker *ck, const Name *name) {
    return name && name->binding && name->binding->scope == ck->scope ? meaning_of(name) : NULL;
}

static Name *qualified(Checker *ck, const Symbol *owner, const Name *member) {
    return names_qualified(ck->names, owner->body->serial, member);
}

static bool has_members(const Symbol *s) {
    return s->kind == SYMBOL_MONITOR || s->kind == SYMBOL_SYNCHRONISER;
}

static void report_redeclared(Checker *ck, const Symbol *s, const Symbol *earlier) {
    Compiler *c = ck->compiler;
    report_hint(c, report_error(c, s->at, "'%s' is redeclared", s->name),
                "line %d declares '%s' as %s%s", earlier->at.line, earlier->name,
                symbol_noun(earlier),
                c->options.std_1984 ? "; only the first eight characters of a name count" : "");
}

void scope_bind(Checker *ck, Name *name, Symbol *s) {
    if (!name)
        return;
    if (scope_find_own(ck, name)) {
        report_redeclared(ck, s, meaning_of(name));
        s->flawed = true;
    }
    Binding *binding = new_binding(ck, name, s, ck->scope);
    push(ck, binding);
    if (!ck->block)
        return;
    VECTOR_PUSH(ck->compiler->scratch, ck->model->symbols, s);
    if (has_members(ck->block->symbol) && !ck->in.accept)
        qualified(ck, ck->block->symbol, name)->binding = binding;
}

/* Fields */

static Name *field_name(const Checker *ck, const Type *record, const Name *name) {
    return names_qualified(ck->names, -(intptr_t)record, name);
}

void scope_bind_fields(Checker *ck, const Type *record, const Decl *fields) {
    int32_t index = 0;
    for (const Decl *d = fields; d; d = d->next) {
        Name *name = field_name(ck, record, d->id.name);
        name->binding = new_binding(ck, name, scope_new_symbol(ck, SYMBOL_FIELD, d->id), ck->scope);
        name->binding->symbol->index = index++;
    }
}

const Field *scope_find_field(const Checker *ck, const Type *record, const Name *name) {
    const Symbol *s = meaning_of(field_name(ck, record, name));
    return s ? &record->fields[s->index] : NULL;
}

/* Undeclared names */

static bool is_exported(const Symbol *s) {
    return s->starred || s->kind == SYMBOL_ENTRY;
}

static const Symbol *member_called(const Checker *ck, const Name *name) {
    for (int32_t i = 0; i < ck->model->symbols.count; i++) {
        const Symbol *s = ck->model->symbols.items[i];
        if (strcasecmp(s->name, name->key) == 0 && has_members(s->block->symbol) &&
            (is_exported(s) ||
             (s->kind == SYMBOL_ROUTINE && s->block->symbol->kind == SYMBOL_MONITOR)))
            return s;
    }
    return NULL;
}

static const char *closest_visible(const Checker *ck, const char *written) {
    Guess guess = {.written = written};
    for (int32_t i = ck->visible.count; i-- > 0;)
        spelling_consider(&guess, ck->visible.items[i]->symbol->name);
    for (TokenKind kind = FIRST_KEYWORD; kind < TOKEN_KIND_COUNT; kind++)
        spelling_consider(&guess, token_text(kind));
    return guess.best;
}

static void hint_at_undeclared(Checker *ck, Diagnostic *error, const Ident *id) {
    Compiler *c = ck->compiler;
    const Symbol *member = member_called(ck, id->name);
    const char *closest = closest_visible(ck, id->text);
    if (id->name == ck->type_in_hand)
        report_hint(
            c, error,
            "a type cannot contain itself: keep such values in an array, and link them by index");
    else if (member && !is_exported(member))
        report_hint(c, error, "declare it as '*%s' on %s, and call it as '%s.%s'", member->name,
                    report_line(c, member->at, id->at), member->block->symbol->name, member->name);
    else if (member)
        report_hint(c, error, "did you mean '%s.%s'?", member->block->symbol->name, member->name);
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

Symbol *scope_look_up(Checker *ck, const Ident *id, const char *preface) {
    Symbol *s = meaning_of(id->name);
    Compiler *c = ck->compiler;
    if (!s && first_miss(ck, id->name, id))
        report_undeclared(ck, id, preface);
    if (s && !s->block && c->options.std_1984) {
        if (first_miss(ck, id->name, id))
            report_extension(c, id->at, arena_format(c->scratch, "'%s'", s->name));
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
                                     owner->name, access_rule(owner));
    if (!error)
        return;
    Guess guess = {.written = member->text};
    for (int32_t i = 0; i < ck->model->symbols.count; i++) {
        const Symbol *s = ck->model->symbols.items[i];
        if (s->block == owner->body && is_exported(s))
            spelling_consider(&guess, s->name);
    }
    if (guess.best)
        report_hint(c, error, "did you mean '%s'?", guess.best);
}

/* Inside monitor M, M.X is just X: even a local X, which its writer can hardly have meant. */
static Symbol *own_member(Checker *ck, const Symbol *owner, const Ident *member) {
    Symbol *s = scope_look_up(ck, member, "");
    const Symbol *outer = meaning_of(qualified(ck, owner, member->name));
    if (s && outer && s != outer)
        report_warning(ck->compiler, member->at,
                       "inside its monitor '%s.%s' just means '%s', which here is that of line %d",
                       owner->name, member->text, member->text, s->at.line);
    return s;
}

static Symbol *exported_member(Checker *ck, const Symbol *owner, const Ident *member) {
    Compiler *c = ck->compiler;
    Name *name = qualified(ck, owner, member->name);
    Symbol *s = meaning_of(name);
    if (!s && first_miss(ck, name, member))
        report_no_member(ck, owner, member);
    if (!s || s->flawed)
        return NULL;
    if (is_exported(s))
        return s;
    if (member->name->suspect) /* as after Pascal-FC's `export` */
        return NULL;
    Diagnostic *error = report_error(c, member->at, "%s: '%s' is private to '%s'",
                                     access_rule(owner), s->name, owner->name);
    if (owner->kind == SYMBOL_MONITOR && s->kind != SYMBOL_CONDITION)
        report_hint(c, error, "to export it, declare it as '*%s' on %s", s->name,
                    report_line(c, s->at, member->at));
    return NULL;
}

bool scope_check_unhidden(Checker *ck, const Ident *word) {
    const Symbol *s = meaning_of(word->name);
    if (s && s->block)
        ERROR_AT(ck, word->at, "the predeclared '%s' is hidden here: %s declares it as %s",
                 word->text, report_line(ck->compiler, s->at, word->at), symbol_noun(s));
    return !s || !s->block;
}

/* Follows the selectors by their types alone, and returns the one that names a member of a monitor
 * or a synchroniser, or NULL. */
static const Selector *find_member(const Type **type, const Selector *selector) {
    for (; *type && selector && (*type)->holds_object; selector = selector->next) {
        const Type *whole = *type;
        if (whole->kind == TYPE_MONITOR || whole->kind == TYPE_SYNCHRONISER)
            return selector->member.name ? selector : NULL;
        *type = selector->member.name || selector->last ? NULL : whole->element;
        for (int32_t i = 0; selector->member.name && i < whole->field_count; i++)
            if (strcasecmp(whole->fields[i].name, selector->member.text) == 0)
                *type = whole->fields[i].type;
    }
    return NULL;
}

static const Symbol *owner_of_type(const Checker *ck, const Type *type) {
    return (type->kind == TYPE_MONITOR ? ck->model->monitors : ck->model->synchronisers)
        .items[type->number];
}

/* Constants and types belong to no instance. */
static Symbol *member_of_all(Checker *ck, const Symbol *owner, const Ident *member) {
    Symbol *s = owner->body == ck->block->monitor ? own_member(ck, owner, member)
                                                  : exported_member(ck, owner, member);
    if (!s || !owner->body->is_instantiated || s->kind == SYMBOL_CONSTANT || s->kind == SYMBOL_TYPE)
        return s;
    if (owner->variable)
        HINT(ck,
             ERROR_AT(ck, member->at, "type conflict: '%s' is an array, and needs a subscript",
                      owner->name),
             "write '%s[K].%s'", owner->name, member->text);
    else
        HINT(ck,
             ERROR_AT(ck, member->at,
                      "type conflict: '%s' is a type, and '%s' needs an instance of it",
                      owner->name, member->text),
             "declare one, as in 'var M: %s;'", owner->name);
    return NULL;
}

static void resolve_member(Checker *ck, Resolved *it) {
    Symbol *s = it->symbol, *holder = s->kind == SYMBOL_VARIABLE ? s : s->variable;
    bool names_owner =
        has_members(s) || (s->kind == SYMBOL_TYPE && s->type && s->type->kind == TYPE_MONITOR);
    const Type *type = holder ? holder->type : NULL;
    if (names_owner && it->rest->member.name) {
        it->symbol =
            member_of_all(ck, has_members(s) ? s : owner_of_type(ck, s->type), &it->rest->member);
        it->rest = it->rest->next;
    } else if ((it->member = find_member(&type, it->rest))) {
        it->holder = holder;
        it->symbol = exported_member(ck, owner_of_type(ck, type), &it->member->member);
        it->rest = it->member->next;
    }
}

Resolved scope_resolve(Checker *ck, const Reference *r) {
    Resolved it = {scope_look_up(ck, &r->id, ""), r, .rest = r->selectors};
    if (it.symbol && it.rest)
        resolve_member(ck, &it);
    if (it.symbol && r->prefix && !scope_check_unhidden(ck, &r->id))
        it.symbol = NULL;
    return it;
}
