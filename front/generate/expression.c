/* Values, branches and calls.
 *
 * A register variable serves as an operand where it is, even if a call comes between its turn and
 * the instruction that uses it: no call can change a register. */
#include "front/generate/generator.h"

/* Where a value is wanted: in `target`, or if that is ABSENT in a temporary, which may be one of
 * those that its operands took above `level`. */
typedef struct {
    int32_t target, level;
} Goal;

/* Call this when the operands are ready, and just the last instruction is left. */
static int32_t settle(Generator *g, Goal goal) {
    frame_release(g, goal.level);
    return goal.target != ABSENT ? goal.target : frame_take(g, POOL_INTEGER);
}

static bool is_number(const Expr *e) {
    return e->kind == EXPR_NUMBER;
}

/* Calls */

int32_t generate_arguments(Generator *g, const Reference *r) {
    const Symbol *callee = r->symbol;
    int32_t start = emit_list_start(g);
    if (callee->body && callee->body->link)
        emit_list_add(g, generate_link(g, callee->body->parent, r->at));
    Symbol *const *parameter = callee->parameters.items;
    for (const Expr *e = r->arguments; e; e = e->next)
        emit_list_add(g, symbol_is_reference(*parameter++) ? generate_address(g, e->reference)
                                                           : generate_value(g, e));
    return emit_list_end(g, start);
}

void generate_call(Generator *g, Position at, const Block *callee, int32_t list, int32_t target) {
    const Block *monitor = callee->monitor;
    g->effects++;
    if (!monitor || monitor == g->block->monitor) {
        EMIT(g, at, OP_CALL, .a = target, .b = callee->index, .c = list);
        return;
    }
    int32_t level = frame_level(g), hold = frame_take(g, POOL_HOLD);
    EMIT(g, at, OP_ENTER, .b = monitor->symbol->index, .c = hold);
    EMIT(g, at, OP_CALL, .a = target, .b = callee->index, .c = list);
    if (monitor->saves)
        EMIT(g, at, OP_FORGET, .b = monitor->symbol->index, .c = hold);
    EMIT(g, at, OP_LEAVE, .b = monitor->symbol->index, .c = hold);
    frame_release(g, level);
}

static int32_t function_value(Generator *g, const Expr *e, Goal goal) {
    int32_t list = generate_arguments(g, e->reference), target = settle(g, goal);
    generate_call(g, e->at, e->reference->symbol->body, list, target);
    return target;
}

/* Conditions */

Instruction generate_condition(Generator *g, Opcode op, const Reference *r) {
    const Symbol *condition = r->symbol;
    return (Instruction){.op = op,
                         .a = ABSENT,
                         .b = condition->block->symbol->index,
                         .c = condition_number(condition),
                         .d = r->index ? generate_value(g, r->index) : ABSENT,
                         .e = r->index ? condition->length : ABSENT,
                         .k = condition->value};
}

void generate_not_main(Generator *g, Position at) {
    if (g->compiler->options.std_1984)
        EMIT(g, at, OP_NOT_MAIN);
}

static int32_t queue_length(Generator *g, const Expr *e, Goal goal) {
    Instruction length = generate_condition(g, OP_QLENGTH, e->reference);
    length.a = settle(g, goal);
    generate_not_main(g, e->at);
    emit(g, e->at, NULL, length);
    return length.a;
}

static int32_t queue_flag(Generator *g, const Expr *e, Goal goal) {
    int32_t target = queue_length(g, e, goal);
    EMIT(g, e->at, OP_NOT, .a = target, .b = target);
    EMIT(g, e->at, OP_NOT, .a = target, .b = target);
    return target;
}

/* Operators */

typedef struct {
    Opcode plain, with_constant; /* OP_COUNT if there is none */
    Opcode jump, jump_with_constant;
    bool swapped;      /* plain and jump take the right operand first */
    TokenKind negated; /* of a relation, as is the next */
    TokenKind mirrored;
} Operator;

