/* Expressions, their types, and the arguments of calls. */
#include "front/check/checker.h"

void check_parts_loosely(Checker *ck, Reference *r) {
    check_loosely(ck, r->index);
    check_loosely(ck, r->arguments);
}

void check_loosely(Checker *ck, Expr *list) {
    for (Expr *e = list; e; e = e->next) {
        if (e->kind == EXPR_REFERENCE) {
            scope_resolve(ck, e->reference);
            check_parts_loosely(ck, e->reference);
        } else if (e->kind != EXPR_STRING) {
            check_expression(ck, e);
        }
    }
}

/* Types */

static void report_not_boolean(Checker *ck, const Expr *e, const char *role) {
    Compiler *c = ck->compiler;
    Diagnostic *error =
        report_error(c, e->at, "type conflict: %s must be Boolean, and this is an integer", role);
    if (e->kind == EXPR_QUERY && e->op == OP_ACTIVE)
        report_hint(c, error, "it is a count: a server's loop is 'while activeinsystem > 1 do'");
    else if (e->kind == EXPR_VARIABLE && !e->reference->index)
        report_hint(c, error, "compare it, as in '%s <> 0'", e->reference->symbol->id.text);
    else
        report_hint(c, error, "compare it, as in 'X <> 0'");
}

void check_boolean(Checker *ck, Expr *e, const char *role) {
    if (check_expression(ck, e) == SORT_INTEGER)
        report_not_boolean(ck, e, role);
}

static void report_not_integer(Checker *ck, const Expr *e, const char *role) {
    Compiler *c = ck->compiler;
    report_hint(
        c,
        report_error(c, e->at, "type conflict: %s must be an integer, and this is Boolean", role),
        "to make a number of it, write 'if ... then X := 1 else X := 0'");
}

void check_integer(Checker *ck, Expr *e, const char *role) {
    if (check_expression(ck, e) == SORT_BOOLEAN)
        report_not_integer(ck, e, role);
}

/* Calls */

bool check_arity(Checker *ck, Reference *r, const Ident *callee, int32_t wanted) {
    int32_t given = 0;
    for (const Expr *e = r->arguments; e; e = e->next)
        given++;
    if (given == wanted)
        return true;
    report_error(ck->compiler, r->at, "wrong number of parameters: '%s' takes %d, not %d",
                 callee->text, wanted, given);
    check_loosely(ck, r->arguments);
    return false;
}

static void check_argument(Checker *ck, Expr *e, Symbol *parameter, bool launched) {
    if (parameter->storage == STORAGE_INTEGER) {
        check_integer(ck, e, "an argument");
        check_note_copy(ck, e, parameter);
    } else if (parameter->storage == STORAGE_EVENT_REFERENCE) {
        check_event(ck, e);
    } else if (check_target(ck, e, TARGET_PASS)) {
        check_note_pass(ck, parameter, launched);
    }
}

void check_note_call(Checker *ck, Block *callee, bool launched, const Position *at) {
    Block *caller = ck->block;
    bool enters = callee->monitor && callee->monitor != caller->monitor;
    CallKind kind = launched ? CALL_LAUNCH : enters ? CALL_ENTERING : CALL_PLAIN;
    Call *call = ARENA_NEW(ck->compiler->scratch, Call);
    *call =
        (Call){kind, caller, callee, ck->loops > 0, at, caller->calls, callee->callers, NO_PROCESS};
    caller->calls = callee->callers = call;
    callee->called_inside |= !enters;
}

void check_call(Checker *ck, Reference *r, bool launched) {
    const Symbol *callee = r->symbol;
    if (!check_arity(ck, r, &callee->id, callee->parameters.count))
        return;
    Symbol **parameter = callee->parameters.items;
    for (Expr *e = r->arguments; e; e = e->next)
        check_argument(ck, e, *parameter++, launched);
    if (callee->body)
        check_note_call(ck, callee->body, launched, &r->at);
}

/* Operators */

static Sort check_unary(Checker *ck, Expr *e) {
    Sort type = e->op == OP_NOT || e->op == OP_ODD ? SORT_BOOLEAN : SORT_INTEGER;
    int32_t errors = ck->compiler->error_count;
    if (e->op == OP_NOT)
        check_boolean(ck, e->left, "the operand of 'not'");
    else
        check_integer(ck, e->left,
                      e->op == OP_ODD ? "the operand of 'odd'" : "what follows a sign");
    e->involves = e->left->involves;
    fold(e);
    return ck->compiler->error_count > errors ? SORT_EITHER : type;
}

static Sort report_operands(Checker *ck, const Expr *e, const char *complaint) {
    Compiler *c = ck->compiler;
    Diagnostic *error =
        report_error(c, e->at, "type conflict: '%s' %s", token_text(e->sign), complaint);
    if (e->sign == TOKEN_AND || e->sign == TOKEN_OR)
        report_hint(c, error, "each comparison needs brackets, as in '(A < B) %s (C <> 0)'",
                    token_text(e->sign));
    return SORT_EITHER;
}

