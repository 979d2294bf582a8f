/* Atomic variables and their operations, and the statements `atomic` and `when`. What may not be
 * done within those is for analyse/atomic.c, which can follow calls. */
#include "front/check/checker.h"

const Type *check_atomic_type(Checker *ck, const TypeSyntax *syntax) {
    const Type *of = check_type(ck, syntax->element, NULL);
    if (!of || type_is_atomic(of))
        return of;
    if (of == &type_integer || of == &type_boolean)
        return of == &type_integer ? &type_atomic_integer : &type_atomic_boolean;
    HINT(ck,
         ERROR_AT(ck, syntax->at,
                  "type conflict: only an integer or a boolean can be atomic, not %s",
                  type_spell(ck->compiler, of)),
         type_is_array(of) ? "make its elements atomic, as in 'array [1..5] of atomic integer'"
                           : "to use any other value in one step, write 'atomic begin ... end'");
    return NULL;
}

/* Updates */

static Expr *check_updated(Checker *ck, Opcode op, const char *name, const ExprSyntax *syntax) {
    Expr *variable = check_target(ck, syntax, TARGET_UPDATE);
    const Type *type = variable->type;
    if (!type || type == &type_atomic_integer ||
        (type == &type_atomic_boolean && op != OP_FETCH_ADD))
        return variable;
    Diagnostic *error = ERROR_AT(
        ck, variable->at, "type conflict: '%s' needs an atomic integer%s, and '%s' is %s", name,
        op == OP_FETCH_ADD ? "" : " or boolean", check_spell_place(ck, variable), NOUN(ck, type));
    if (type == &type_integer || (type == &type_boolean && op != OP_FETCH_ADD))
        HINT(ck, error, "declare it as 'atomic %s'", type->name);
    return FAILED(ck, variable->at);
}

Expr *check_update(Checker *ck, Opcode op, const char *name, const ExprSyntax *arguments,
                   Position at) {
    const char *role = arena_format(ck->compiler->scratch, "this argument of '%s'", name);
    const ExprSyntax *second = arguments->next;
    Expr *variable = check_updated(ck, op, name, arguments);
    const Type *type = variable->type ? variable->type->base : NULL;
    Expr *value = check_as(ck, second, type, role);
    return MAKE(ck, UPDATE, .op = op, .at = at, .type = op == OP_CAS ? &type_boolean : type,
                .text = name, .left = variable, .right = value,
                .third = second->next ? check_as(ck, second->next, type, role) : NULL);
}

/* Statements */

/* The first part whose value could change though no variable is written, or NULL. */
static const Expr *unsteady_part(const Expr *e) {
    if (e->kind == EXPR_CALL || e->kind == EXPR_UPDATE || e->kind == EXPR_QUEUE ||
        e->kind == EXPR_QLENGTH || e->kind == EXPR_COUNT ||
        (e->kind == EXPR_QUERY && e->op != OP_ME && e->op != OP_WORKERS))
        return e;
    FOR_EACH_OPERAND (operand, e) {
        const Expr *part = unsteady_part(operand);
        if (part)
            return part;
    }
    return NULL;
}

static Expr *check_when_condition(Checker *ck, const ExprSyntax *syntax) {
    Expr *condition = check_boolean(ck, syntax, "the condition of 'when'");
    const Expr *part = unsteady_part(condition);
    if (part)
        HINT(ck,
             ERROR_AT(ck, part->at, "the condition of 'when' may only read variables, and this %s",
                      part->kind == EXPR_CALL     ? "calls a function"
                      : part->kind == EXPR_UPDATE ? "writes one"
                                                  : "is none"),
             "keep the value in a variable, and test that");
    return condition;
}

Stmt *check_atomic(Checker *ck, const StmtSyntax *syntax) {
    const Ident *word = &syntax->reference->id;
    if (!ck->compiler->options.std_1984)
        scope_check_unhidden(ck, word);
    Stmt *s = STMT(ck, ATOMIC, .at = syntax->at, .call_at = word->at);
    if (syntax->value) {
        s->kind = STMT_WHEN;
        s->value = check_when_condition(ck, syntax->value);
    }
    s->body = check_statements(ck, syntax->body);
    return s;
}
