/* Expressions: literals, names and calls. */
#include "front/check/checker.h"

Expr *check_parts_loosely(Checker *ck, const Reference *r) {
    for (const Selector *selector = r->selectors; selector; selector = selector->next) {
        check_loosely(ck, selector->index);
        check_loosely(ck, selector->last);
    }
    check_loosely(ck, r->arguments);
    return FAILED(ck, r->at);
}

void check_loosely(Checker *ck, const ExprSyntax *list) {
    for (const ExprSyntax *e = list; e; e = e->next) {
        if (e->kind == SYNTAX_REFERENCE) {
            scope_resolve(ck, e->reference);
            check_parts_loosely(ck, e->reference);
        } else if (e->kind == SYNTAX_ITEM || e->kind == SYNTAX_RANGE) {
            check_loosely(ck, e->left);
            check_loosely(ck, e->right);
        } else if (e->kind != SYNTAX_STRING) {
            check_expression(ck, e);
        }
    }
}

/* Names */

static Expr *reject_as_value(Checker *ck, Resolved name) {
    const Symbol *s = name.symbol;
    const Reference *r = name.reference;
    if (s->kind == SYMBOL_SYNCHRONISER && r->arguments) {
        ERROR_AT(ck, r->at, "synchroniser call only in cobegin: '%s' has no value", s->name);
    } else {
        Diagnostic *error = ERROR_AT(ck, r->at, "type conflict: '%s' is %s, and has no value",
                                     s->name, symbol_noun(s));
        if (s->kind == SYMBOL_TYPE && r->arguments)
            HINT(ck, error,
                 "CLANG has no casts: convert with 'ord', 'chr', 'trunc', 'round' or 'format'");
    }
    return check_parts_loosely(ck, r);
}

static Expr *constant_value(Checker *ck, Resolved name) {
    Expr value = *name.symbol->constant;
    value.at = name.reference->at;
    if (!check_no_arguments(ck, name) ||
        (value.kind != EXPR_LITERAL && !check_no_selectors(ck, name)))
        return FAILED(ck, value.at);
    return check_selectors(ck, expr_make(ck->compiler, value), name.rest, NULL);
}

/* One that has no parameters looks like a variable, and may have selectors like one. */
static Expr *function_value(Checker *ck, Resolved call) {
    Symbol *function = call.symbol;
    const Selector *selectors = call.reference->arguments ? NULL : call.rest;
    if (selectors && function->parameters.count > 0 && function->body->result &&
        !type_is_scalar(function->type)) {
        HINT(ck,
             ERROR_AT(ck, call.reference->at,
                      "wrong number of parameters: here '%s' is a call, which takes %d",
                      function->name, function->parameters.count),
             "a function's result can be assigned but not read, so build it in a variable");
        return FAILED(ck, call.reference->at);
    }
    if (selectors)
        call.rest = NULL;
    Expr *e = MAKE(ck, CALL, .at = call.reference->at, .type = function->type, .symbol = function,
                   .qualified = call.reference->selectors != selectors,
                   .instance = check_instance(ck, call), .arguments = check_arguments(ck, call));
    return check_selectors(ck, e, selectors, NULL);
}

static Expr *named_value(Checker *ck, const Reference *r) {
    Resolved name = scope_resolve(ck, r);
    const Symbol *s = name.symbol;
    if (!s)
        return check_parts_loosely(ck, r);
    if (s->kind == SYMBOL_CONSTANT)
        return constant_value(ck, name);
    if (s->kind == SYMBOL_VARIABLE && !symbol_is_event(s))
        return check_no_arguments(ck, name) ? check_place(ck, name, NULL) : FAILED(ck, r->at);
    if (s->kind == SYMBOL_ROUTINE && s->body->kind == ROUTINE_FUNCTION)
        return function_value(ck, name);
    if (s->kind == SYMBOL_ENTRY && name.rest)
        return check_entry_count(ck, name);
    if (s->kind == SYMBOL_CONDITION)
        return check_condition_query(ck, name);
    return s->kind == SYMBOL_BUILT_IN ? check_built_in_value(ck, name) : reject_as_value(ck, name);
}

/* A string of one byte is a char, which serves as a string too. */
static Expr *string_value(Checker *ck, const ExprSyntax *syntax) {
    if (report_extension(ck->compiler, syntax->at,
                         "type conflict: a string that is no item of a write"))
        return FAILED(ck, syntax->at);
    if (syntax->value == 1)
        return expr_constant(ck->compiler, syntax->at, &type_char, (unsigned char)syntax->text[0]);
    return MAKE(ck, LITERAL, .at = syntax->at, .type = &type_text, .value = syntax->value,
                .text = syntax->text);
}

static Expr *query(Checker *ck, const ExprSyntax *syntax) {
    Opcode op = syntax->sign == TOKEN_RANDOM           ? OP_RANDOM
                : syntax->sign == TOKEN_ACTIVEINSYSTEM ? OP_ACTIVE
                                                       : OP_READY;
    return MAKE(ck, QUERY, .op = op, .at = syntax->at, .type = &type_integer,
                .value = op == OP_RANDOM ? RANDOM_RANGE : 0);
}

static Expr *unbracketed(Checker *ck, const ExprSyntax *syntax) {
    switch (syntax->kind) {
    case SYNTAX_NUMBER:
    case SYNTAX_REAL:
        return expr_constant(ck->compiler, syntax->at,
                             syntax->kind == SYNTAX_REAL ? &type_real : &type_integer,
                             syntax->value);
    case SYNTAX_STRING:
        return string_value(ck, syntax);
    case SYNTAX_QUERY:
        return query(ck, syntax);
    case SYNTAX_REFERENCE:
        return named_value(ck, syntax->reference);
    case SYNTAX_UNARY:
        return check_unary(ck, syntax);
    case SYNTAX_BINARY:
        return check_binary(ck, syntax);
    case SYNTAX_ITEM:
        ERROR_AT(ck, syntax->at, "only an item of write, writeln, halt or format can have %s",
                 syntax->right ? "a width" : "a '$'");
        return FAILED(ck, syntax->at);
    default:
        return FAILED(ck, syntax->at);
    }
}

Expr *check_summand(Checker *ck, const ExprSyntax *syntax) {
    Expr *e = unbracketed(ck, syntax);
    e->bracketed = syntax->bracketed;
    if (syntax->bracketed)
        e->at = syntax->at;
    return e;
}

Expr *check_expression(Checker *ck, const ExprSyntax *syntax) {
    Expr *e = check_summand(ck, syntax);
    fold_join(ck->compiler, e);
    return e;
}
