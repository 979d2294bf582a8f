/* The values of scalars.
 *
 * A register variable serves as an operand where it is, even if a call comes between its turn and
 * the instruction that uses it: no call can change a register. */
#include <string.h>

#include "front/generate/generator.h"

/* Where a value is wanted: in `target`, or if that is ABSENT in a temporary, which may be one of
 * those that its operands took above `level`. */
typedef struct {
    int32_t target, level;
} Goal;

/* Call this when the operands are ready, and just the last instruction is left. */
static int32_t settle(Generator *g, const Expr *e, Goal goal) {
    frame_release(g, goal.level);
    return goal.target != ABSENT ? goal.target : frame_take(g, pool_for(e->type));
}

static int32_t finish(Generator *g, const Expr *e, Goal goal, Instruction last) {
    last.a = settle(g, e, goal);
    emit(g, e->at, NULL, NULL, last);
    return last.a;
}

#define FINISH(g, e, goal, ...) finish(g, e, goal, (Instruction){.op = __VA_ARGS__})

/* For a value that is in a register already. */
static int32_t deliver(Generator *g, const Expr *e, Goal goal, int32_t value) {
    if (goal.target == ABSENT || goal.target == value)
        return value;
    return FINISH(g, e, goal, OP_MOVE, .b = value);
}

/* Leaves */

static int32_t leaf_value(Generator *g, const Expr *e, Goal goal) {
    Instruction leaf = {e->kind == EXPR_CONSTANT ? OP_CONST : e->op, .e = READ_FIRST | READ_LAST,
                        .k = e->value};
    return finish(g, e, goal, leaf);
}

static int32_t value_in_place(Generator *g, const Expr *e, Goal goal) {
    Place place = generate_place(g, e);
    if (place.base == IN_REGISTERS)
        return deliver(g, e, goal, place.slot);
    int32_t target = settle(g, e, goal);
    place_load(g, place, target);
    return target;
}

static int32_t function_value(Generator *g, const Expr *e, Goal goal) {
    Invocation call = generate_invocation(g, e->at, e->symbol, e->instance, e->arguments, ABSENT);
    int32_t target = settle(g, e, goal);
    generate_call(g, call, target);
    return target;
}

static int32_t count_value(Generator *g, const Expr *e, Goal goal) {
    int32_t object = generate_address(g, e->left), target = settle(g, e, goal);
    emit(g, e->at, expr_root(e->left), e->left->type,
         (Instruction){e->op, .a = target, .b = object});
    return target;
}

/* A loop may poll with a cas or an exchange, as a spin lock does. */
static int32_t updated_value(Generator *g, const Expr *e, Goal goal) {
    Instruction update = {e->op, .b = generate_address(g, e->left),
                          .guarded = expr_is_guarded(g, e->left)};
    update.c = generate_value(g, e->right);
    update.d = e->third ? generate_value(g, e->third) : ABSENT;
    update.a = settle(g, e, goal);
    emit(g, e->at, expr_root(e->left), e->left->type, update);
    g->effects += e->op == OP_FETCH_ADD;
    return update.a;
}

static int32_t queue_length(Generator *g, const Expr *e, Goal goal) {
    Place condition = generate_part(g, e->left);
    Instruction length = place_operands(condition, OP_QLENGTH);
    length.a = settle(g, e, goal);
    condition.at = e->at;
    generate_not_main(g, e->at);
    emit_on_part(g, condition, length);
    return length.a;
}

int32_t generate_queue_length(Generator *g, const Expr *query) {
    return queue_length(g, query, (Goal){ABSENT, frame_level(g)});
}

static int32_t queue_flag(Generator *g, const Expr *e, Goal goal) {
    int32_t target = queue_length(g, e, goal);
    EMIT(g, e->at, OP_NOT, .a = target, .b = target);
    EMIT(g, e->at, OP_NOT, .a = target, .b = target);
    return target;
}

/* Operators */

