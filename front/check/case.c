/* The case statement. */
#include <stdlib.h>

#include "front/check/checker.h"

static const Expr *label_value(Checker *ck, const ExprSyntax *syntax, const Type *selector) {
    return check_conversion(ck, check_constant(ck, syntax), selector ? selector->base : NULL,
                            "a label of this case");
}

static void add_label(Checker *ck, Cases *cases, const ExprSyntax *syntax, const Type *selector) {
    Compiler *c = ck->compiler;
    bool is_range = syntax->kind == SYNTAX_RANGE;
    const Expr *low = label_value(ck, is_range ? syntax->left : syntax, selector);
    const Expr *high = is_range ? label_value(ck, syntax->right, selector) : low;
    if (!low->type || !high->type)
        return;
    if (low->value > high->value)
        ERROR_AT(ck, syntax->at, "invalid subrange: its first value, %s, is above its last, %s",
                 type_spell_value(c, selector, low->value),
                 type_spell_value(c, selector, high->value));
    else
        VECTOR_PUSH(c->scratch, cases->labels,
                    (CaseLabel){low->value, high->value, cases->arms.count, syntax->at});
}

static int by_first_value(const void *first, const void *second) {
    const CaseLabel *a = first, *b = second;
    if (a->low != b->low)
        return a->low < b->low ? -1 : 1;
    return position_before(b->at, a->at) - position_before(a->at, b->at);
}

static void order_labels(Checker *ck, Cases *cases, const Type *selector) {
    CaseLabel *labels = cases->labels.items;
    if (cases->labels.count == 0)
        return;
    const CaseLabel *blamed = NULL;
    qsort(labels, (size_t)cases->labels.count, sizeof *labels, by_first_value);
    for (const CaseLabel *label = labels + 1, *widest = labels;
         label < labels + cases->labels.count; label++) {
        const CaseLabel *later = position_before(widest->at, label->at) ? label : widest;
        if (label->low <= widest->high && later != blamed) {
            ERROR_AT(ck, later->at, "the label %s is redeclared: line %d has it too",
                     type_spell_value(ck->compiler, selector, label->low),
                     (later == label ? widest : label)->at.line);
            blamed = later;
        }
        widest = label->high > widest->high ? label : widest;
    }
}

Stmt *check_case(Checker *ck, const StmtSyntax *syntax) {
    scope_check_unhidden(ck, &syntax->reference->id);
    Stmt *s = STMT(
        ck, CASE, .at = syntax->at, .has_else = syntax->else_at.line != 0,
        .value = check_ordinal(ck, check_expression(ck, syntax->value), "what a case chooses by"),
        .cases = ARENA_NEW(ck->compiler->scratch, Cases));
    for (const Arm *arm = syntax->arms; arm; arm = arm->next) {
        for (const ExprSyntax *label = arm->labels; label; label = label->next)
            add_label(ck, s->cases, label, s->value->type);
        VECTOR_PUSH(ck->compiler->scratch, s->cases->arms, check_statements(ck, arm->body));
    }
    order_labels(ck, s->cases, s->value->type);
    s->otherwise = check_statements(ck, syntax->otherwise);
    return s;
}
