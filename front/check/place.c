/* Variables and their parts: chains of selectors, and which of them may be altered. */
#include <string.h>

#include "front/check/checker.h"
#include "front/common/spelling.h"

const char *check_spell_place(Checker *ck, const Expr *e) {
    if (!expr_is_selector(e))
        return e->kind == EXPR_VARIABLE || e->kind == EXPR_CALL ? e->symbol->name : "this";
    const char *whole = check_spell_place(ck, e->left);
    if (e->kind == EXPR_FIELD)
        return arena_format(ck->compiler->scratch, "%s.%s", whole, e->field->name);
    return arena_format(ck->compiler->scratch, "%s[...]", whole);
}

const Selector *selector_last(const Selector *selectors) {
    while (selectors && selectors->next)
        selectors = selectors->next;
    return selectors;
}

/* Selectors */

static bool is_condition_operation(const Name *name) {
    return name->token == TOKEN_QWAIT || name->token == TOKEN_QPWAIT ||
           name->token == TOKEN_QSIGNAL || name->token == TOKEN_QUEUE ||
           name->token == TOKEN_QLENGTH;
}

static Diagnostic *reject_selector(Checker *ck, const char *name, const char *noun,
                                   const Selector *selector) {
    const Ident *member = &selector->member;
    if (!member->name)
        return ERROR_AT(ck, selector->at, "unexpected subscript: '%s' is %s, not an array", name,
                        noun);
    if (is_condition_operation(member->name))
        return ERROR_AT(ck, member->at,
                        "incorrect condition variable usage: '%s' is %s, not a condition", name,
                        noun);
    return ERROR_AT(ck, member->at, "type conflict: '%s' is %s, and has no '.%s'", name, noun,
                    member->text);
}

bool check_no_selectors(Checker *ck, Resolved name) {
    if (name.rest)
        reject_selector(ck, name.symbol->name, symbol_noun(name.symbol), name.rest);
    return !name.rest;
}

static Expr *reject_part(Checker *ck, const Expr *e, const Selector *selector) {
    const Symbol *root = expr_root(e);
    Diagnostic *error = reject_selector(
        ck, check_spell_place(ck, e),
        root && root->kind != SYMBOL_VARIABLE ? symbol_noun(root) : NOUN(ck, e->type), selector);
    if (selector->member.name && strcmp(selector->member.name->key, "length") == 0)
        HINT(ck, error, "write 'length(%s)'", check_spell_place(ck, e));
    else if (selector->member.name && type_is_array(e->type))
        HINT(ck, error, "an array needs a subscript first");
    return FAILED(ck, selector->at);
}

static Expr *select_field(Checker *ck, Expr *record, const Selector *selector) {
    const Type *type = record->type;
    const Field *field = scope_find_field(ck, type, selector->member.name);
    if (field)
        return MAKE(ck, FIELD, .at = selector->at, .type = field->type, .field = field,
                    .left = record);
    Guess guess = {.written = selector->member.text};
    for (int32_t i = 0; i < type->field_count; i++)
        spelling_consider(&guess, type->fields[i].name);
    Diagnostic *error = ERROR_AT(ck, selector->member.at, "'%s' is undeclared in '%s', which is %s",
                                 guess.written, check_spell_place(ck, record), NOUN(ck, type));
    if (guess.best)
        HINT(ck, error, "did you mean '%s'?", guess.best);
    return FAILED(ck, selector->at);
}

static Expr *check_subscript(Checker *ck, const Expr *array, const ExprSyntax *subscript) {
    return check_as(ck, subscript, array->type->index->base, "a subscript");
}

static Expr *select_part(Checker *ck, Expr *e, const Selector *selector) {
    if (!e->type) {
        check_loosely(ck, selector->index);
        return e;
    }
    if (selector->member.name && e->type->kind == TYPE_CHANNEL)
        return check_channel_length(ck, e, selector);
    if (selector->member.name)
        return e->type->kind == TYPE_RECORD ? select_field(ck, e, selector)
                                            : reject_part(ck, e, selector);
    if (!e->type->element)
        return reject_part(ck, e, selector);
    if (!selector->last)
        return MAKE(ck, ELEMENT, .at = selector->at, .type = e->type->element, .left = e,
                    .right = check_subscript(ck, e, selector->index));
    Diagnostic *error =
        ERROR_AT(ck, selector->at, "a slice can only be the argument for an 'array of' parameter");
    if (e->type->kind == TYPE_STRING)
        HINT(ck, error, "for part of a string, write 'copy(%s, From, Count)'",
             check_spell_place(ck, e));
    return FAILED(ck, selector->at);
}

