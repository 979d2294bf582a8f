#include "front/tree/build.h"

#include <float.h>
#include <string.h>

#include "base/numeral.h"

static uint8_t own_involvement(const Expr *e) {
    if (e->kind == EXPR_VARIABLE)
        return e->symbol->kind == SYMBOL_VARIABLE && !e->symbol->is_formal ? INVOLVES_VARIABLE : 0;
    if (e->kind != EXPR_QUERY)
        return e->kind == EXPR_CALL || e->kind == EXPR_UPDATE ? INVOLVES_CALL
               : e->kind == EXPR_COUNT                        ? INVOLVES_VARIABLE
                                                              : 0;
    if (takes_input(&(Instruction){.op = e->op}))
        return INVOLVES_CALL;
    return e->op == OP_RANDOM ? INVOLVES_RANDOM : e->op == OP_ACTIVE ? INVOLVES_ACTIVE : 0;
}

Expr *expr_make(Compiler *c, Expr e) {
    e.involves = own_involvement(&e);
    bool is_sound = true;
    FOR_EACH_OPERAND (operand, &e) {
        e.involves |= operand->involves;
        is_sound &= operand->kind != EXPR_ERROR;
    }
    if (is_sound)
        fold(&e);
    else
        e = (Expr){EXPR_ERROR, .at = e.at};
    return arena_copy(c->scratch, &e, sizeof e);
}

Expr *expr_within(Compiler *c, Expr *e, const Type *range, const char *note) {
    if (!e->type || (e->type->low >= range->low && e->type->high <= range->high))
        return e;
    return EXPR(c, CHECK, .at = e->at, .type = range, .text = note, .left = e);
}

Expr *expr_as_text(Compiler *c, Expr *e) {
    if (!e->type || e->type->kind != TYPE_CHAR)
        return e;
    Expr *join = EXPR(c, JOIN, .at = e->at, .type = &type_text, .arguments = e);
    fold_join(c, join);
    return join;
}

static int64_t longest_name(const Type *enumeration) {
    enum { MOST_MEASURED = 100 };
    if (enumeration->base->high >= MOST_MEASURED)
        return MAX_NAME_LENGTH;
    size_t longest = 0;
    for (int64_t i = 0; i <= enumeration->base->high; i++)
        if (strlen(enumeration->names[i]) > longest)
            longest = strlen(enumeration->names[i]);
    return (int64_t)longest;
}

static int64_t at_most(const Expr *width) {
    return width->kind == EXPR_CONSTANT ? width->value : WIDEST_ITEM;
}

static int64_t longest_item(const Expr *e) {
    int64_t longest =
        e->third ? LONGEST_REAL + DBL_MAX_10_EXP + at_most(e->third) : expr_longest_text(e->left);
    return at_most(e->right) > longest ? at_most(e->right) : longest;
}

int64_t expr_longest_text(const Expr *e) {
    int64_t sum = 0;
    switch (e->kind) {
    case EXPR_LITERAL:
        return e->value;
    case EXPR_CUT:
        return expr_longest_text(e->left);
    case EXPR_ITEM:
        return longest_item(e);
    case EXPR_JOIN:
        FOR_EACH_OPERAND (item, e)
            sum += expr_longest_text(item);
        return sum;
    default:
        if (type_is_text(e->type))
            return e->type->kind == TYPE_CHAR ? 1 : e->type->high;
        /* A value that has no name is written as a number. */
        return LONGEST_REAL + (e->type->names ? longest_name(e->type) : 0);
    }
}