/* OP_COUNT if there is none for this right side. */
static Opcode constant_form(Opcode op, const Expr *right) {
    _Static_assert(OP_MODULO_K - OP_ADD_K == OP_MODULO - OP_ADD, "they are in the same order");
    bool divides = op == OP_DIVIDE || op == OP_MODULO;
    if (right->kind != EXPR_CONSTANT || op < OP_ADD || op > OP_MODULO ||
        (divides && right->value <= 0))
        return OP_COUNT;
    return (Opcode)(op - OP_ADD + OP_ADD_K);
}

static int32_t binary_value(Generator *g, const Expr *e, Goal goal) {
    bool commute = e->left->kind == EXPR_CONSTANT && (e->op == OP_ADD || e->op == OP_MULTIPLY);
    const Expr *left = commute ? e->right : e->left, *right = commute ? e->left : e->right;
    int32_t x = generate_value(g, left);
    if (constant_form(e->op, right) != OP_COUNT)
        return FINISH(g, e, goal, constant_form(e->op, right), .b = x, .k = right->value);
    return FINISH(g, e, goal, e->op, .b = x, .c = generate_value(g, right));
}

/* A unary instruction has no use for c. */
static int32_t unary_value(Generator *g, const Expr *e, Goal goal) {
    int32_t x = generate_value(g, e->left);
    return FINISH(g, e, goal, e->op, .b = x, .c = x);
}

static int32_t relation_value(Generator *g, const Expr *e, Goal goal) {
    static const Opcode opcodes[][2] = {
        [RELATION_EQUAL] = {OP_EQUAL, OP_EQUAL_REAL},
        [RELATION_UNEQUAL] = {OP_UNEQUAL, OP_UNEQUAL_REAL},
        [RELATION_LESS] = {OP_LESS, OP_LESS_REAL},
        [RELATION_GREATER] = {OP_LESS, OP_LESS_REAL},
        [RELATION_AT_MOST] = {OP_AT_MOST, OP_AT_MOST_REAL},
        [RELATION_AT_LEAST] = {OP_AT_MOST, OP_AT_MOST_REAL},
    };
    bool swapped = e->relation == RELATION_GREATER || e->relation == RELATION_AT_LEAST;
    int32_t x = generate_value(g, e->left), y = generate_value(g, e->right);
    return FINISH(g, e, goal, opcodes[e->relation][e->left->type->kind == TYPE_REAL],
                  .b = swapped ? y : x, .c = swapped ? x : y);
}

static int32_t sameness(Generator *g, const Expr *e, Goal goal) {
    Label different = NEW_LABEL, done = NEW_LABEL;
    branch_unless_same(g, e, &different);
    int32_t target = FINISH(g, e, goal, OP_CONST, .k = true);
    emit_jump(g, e->at, &done);
    emit_label(g, different);
    EMIT(g, e->at, OP_CONST, .a = target, .k = false);
    emit_label(g, done);
    return target;
}

static int32_t short_circuit_value(Generator *g, const Expr *e, Goal goal) {
    int32_t truth = frame_take(g, POOL_INTEGER);
    Label done = NEW_LABEL;
    generate_into(g, e->left, truth);
    EMIT_JUMP(g, e->at, &done, e->kind == EXPR_OR_ELSE ? OP_JUMP_UNEQUAL_K : OP_JUMP_EQUAL_K,
              .a = truth);
    if (assertion_keeps(g, e, true))
        EMIT(g, e->at, OP_CONST, .a = assertion_keeps(g, e, true)->slot, .k = true);
    generate_into(g, e->right, truth);
    emit_label(g, done);
    return deliver(g, e, goal, truth);
}

/* Conversions */

static int32_t retyped_value(Generator *g, const Expr *e, Goal goal) {
    if (goal.target == ABSENT)
        return generate_value(g, e->left);
    generate_into(g, e->left, goal.target);
    return goal.target;
}

void generate_range_check(Generator *g, Position at, int32_t value, const Type *from,
                          const Type *range, const char *note) {
    int32_t piece = note ? g->pieces.count : ABSENT;
    if (note)
        VECTOR_PUSH(g->arena, g->pieces, text_piece(g, note, (int32_t)strlen(note)));
    if (from->low < range->low)
        emit(g, at, NULL, range,
             (Instruction){OP_NOT_BELOW, .a = value, .b = piece, .k = range->low});
    if (from->high > range->high)
        emit(g, at, NULL, range,
             (Instruction){OP_NOT_ABOVE, .a = value, .b = piece, .k = range->high});
}