static const Operator *operator_for(TokenKind sign) {
    /* clang-format off */
    static const Operator operators[TOKEN_KIND_COUNT] = {
        [TOKEN_PLUS]     = {.plain = OP_ADD,      .with_constant = OP_ADD_K},
        [TOKEN_MINUS]    = {.plain = OP_SUBTRACT, .with_constant = OP_SUBTRACT_K},
        [TOKEN_STAR]     = {.plain = OP_MULTIPLY, .with_constant = OP_MULTIPLY_K},
        [TOKEN_SLASH]    = {.plain = OP_DIVIDE,   .with_constant = OP_DIVIDE_K},
        [TOKEN_MOD]      = {.plain = OP_MODULO,   .with_constant = OP_MODULO_K},
        [TOKEN_AND]      = {.plain = OP_AND,      .with_constant = OP_COUNT},
        [TOKEN_OR]       = {.plain = OP_OR,       .with_constant = OP_COUNT},
        [TOKEN_EQUAL]    = {OP_EQUAL,   OP_COUNT, OP_JUMP_EQUAL,   OP_JUMP_EQUAL_K,    false,
                            TOKEN_UNEQUAL,  TOKEN_EQUAL},
        [TOKEN_UNEQUAL]  = {OP_UNEQUAL, OP_COUNT, OP_JUMP_UNEQUAL, OP_JUMP_UNEQUAL_K,  false,
                            TOKEN_EQUAL,    TOKEN_UNEQUAL},
        [TOKEN_LESS]     = {OP_LESS,    OP_COUNT, OP_JUMP_LESS,    OP_JUMP_LESS_K,     false,
                            TOKEN_AT_LEAST, TOKEN_GREATER},
        [TOKEN_AT_MOST]  = {OP_AT_MOST, OP_COUNT, OP_JUMP_AT_MOST, OP_JUMP_AT_MOST_K,  false,
                            TOKEN_GREATER,  TOKEN_AT_LEAST},
        [TOKEN_GREATER]  = {OP_LESS,    OP_COUNT, OP_JUMP_LESS,    OP_JUMP_GREATER_K,  true,
                            TOKEN_AT_MOST,  TOKEN_LESS},
        [TOKEN_AT_LEAST] = {OP_AT_MOST, OP_COUNT, OP_JUMP_AT_MOST, OP_JUMP_AT_LEAST_K, true,
                            TOKEN_LESS,     TOKEN_AT_MOST},
    };
    /* clang-format on */
    return &operators[sign];
}

static bool has_constant_form(TokenKind sign, const Expr *right) {
    bool divides = sign == TOKEN_SLASH || sign == TOKEN_MOD;
    return is_number(right) && operator_for(sign)->with_constant != OP_COUNT &&
           (!divides || right->value > 0);
}

static int32_t binary_value(Generator *g, const Expr *e, Goal goal) {
    const Operator *op = operator_for(e->sign);
    bool commute = is_number(e->left) && (e->sign == TOKEN_PLUS || e->sign == TOKEN_STAR);
    const Expr *left = commute ? e->right : e->left, *right = commute ? e->left : e->right;
    int32_t x = generate_value(g, left);
    if (has_constant_form(e->sign, right)) {
        int32_t target = settle(g, goal);
        EMIT(g, e->at, op->with_constant, .a = target, .b = x, .k = right->value);
        return target;
    }
    int32_t y = generate_value(g, right), target = settle(g, goal);
    EMIT(g, e->at, op->plain, .a = target, .b = op->swapped ? y : x, .c = op->swapped ? x : y);
    return target;
}

static int32_t unary_value(Generator *g, const Expr *e, Goal goal) {
    int32_t x = generate_value(g, e->left), target = settle(g, goal);
    EMIT(g, e->at, e->op, .a = target, .b = x);
    return target;
}

static int32_t variable_value(Generator *g, const Expr *e, Goal goal) {
    const Symbol *variable = e->reference->symbol;
    if (!symbol_is_register(variable)) {
        Place place = generate_place(g, e->reference);
        int32_t target = settle(g, goal);
        generate_load(g, place, target);
        return target;
    }
    if (goal.target == ABSENT || goal.target == variable->slot)
        return variable->slot;
    EMIT(g, e->at, OP_MOVE, .a = goal.target, .b = variable->slot);
    return goal.target;
}

static int32_t leaf_value(Generator *g, const Expr *e, Goal goal) {
    int32_t target = settle(g, goal);
    EMIT(g, e->at, is_number(e) ? OP_CONST : e->op, .a = target, .k = e->value);
    return target;
}