Expr *check_selectors(Checker *ck, Expr *e, const Selector *first, const Selector *end) {
    for (; first != end; first = first->next)
        e = select_part(ck, e, first);
    return e;
}

Expr *check_place(Checker *ck, Resolved place, const Selector *end) {
    Expr *root = MAKE(ck, VARIABLE, .at = place.reference->at, .type = place.symbol->type,
                      .symbol = place.symbol, .qualified = place.rest != place.reference->selectors,
                      .instance = check_instance(ck, place));
    place.symbol->is_named = true;
    return check_selectors(ck, root, place.rest, end);
}

static Expr *check_place_or_slice(Checker *ck, Resolved place) {
    const Selector *slice = selector_last(place.rest);
    if (!slice || !slice->last)
        return check_place(ck, place, NULL);
    Expr *array = check_place(ck, place, slice);
    if (!array->type || !type_is_array(array->type))
        return select_part(ck, array, slice);
    Expr *first = check_subscript(ck, array, slice->index),
         *last = check_subscript(ck, array, slice->last);
    return MAKE(ck, SLICE, .at = slice->at,
                .type = type_new_open_array(ck->compiler, array->type->index, array->type->element),
                .left = array, .right = first, .third = last);
}

bool check_no_arguments(Checker *ck, Resolved name) {
    const Symbol *s = name.symbol;
    if (!name.reference->arguments)
        return true;
    Diagnostic *error =
        ERROR_AT(ck, name.reference->at, "type conflict: '%s' is %s, and takes no arguments",
                 s->name, symbol_noun(s));
    if (s->kind == SYMBOL_TYPE && s->type->kind == TYPE_STRING)
        HINT(ck, error, "a string's room goes in square brackets: 'string[20]'");
    else if (s->kind == SYMBOL_VARIABLE && s->type->element)
        HINT(ck, error, "a subscript goes in square brackets: '%s[I]'", s->name);
    check_parts_loosely(ck, name.reference);
    return false;
}

/* Targets */

static const struct {
    const char *phrase, *rule;
} targets[] = {
    [TARGET_ASSIGN] = {"cannot alter", "only a variable can be assigned"},
    [TARGET_READ] = {"cannot read", "'read' needs a variable"},
    [TARGET_WAIT] = {"cannot read", "'wait' needs a variable"},
    [TARGET_SIGNAL] = {"cannot read", "'signal' needs a variable"},
    [TARGET_UPDATE] = {"cannot alter", "only an atomic variable can be updated"},
    [TARGET_PASS] = {"type conflict: cannot alter", "a var parameter needs a variable"},
    [TARGET_LEND] = {"type conflict: cannot alter", "a var parameter needs a variable"},
    [TARGET_SHOW] = {"type conflict: cannot pass", "an 'array of' parameter needs a variable"},
};

static bool check_alterable(Checker *ck, Resolved place, Position at) {
    const char *why = place.holder ? "a starred variable is read-only outside its own instance"
                                   : symbol_why_read_only(place.symbol, ck->block);
    if (why)
        ERROR_AT(ck, at, "cannot alter '%s': %s", place.symbol->name, why);
    return !why;
}

static bool is_within(const Block *inner, const Block *outer) {
    while (inner && inner != outer)
        inner = inner->parent;
    return inner != NULL;
}

/* Whoever alters a predeclared name has most likely forgotten to declare a variable. */
static void reject_target(Checker *ck, Resolved name, TargetKind kind) {
    const Symbol *s = name.symbol;
    const Ident *id = &name.reference->id;
    if (s->block)
        ERROR_AT(ck, name.reference->at, "%s '%s': it is %s, and %s", targets[kind].phrase, s->name,
                 symbol_noun(s), targets[kind].rule);
    else
        HINT(ck,
             ERROR_AT(ck, name.reference->at,
                      "%s '%s': it is predeclared, and as a variable it is undeclared",
                      targets[kind].phrase, id->text),
             "declare 'var %s;', which hides the predeclared one", id->text);
    check_parts_loosely(ck, name.reference);
}

