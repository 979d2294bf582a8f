/* Choosing where to go: by a condition, or by the value of a case. */
#include "front/generate/generator.h"

/* Conditions */

/* One of reals is not, since no NaN satisfies either it or its negation. */
static bool is_ordinal_relation(const Expr *e) {
    return e->kind == EXPR_RELATION && type_is_ordinal(e->left->type);
}

static void branch_on_relation(Generator *g, const Expr *e, bool truth, Label *label) {
    /* clang-format off */
    static const struct {
        Opcode jump, with_constant;
        bool swapped; /* the first takes the right operand first */
        Relation negated, mirrored;
    } relations[] = {
        [RELATION_EQUAL]    = {OP_JUMP_EQUAL,   OP_JUMP_EQUAL_K,    false, RELATION_UNEQUAL,  RELATION_EQUAL},
        [RELATION_UNEQUAL]  = {OP_JUMP_UNEQUAL, OP_JUMP_UNEQUAL_K,  false, RELATION_EQUAL,    RELATION_UNEQUAL},
        [RELATION_LESS]     = {OP_JUMP_LESS,    OP_JUMP_LESS_K,     false, RELATION_AT_LEAST, RELATION_GREATER},
        [RELATION_AT_MOST]  = {OP_JUMP_AT_MOST, OP_JUMP_AT_MOST_K,  false, RELATION_GREATER,  RELATION_AT_LEAST},
        [RELATION_GREATER]  = {OP_JUMP_LESS,    OP_JUMP_GREATER_K,  true,  RELATION_AT_MOST,  RELATION_LESS},
        [RELATION_AT_LEAST] = {OP_JUMP_AT_MOST, OP_JUMP_AT_LEAST_K, true,  RELATION_LESS,     RELATION_AT_MOST},
    };
    /* clang-format on */
    Relation it = truth ? e->relation : relations[e->relation].negated;
    if (e->right->kind == EXPR_CONSTANT) {
        EMIT(g, e->at, relations[it].with_constant, .a = generate_value(g, e->left),
             .k = e->right->value);
    } else if (e->left->kind == EXPR_CONSTANT) {
        EMIT(g, e->at, relations[relations[it].mirrored].with_constant,
             .a = generate_value(g, e->right), .k = e->left->value);
    } else {
        int32_t x = generate_value(g, e->left), y = generate_value(g, e->right);
        EMIT(g, e->at, relations[it].jump, .a = relations[it].swapped ? y : x,
             .b = relations[it].swapped ? x : y);
    }
    emit_link_to(g, label);
}

static bool is_quiet_operand(const Expr *e) {
    while (e->kind == EXPR_FIELD)
        e = e->left;
    return e->kind == EXPR_CONSTANT ||
           (e->kind == EXPR_VARIABLE && !e->symbol->shared && !e->instance);
}

/* `and` and `or` evaluate both sides, but nobody can tell if a quiet right side is skipped. */
static bool can_short_circuit(const Expr *e) {
    if (e->kind != EXPR_BINARY || (e->op != OP_AND && e->op != OP_OR))
        return e->kind == EXPR_AND_THEN || e->kind == EXPR_OR_ELSE;
    return e->right->kind == EXPR_RELATION && is_quiet_operand(e->right->left) &&
           is_quiet_operand(e->right->right);
}

static void branch_short_circuit(Generator *g, const Expr *e, bool truth, Label *label) {
    bool decisive = e->kind == EXPR_BINARY ? e->op == OP_OR : e->kind == EXPR_OR_ELSE;
    Label past = NEW_LABEL;
    generate_branch(g, e->left, decisive, decisive == truth ? label : &past);
    generate_branch(g, e->right, truth, label);
    emit_label(g, past);
}

void generate_branch(Generator *g, const Expr *e, bool truth, Label *label) {
    int32_t level = frame_level(g);
    if (e->kind == EXPR_CONSTANT) {
        if ((e->value != 0) == truth)
            emit_jump(g, e->at, label);
    } else if (e->kind == EXPR_UNARY && e->op == OP_NOT) {
        generate_branch(g, e->left, !truth, label);
    } else if (is_ordinal_relation(e)) {
        branch_on_relation(g, e, truth, label);
    } else if (can_short_circuit(e)) {
        branch_short_circuit(g, e, truth, label);
    } else {
        int32_t x = e->kind == EXPR_QUEUE ? generate_queue_length(g, e) : generate_value(g, e);
        EMIT_JUMP(g, e->at, label, truth ? OP_JUMP_UNEQUAL_K : OP_JUMP_EQUAL_K, .a = x);
    }
    frame_release(g, level);
}

/* Cases */

typedef struct {
    Position at;
    int32_t selector;
    Label *arms, no_arm;
} Dispatch;

/* By bisection. */
static void find_arm(Generator *g, Dispatch *d, const CaseLabel *labels, int32_t count) {
    enum { MOST_TRIED_IN_TURN = 4 };
    if (count > MOST_TRIED_IN_TURN) {
        Label upper = NEW_LABEL;
        EMIT_JUMP(g, d->at, &upper, OP_JUMP_AT_LEAST_K, .a = d->selector,
                  .k = labels[count / 2].low);
        find_arm(g, d, labels, count / 2);
        emit_label(g, upper);
        find_arm(g, d, labels + count / 2, count - count / 2);
        return;
    }
    for (int32_t i = 0; i < count; i++) {
        bool is_range = labels[i].low < labels[i].high;
        if (is_range)
            EMIT_JUMP(g, d->at, &d->no_arm, OP_JUMP_LESS_K, .a = d->selector, .k = labels[i].low);
        EMIT_JUMP(g, d->at, &d->arms[labels[i].arm], is_range ? OP_JUMP_AT_MOST_K : OP_JUMP_EQUAL_K,
                  .a = d->selector, .k = labels[i].high);
    }
    emit_jump(g, d->at, &d->no_arm);
}

void generate_case(Generator *g, const Stmt *s) {
    const Cases *cases = s->cases;
    int32_t level = frame_level(g);
    Label *arms = arena_allocate(g->arena, (size_t)cases->arms.count * sizeof *arms),
          done = NEW_LABEL;
    for (int32_t i = 0; i < cases->arms.count; i++)
        arms[i] = NEW_LABEL;
    Dispatch dispatch = {s->at, generate_value(g, s->value), arms, NEW_LABEL};
    find_arm(g, &dispatch, cases->labels.items, cases->labels.count);
    frame_release(g, level);
    for (int32_t i = 0; i < cases->arms.count; i++) {
        emit_label(g, arms[i]);
        generate_statements(g, cases->arms.items[i]);
        emit_jump(g, s->at, &done);
    }
    emit_label(g, dispatch.no_arm);
    if (!s->has_else)
        emit(g, s->at, NULL, s->value->type, (Instruction){OP_NO_CASE, .a = dispatch.selector});
    generate_statements(g, s->otherwise);
    emit_label(g, done);
}