static int32_t evaluate(Generator *g, const Expr *e, int32_t target) {
    static int32_t (*const evaluators[])(Generator *, const Expr *, Goal) = {
        [EXPR_NUMBER] = leaf_value,       [EXPR_QUERY] = leaf_value,
        [EXPR_UNARY] = unary_value,       [EXPR_BINARY] = binary_value,
        [EXPR_VARIABLE] = variable_value, [EXPR_CALL] = function_value,
        [EXPR_QUEUE] = queue_flag,        [EXPR_QLENGTH] = queue_length,
    };
    return evaluators[e->kind](g, e, (Goal){target, frame_level(g)});
}

int32_t generate_kept_in(const Generator *g, const Expr *e) {
    for (int32_t i = 0; i < g->kept.count; i++)
        if (g->kept.items[i].part == e)
            return g->kept.items[i].slot;
    return ABSENT;
}

/* A value that is kept still takes its temporary. The working size of a frame decides whether there
 * is a launcher, and so what a seed gives, which must not depend on what a report shows. */
int32_t generate_value(Generator *g, const Expr *e) {
    int32_t kept = generate_kept_in(g, e), value = evaluate(g, e, kept);
    if (kept != ABSENT)
        frame_take(g, POOL_INTEGER);
    return value;
}

void generate_into(Generator *g, const Expr *e, int32_t target) {
    evaluate(g, e, target);
}

/* Branches */

static bool is_relation(const Expr *e) {
    return e->kind == EXPR_BINARY && e->sign >= TOKEN_EQUAL && e->sign <= TOKEN_GREATER;
}

static void branch_on_relation(Generator *g, const Expr *e, bool truth, Label *label) {
    const Operator *op = operator_for(truth ? e->sign : operator_for(e->sign)->negated);
    if (is_number(e->right)) {
        int32_t x = generate_value(g, e->left);
        EMIT(g, e->at, op->jump_with_constant, .a = x, .k = e->right->value);
    } else if (is_number(e->left)) {
        int32_t y = generate_value(g, e->right);
        EMIT(g, e->at, operator_for(op->mirrored)->jump_with_constant, .a = y, .k = e->left->value);
    } else {
        int32_t x = generate_value(g, e->left), y = generate_value(g, e->right);
        EMIT(g, e->at, op->jump, .a = op->swapped ? y : x, .b = op->swapped ? x : y);
    }
    emit_link_to(g, label);
}

static bool is_quiet_operand(const Expr *e) {
    return is_number(e) ||
           (e->kind == EXPR_VARIABLE && !e->reference->index && !e->reference->symbol->shared);
}

/* `and` and `or` evaluate both sides, but nobody can tell if a right side like this is skipped. */
static bool can_short_circuit(const Expr *e) {
    return e->kind == EXPR_BINARY && (e->sign == TOKEN_AND || e->sign == TOKEN_OR) &&
           is_relation(e->right) && is_quiet_operand(e->right->left) &&
           is_quiet_operand(e->right->right);
}

static void branch_short_circuit(Generator *g, const Expr *e, bool truth, Label *label) {
    bool decisive = e->sign == TOKEN_OR;
    Label past = NEW_LABEL;
    generate_branch(g, e->left, decisive, decisive == truth ? label : &past);
    generate_branch(g, e->right, truth, label);
    emit_label(g, past);
}

void generate_branch(Generator *g, const Expr *e, bool truth, Label *label) {
    int32_t level = frame_level(g);
    if (is_number(e)) {
        if ((e->value != 0) == truth)
            emit_jump(g, e->at, label);
    } else if (e->kind == EXPR_UNARY && e->op == OP_NOT) {
        generate_branch(g, e->left, !truth, label);
    } else if (is_relation(e)) {
        branch_on_relation(g, e, truth, label);
    } else if (can_short_circuit(e)) {
        branch_short_circuit(g, e, truth, label);
    } else {
        int32_t x = e->kind == EXPR_QUEUE ? queue_length(g, e, (Goal){ABSENT, level})
                                          : generate_value(g, e);
        EMIT(g, e->at, truth ? OP_JUMP_UNEQUAL_K : OP_JUMP_EQUAL_K, .a = x, .k = 0);
        emit_link_to(g, label);
    }
    frame_release(g, level);
}