/* Finds the variable, which for a function's name within its own text is its result. */
static Resolved resolve_target(Checker *ck, const Reference *r, TargetKind kind) {
    Resolved name = scope_resolve(ck, r);
    const Symbol *s = name.symbol;
    if (!s) {
        check_parts_loosely(ck, r);
    } else if (kind == TARGET_ASSIGN && s->kind == SYMBOL_ROUTINE && s->body->result &&
               !name.holder && is_within(ck->block, s->body)) {
        name.symbol = s->body->result;
    } else if (s->kind == SYMBOL_CONDITION) {
        check_condition_misuse(ck, name);
        name.symbol = NULL;
    } else if (s->kind != SYMBOL_VARIABLE || symbol_is_event(s)) {
        reject_target(ck, name, kind);
        name.symbol = NULL;
    }
    return name;
}

Expr *check_target(Checker *ck, const ExprSyntax *syntax, TargetKind kind) {
    if (syntax->kind != SYNTAX_REFERENCE || syntax->bracketed) {
        if (syntax->kind != SYNTAX_ERROR)
            ERROR_AT(ck, syntax->at, "%s %s: %s", targets[kind].phrase,
                     syntax->kind == SYNTAX_STRING ? "a string" : "a value", targets[kind].rule);
        return FAILED(ck, syntax->at);
    }
    Resolved place = resolve_target(ck, syntax->reference, kind);
    if (!place.symbol || !check_no_arguments(ck, place))
        return FAILED(ck, syntax->at);
    Expr *e = kind >= TARGET_LEND ? check_place_or_slice(ck, place) : check_place(ck, place, NULL);
    if (e->kind == EXPR_COUNT) {
        ERROR_AT(ck, e->at, "%s the length of a channel: %s", targets[kind].phrase,
                 targets[kind].rule);
        return FAILED(ck, e->at);
    }
    /* Nothing of a monitor can be altered through it. */
    bool is_safe = kind == TARGET_SHOW || (kind >= TARGET_PASS && e->type &&
                                           type_innermost(e->type)->kind == TYPE_MONITOR);
    return !e->type || is_safe || check_alterable(ck, place, syntax->at) ? e
                                                                         : FAILED(ck, syntax->at);
}

static bool check_can_count(Checker *ck, Resolved counter) {
    const Symbol *s = counter.symbol;
    Position at = counter.reference->at;
    if (!s->block)
        reject_target(ck, counter, TARGET_ASSIGN);
    else if (s->kind != SYMBOL_VARIABLE || s->storage != VARIABLE_VALUE || !type_is_scalar(s->type))
        ERROR_AT(ck, at,
                 "type conflict: a for statement cannot alter '%s', which is %s and not a plain "
                 "variable",
                 s->name,
                 s->kind == SYMBOL_VARIABLE && s->type->kind == TYPE_STRING ? "a string"
                                                                            : symbol_noun(s));
    else if (s->block != ck->block || counter.holder)
        HINT(ck,
             ERROR_AT(ck, at,
                      "'%s' is declared at wrong level: a for statement cannot alter a variable of "
                      "another block",
                      s->name),
             "declare 'var %s;' in '%s'", s->name, ck->block->symbol->name);
    else
        return check_no_selectors(ck, counter) && check_no_arguments(ck, counter) &&
               check_alterable(ck, counter, at);
    return false;
}

Expr *check_counter(Checker *ck, const ExprSyntax *syntax) {
    if (syntax->kind == SYNTAX_ERROR)
        return FAILED(ck, syntax->at);
    Resolved counter = scope_resolve(ck, syntax->reference);
    if (!counter.symbol || !check_can_count(ck, counter))
        return FAILED(ck, syntax->at);
    return check_ordinal(ck, check_place(ck, counter, NULL), "the variable of a for statement");
}

Expr *check_event(Checker *ck, const ExprSyntax *syntax) {
    if (syntax->kind != SYNTAX_REFERENCE || syntax->bracketed || syntax->reference->arguments) {
        if (syntax->kind != SYNTAX_ERROR)
            ERROR_AT(ck, syntax->at, "type conflict: the name of an event is needed here");
        return FAILED(ck, syntax->at);
    }
    Resolved event = scope_resolve(ck, syntax->reference);
    const Symbol *s = event.symbol;
    if (s && symbol_is_event(s) && !event.rest)
        return check_place(ck, event, NULL);
    if (s)
        ERROR_AT(ck, syntax->at,
                 "type conflict: just the name of an event is needed here, and '%s' is %s", s->name,
                 symbol_noun(s));
    return FAILED(ck, syntax->at);
}
