/* Which values suit which types, and what is said of those that do not. */
#include <string.h>

#include "front/check/checker.h"

/* Where either is open, their counts are compared at run time. */
static bool have_like_shapes(const Type *a, const Type *b) {
    if (a->kind != TYPE_OPEN_ARRAY && b->kind != TYPE_OPEN_ARRAY)
        return type_same(a, b);
    return type_is_array(a) && type_is_array(b) && have_like_shapes(a->element, b->element);
}

bool check_converts(const Expr *e, const Type *wanted) {
    bool is_integer = e->type->kind == TYPE_INTEGER || e->kind == EXPR_QUEUE;
    if (wanted->kind == TYPE_INTEGER)
        return is_integer;
    if (wanted->kind == TYPE_REAL)
        return is_integer || e->type->kind == TYPE_REAL;
    if (type_is_ordinal(wanted))
        return e->type->base == wanted->base;
    return wanted->kind == TYPE_STRING ? type_is_text(e->type) : have_like_shapes(e->type, wanted);
}

static const char *advice_on_boolean(Checker *ck, const Expr *e) {
    if (e->kind == EXPR_QUERY && e->op == OP_ACTIVE)
        return "it is a count: a server's loop is 'while activeinsystem > 1 do'";
    if (e->kind == EXPR_BINARY && (e->op == OP_AND || e->op == OP_OR))
        return "on integers 'and' and 'or' work on bits; compare each, as in '(A <> 0) and (B <> "
               "0)'";
    return arena_format(ck->compiler->scratch, "compare it, as in '%s <> 0'",
                        e->kind == EXPR_VARIABLE ? e->symbol->name : "X");
}

static const char *advice_on_integer(const Checker *ck, const Expr *e) {
    if (e->type->kind == TYPE_REAL)
        return "to make an integer of it, write 'trunc(X)' or 'round(X)'";
    if (ck->compiler->options.std_1984)
        return "to make a number of it, write 'if ... then X := 1 else X := 0'";
    return type_is_ordinal(e->type) ? "to make a number of it, write 'ord(X)'" : NULL;
}

static bool is_chars_for_string(const Type *array, const Type *other) {
    return type_is_array(array) && array->element->kind == TYPE_CHAR && other->kind == TYPE_STRING;
}

static const char *advice_on_conflict(Checker *ck, const Expr *e, const Type *wanted) {
    const Type *given = e->type;
    if ((given->kind == TYPE_RECORD && wanted->kind == TYPE_RECORD) ||
        strcmp(type_spell(ck->compiler, given), type_spell(ck->compiler, wanted)) == 0)
        return "each record and enumeration is a type of its own: name one under 'type', and use "
               "it for both";
    if (is_chars_for_string(given, wanted) || is_chars_for_string(wanted, given))
        return "an array of char is no string: declare a string, as in 'var S: string[20];'";
    if (type_is_array(given) != type_is_array(wanted))
        return "an array needs a subscript";
    if (wanted->kind == TYPE_INTEGER)
        return advice_on_integer(ck, e);
    if (wanted->kind == TYPE_STRING && type_is_scalar(given))
        return "to make a string of it, write 'format(X)'";
    if (wanted->kind == TYPE_CHAR && given->kind == TYPE_STRING)
        return "a char is one byte, such as 'a' or S[1]";
    if (wanted->kind == TYPE_CHAR && given->kind == TYPE_INTEGER)
        return "to make a char of it, write 'chr(X)'";
    if (wanted->kind == TYPE_BOOLEAN && e->kind == EXPR_CONSTANT && given->kind == TYPE_INTEGER)
        return "write 'true' or 'false'";
    return wanted->kind == TYPE_BOOLEAN && given->kind == TYPE_INTEGER ? advice_on_boolean(ck, e)
                                                                       : NULL;
}

void check_hint_at_conflict(Checker *ck, Diagnostic *error, const Expr *e, const Type *wanted) {
    const char *advice = advice_on_conflict(ck, e, wanted);
    if (advice)
        HINT(ck, error, "%s", advice);
}

static Diagnostic *report_conflict(Checker *ck, const Expr *e, const char *role, const char *noun) {
    return ERROR_AT(ck, e->at, "type conflict: %s must be %s, and this is %s", role, noun,
                    NOUN(ck, e->type));
}

Expr *check_reject(Checker *ck, const Expr *e, const char *role, const char *noun) {
    if (e->type)
        report_conflict(ck, e, role, noun);
    return FAILED(ck, e->at);
}

bool check_copyable(Checker *ck, const Type *type, Position at) {
    const char *what = type_uncopyable_part(type);
    if (what)
        HINT(ck,
             ERROR_AT(ck, at, "this cannot be copied: it %s %s",
                      type->height == 0 || type_is_object(type) ? "is" : "holds", what),
             "it can be passed as 'var', but not assigned whole, compared, sent or returned");
    return !what;
}

Expr *check_conversion(Checker *ck, Expr *e, const Type *wanted, const char *role) {
    Compiler *c = ck->compiler;
    if (!e->type || !wanted)
        return FAILED(ck, e->at);
    if (!check_converts(e, wanted)) {
        check_hint_at_conflict(ck, report_conflict(ck, e, role, NOUN(ck, wanted)), e, wanted);
        return FAILED(ck, e->at);
    }
    if (e->kind == EXPR_QUEUE && wanted->kind != TYPE_BOOLEAN)
        e = MAKE(ck, RETYPE, .at = e->at, .type = &type_integer, .left = e);
    if (type_is_ordinal(wanted))
        return expr_within(c, e, wanted, NULL);
    if (wanted->kind == TYPE_REAL)
        return e->type->kind == TYPE_REAL
                   ? e
                   : MAKE(ck, UNARY, .op = OP_TO_REAL, .at = e->at, .type = &type_real, .left = e);
    if (wanted->kind == TYPE_STRING)
        return expr_as_text(c, e);
    return !report_extension(c, e->at, "a whole array") && check_copyable(ck, wanted, e->at)
               ? e
               : FAILED(ck, e->at);
}

Expr *check_as(Checker *ck, const ExprSyntax *syntax, const Type *wanted, const char *role) {
    return check_conversion(ck, check_expression(ck, syntax), wanted, role);
}

Expr *check_ordinal(Checker *ck, Expr *e, const char *role) {
    if (e->type && type_is_ordinal(e->type))
        return e;
    return check_reject(ck, e, role, "an integer, a char, Boolean or of an enumeration");
}

Expr *check_text(Checker *ck, Expr *e, const char *role) {
    e = check_conversion(ck, e, &type_text, role);
    if (e->kind == EXPR_JOIN && expr_longest_text(e) > LONGEST_SCRATCH_TEXT)
        e->symbol = check_new_room(ck, e->at, &type_char);
    return e;
}