static int32_t checked_value(Generator *g, const Expr *e, Goal goal) {
    int32_t value = generate_value(g, e->left);
    generate_range_check(g, e->at, value, e->left->type, e->type, e->text);
    return deliver(g, e, goal, value);
}

/* Arrays and strings */

static int32_t bound_value(Generator *g, const Expr *e, Goal goal) {
    Place array = generate_place(g, e->left);
    if (e->kind != EXPR_HIGH)
        return deliver(g, e, goal,
                       e->kind == EXPR_LOW ? array_low(g, array) : array_count(g, array));
    int32_t beyond_low = EMIT_INTEGER(g, e->at, OP_SUBTRACT_K, .b = array_count(g, array), .k = 1);
    return FINISH(g, e, goal, OP_ADD, .b = array_low(g, array), .c = beyond_low);
}

static int32_t length_value(Generator *g, const Expr *e, Goal goal) {
    if (type_is_array(e->left->type))
        return bound_value(g, e, goal);
    return deliver(g, e, goal,
                   expr_root(e->left) ? string_length(g, generate_place(g, e->left))
                                      : generate_span(g, e->left, false).length);
}

static int32_t value_of_two_strings(Generator *g, const Expr *e, Goal goal) {
    Span x = generate_span(g, e->left, expr_is_exposed(e->left) && expr_alters_others(e->right));
    Span y = generate_span(g, e->right, false);
    return FINISH(g, e, goal, e->kind == EXPR_POS ? OP_FIND : OP_COMPARE,
                  .c = emit_list_of_four(g, x.bytes, x.length, y.bytes, y.length));
}

static int32_t evaluate(Generator *g, const Expr *e, int32_t target) {
    static int32_t (*const evaluators[])(Generator *, const Expr *, Goal) = {
        [EXPR_CONSTANT] = leaf_value,
        [EXPR_QUERY] = leaf_value,
        [EXPR_VARIABLE] = value_in_place,
        [EXPR_FIELD] = value_in_place,
        [EXPR_ELEMENT] = value_in_place,
        [EXPR_UNARY] = unary_value,
        [EXPR_SQUARE] = unary_value,
        [EXPR_BINARY] = binary_value,
        [EXPR_RELATION] = relation_value,
        [EXPR_SAME] = sameness,
        [EXPR_AND_THEN] = short_circuit_value,
        [EXPR_OR_ELSE] = short_circuit_value,
        [EXPR_RETYPE] = retyped_value,
        [EXPR_CHECK] = checked_value,
        [EXPR_LOW] = bound_value,
        [EXPR_HIGH] = bound_value,
        [EXPR_LENGTH] = length_value,
        [EXPR_POS] = value_of_two_strings,
        [EXPR_COMPARE] = value_of_two_strings,
        [EXPR_CALL] = function_value,
        [EXPR_UPDATE] = updated_value,
        [EXPR_QUEUE] = queue_flag,
        [EXPR_QLENGTH] = queue_length,
        [EXPR_COUNT] = count_value,
        [EXPR_RECEIVED] = value_in_place,
    };
    int32_t level = scratch_level(g),
            value = evaluators[e->kind](g, e, (Goal){target, frame_level(g)});
    scratch_release(g, level);
    return value;
}

/* A value that is kept still takes its temporary. The working size of a frame decides whether there
 * is a launcher, and so what a seed gives, which must not depend on what a report shows. */
int32_t generate_value(Generator *g, const Expr *e) {
    const Place *kept = assertion_keeps(g, e, false);
    int32_t value = evaluate(g, e, kept ? kept->slot : ABSENT);
    if (kept)
        frame_take(g, pool_for(e->type));
    return value;
}

void generate_into(Generator *g, const Expr *e, int32_t target) {
    if (assertion_keeps(g, e, false))
        deliver(g, e, (Goal){target, frame_level(g)}, generate_value(g, e));
    else
        evaluate(g, e, target);
}
