/* Formals, and the arguments that are given for them. */
#include <string.h>

#include "front/check/checker.h"

/* Formals */

static Symbol *new_formal(Checker *ck, const Formal *f, const Type *type) {
    Symbol *s = scope_new_symbol(ck, SYMBOL_VARIABLE, f->id);
    bool is_open = type && type->kind == TYPE_OPEN_ARRAY;
    s->type = type;
    s->frame = ck->block;
    s->storage = is_open                   ? VARIABLE_DESCRIPTOR
                 : f->kind == FORMAL_VALUE ? VARIABLE_VALUE
                                           : VARIABLE_REFERENCE;
    s->is_formal = true;
    s->read_only = is_open && f->kind == FORMAL_VALUE;
    s->follows_var = f->follows_var;
    s->flawed = f->flawed || !type;
    if (!s->flawed && f->kind == FORMAL_VALUE && type_uncopyable_part(type)) {
        HINT(ck,
             ERROR_AT(ck, f->id.at, "'%s' cannot be copied: it %s %s", s->name,
                      type->height == 0 || type_is_object(type) ? "is" : "holds",
                      type_uncopyable_part(type)),
             "pass it as 'var %s'", s->name);
        s->flawed = true;
    }
    return s;
}

Symbols check_formals(Checker *ck, const Formal *formals, bool *flawed) {
    Symbols symbols = {0};
    const TypeSyntax *written = NULL;
    const Type *type = &type_integer;
    for (const Formal *f = formals; f; f = f->next) {
        if (f->kind != FORMAL_EVENT && f->type != written)
            type = check_passed_type(ck, written = f->type, true);
        Symbol *s = new_formal(ck, f, f->kind == FORMAL_EVENT ? &type_event : type);
        *flawed |= s->flawed;
        VECTOR_PUSH(ck->compiler->scratch, symbols, s);
    }
    return symbols;
}

static const char *kind_of_formal(const Symbol *s) {
    return symbol_is_event(s)                             ? "an event"
           : s->storage == VARIABLE_VALUE || s->read_only ? "a value"
                                                          : "a var";
}

static bool check_formal_agrees(Checker *ck, const Symbol *owner, const Symbol *first,
                                const Symbol *again) {
    if (strcmp(kind_of_formal(first), kind_of_formal(again)) != 0)
        ERROR_AT(ck, again->at,
                 "'%s' disagrees with earlier list: on line %d it is %s parameter of '%s'",
                 again->name, owner->at.line, kind_of_formal(first), owner->name);
    else if (!type_same(first->type, again->type))
        ERROR_AT(ck, again->at,
                 "'%s' disagrees with earlier list: on line %d it is %s, and here it is %s",
                 again->name, owner->at.line, NOUN(ck, first->type), NOUN(ck, again->type));
    else
        return true;
    return false;
}

bool check_formals_agree(Checker *ck, const Symbol *s, Symbols formals, Position at) {
    int32_t wanted = s->parameters.count;
    for (int32_t i = 0; i < formals.count && i < wanted; i++)
        if (!check_formal_agrees(ck, s, s->parameters.items[i], formals.items[i]))
            return false;
    if (formals.count != wanted)
        ERROR_AT(ck, at,
                 "'%s' disagrees with earlier list: line %d gives it %d parameter%s, not %d",
                 s->name, s->at.line, wanted, wanted == 1 ? "" : "s", formals.count);
    return formals.count == wanted;
}

/* Arguments */

bool check_arity(Checker *ck, const Reference *r, const char *callee, int32_t least, int32_t most) {
    int32_t given = 0;
    for (const ExprSyntax *e = r->arguments; e; e = e->next)
        given++;
    if (given >= least && given <= most)
        return true;
    const char *others = most == least      ? ""
                         : most > least + 1 ? " or more"
                                            : arena_format(ck->compiler->scratch, " or %d", most);
    ERROR_AT(ck, r->at, "wrong number of parameters: '%s' takes %d%s, not %d", callee, least,
             others, given);
    check_loosely(ck, r->arguments);
    return false;
}

static bool counts_freely(const Type *type) {
    return type == &type_integer || type == &type_semaphore;
}

static bool can_refer(const Type *formal, const Type *actual) {
    if (formal->kind == TYPE_OPEN_ARRAY)
        return type_is_array(actual) && can_refer(formal->element, actual->element);
    return type_same(formal, actual) || (counts_freely(formal) && counts_freely(actual));
}

static Expr *check_reference_argument(Checker *ck, const ExprSyntax *syntax,
                                      const Symbol *parameter) {
    bool is_open = parameter->storage == VARIABLE_DESCRIPTOR;
    Expr *e = check_target(ck, syntax,
                           !is_open               ? TARGET_PASS
                           : parameter->read_only ? TARGET_SHOW
                                                  : TARGET_LEND);
    if (!e->type || can_refer(parameter->type, e->type))
        return e;
    Diagnostic *error = ERROR_AT(
        ck, e->at, "type conflict: the parameter '%s' is %s, and '%s' is %s", parameter->name,
        NOUN(ck, parameter->type), check_spell_place(ck, e), NOUN(ck, e->type));
    if (is_open ? type_is_array(e->type) : check_converts(e, parameter->type))
        HINT(ck, error,
             is_open ? "the elements must have exactly that type"
                     : "a var argument must have exactly the type of its parameter");
    else
        check_hint_at_conflict(ck, error, e, parameter->type);
    return FAILED(ck, e->at);
}

static Expr *check_argument(Checker *ck, const ExprSyntax *syntax, const Symbol *parameter) {
    if (parameter->storage == VARIABLE_VALUE)
        return check_as(ck, syntax, parameter->type, "an argument");
    return symbol_is_event(parameter) ? check_event(ck, syntax)
                                      : check_reference_argument(ck, syntax, parameter);
}

Expr *check_arguments(Checker *ck, Resolved call) {
    const Symbol *callee = call.symbol;
    const Reference *r = call.reference;
    if (!check_no_selectors(ck, call))
        return check_parts_loosely(ck, r);
    if (!check_arity(ck, r, callee->name, callee->parameters.count, callee->parameters.count))
        return FAILED(ck, r->at);
    if (callee->body && !call.holder)
        callee->body->called_inside |= callee->body->monitor == ck->block->monitor;
    Expr *list = NULL, **tail = &list;
    Symbol **parameter = callee->parameters.items;
    for (const ExprSyntax *e = r->arguments; e; e = e->next)
        LIST_APPEND(tail, check_argument(ck, e, *parameter++));
    return list;
}