static Sort binary_type(Checker *ck, const Expr *e, Sort left, Sort right) {
    switch (e->sign) {
    case TOKEN_AND:
    case TOKEN_OR:
        if (left == SORT_INTEGER || right == SORT_INTEGER)
            return report_operands(ck, e, "needs Boolean operands, not integers");
        return SORT_BOOLEAN;
    case TOKEN_PLUS:
    case TOKEN_MINUS:
    case TOKEN_STAR:
    case TOKEN_SLASH:
    case TOKEN_MOD:
        if (left == SORT_BOOLEAN || right == SORT_BOOLEAN)
            return report_operands(ck, e, "needs integer operands, not Boolean ones");
        return SORT_INTEGER;
    default:
        if (left != right && left != SORT_EITHER && right != SORT_EITHER)
            return report_operands(ck, e, "cannot compare an integer with a Boolean");
        return SORT_BOOLEAN;
    }
}

static Sort check_binary(Checker *ck, Expr *e) {
    Sort left = check_expression(ck, e->left), right = check_expression(ck, e->right);
    Sort type = binary_type(ck, e, left, right);
    e->involves = e->left->involves | e->right->involves;
    fold(e);
    return type;
}

/* Names */

static Sort reject_as_value(Checker *ck, Reference *r) {
    const Symbol *s = r->symbol;
    if (s->kind == SYMBOL_SYNCHRONISER && r->arguments)
        report_error(ck->compiler, r->at, "synchroniser call only in cobegin: '%s' has no value",
                     s->id.text);
    else
        report_error(ck->compiler, r->at, "type conflict: '%s' is %s, and has no value", s->id.text,
                     s->kind == SYMBOL_PREDECLARED ? "a statement" : symbol_noun(s));
    check_parts_loosely(ck, r);
    return SORT_EITHER;
}

static Sort check_predeclared_value(Checker *ck, Expr *e) {
    Reference *r = e->reference;
    Opcode op = r->symbol->op;
    if (op != OP_NOT && op != OP_WORKERS && op != OP_CLOCK && op != OP_ME)
        return reject_as_value(ck, r);
    if (!check_arity(ck, r, &r->id, op == OP_NOT))
        return SORT_EITHER;
    e->op = op;
    e->kind = op == OP_NOT ? EXPR_UNARY : EXPR_QUERY;
    e->left = r->arguments;
    return op == OP_NOT ? check_unary(ck, e) : SORT_INTEGER;
}

static Sort check_constant_value(Checker *ck, Expr *e) {
    if (!check_no_arguments(ck, e->reference))
        return SORT_EITHER;
    e->kind = EXPR_NUMBER;
    e->value = e->reference->symbol->value;
    return SORT_INTEGER;
}

static Sort check_variable_value(Checker *ck, Expr *e) {
    Reference *r = e->reference;
    if (symbol_is_event(r->symbol))
        return reject_as_value(ck, r);
    if (!check_no_arguments(ck, r) || !check_subscript(ck, r))
        return SORT_EITHER;
    check_note_use(ck, r->symbol, USE_READ, &e->at);
    e->kind = EXPR_VARIABLE;
    e->involves =
        (r->index ? r->index->involves : 0) | (r->symbol->is_formal ? 0 : INVOLVES_VARIABLE);
    return SORT_INTEGER;
}

static Sort check_function_call(Checker *ck, Expr *e) {
    Reference *r = e->reference;
    if (r->symbol->body->kind != ROUTINE_FUNCTION)
        return reject_as_value(ck, r);
    check_call(ck, r, false);
    e->kind = EXPR_CALL;
    e->involves = INVOLVES_CALL;
    return SORT_INTEGER;
}

static Sort check_reference(Checker *ck, Expr *e) {
    const Symbol *s = scope_resolve(ck, e->reference);
    if (!s) {
        check_parts_loosely(ck, e->reference);
        return SORT_EITHER;
    }
    switch (s->kind) {
    case SYMBOL_CONSTANT:
        return check_constant_value(ck, e);
    case SYMBOL_VARIABLE:
        return check_variable_value(ck, e);
    case SYMBOL_ROUTINE:
        return check_function_call(ck, e);
    case SYMBOL_CONDITION:
        return check_condition_query(ck, e);
    case SYMBOL_PREDECLARED:
        return check_predeclared_value(ck, e);
    default:
        return reject_as_value(ck, e->reference);
    }
}

Sort check_expression(Checker *ck, Expr *e) {
    switch (e->kind) {
    case EXPR_NUMBER:
        return SORT_INTEGER;
    case EXPR_QUERY:
        e->involves = e->op == OP_RANDOM   ? INVOLVES_RANDOM
                      : e->op == OP_ACTIVE ? INVOLVES_ACTIVE
                                           : 0;
        return SORT_INTEGER;
    case EXPR_STRING:
        report_error(ck->compiler, e->at,
                     "type conflict: a string can only be an item of write, writeln or halt");
        return SORT_EITHER;
    case EXPR_REFERENCE:
        return check_reference(ck, e);
    case EXPR_UNARY:
        return check_unary(ck, e);
    case EXPR_BINARY:
        return check_binary(ck, e);
    default:
        return SORT_EITHER;
    }
}
