#include <inttypes.h>

#include "base/numeral.h"
#include "bytecode/arithmetic.h"
#include "front/tree/build.h"

enum { LONGEST_FOLDED_TEXT = 1 << 20 };

/* Each of these is false if the instruction would fault. A unary one ignores y. */

static bool compute_integer(Opcode op, int64_t x, int64_t y, int64_t *result) {
    /* clang-format off */
    switch (op) {
    case OP_ADD:      return !__builtin_add_overflow(x, y, result);
    case OP_SUBTRACT: return !__builtin_sub_overflow(x, y, result);
    case OP_MULTIPLY: return !__builtin_mul_overflow(x, y, result);
    case OP_NEGATE:   return !__builtin_sub_overflow((int64_t)0, x, result);
    case OP_ABS:      return !__builtin_mul_overflow(x, x < 0 ? -1 : 1, result);
    case OP_DIVIDE:
        if (y == 0 || (x == INT64_MIN && y == -1))
            return false;
        *result = x / y;
        break;
    case OP_MODULO:
        if (y == 0)
            return false;
        *result = y == -1 ? 0 : x % y;
        break;
    case OP_MOVE:        *result = x; break;
    case OP_NOT:         *result = x == 0; break;
    case OP_ODD:         *result = x & 1; break;
    case OP_COMPLEMENT:  *result = ~x; break;
    case OP_AND:         *result = x & y; break;
    case OP_OR:          *result = x | y; break;
    case OP_XOR:         *result = x ^ y; break;
    case OP_SHIFT_LEFT:  *result = shifted_left(x, y); break;
    case OP_SHIFT_RIGHT: *result = shifted_right(x, y); break;
    case OP_MINIMUM:     *result = y < x ? y : x; break;
    case OP_MAXIMUM:     *result = y > x ? y : x; break;
    case OP_TO_REAL:     *result = bits_of_real((double)x); break;
    default:             return false;
    }
    /* clang-format on */
    return true;
}

static bool compute_real(Opcode op, double x, double y, double *result) {
    /* clang-format off */
    switch (op) {
    case OP_MOVE:          *result = x; return true;
    case OP_NEGATE_REAL:   *result = -x; return true;
    case OP_ABS_REAL:      *result = fabs(x); return true;
    case OP_ADD_REAL:      *result = x + y; return true;
    case OP_SUBTRACT_REAL: *result = x - y; return true;
    case OP_MULTIPLY_REAL: *result = x * y; return true;
    case OP_DIVIDE_REAL:   *result = y == 0 ? 0 : x / y; return y != 0;
    case OP_MINIMUM_REAL:  *result = y < x ? y : x; return true;
    case OP_MAXIMUM_REAL:  *result = y > x ? y : x; return true;
    case OP_SQRT:          *result = sqrt(x); return !(x < 0);
    case OP_LN:            *result = log(x); return !(x <= 0);
    case OP_EXP:           *result = exp(x); return true;
    case OP_SIN:           *result = sin(x); return true;
    case OP_COS:           *result = cos(x); return true;
    case OP_ARCTAN:        *result = atan(x); return true;
    case OP_TRUNC:         *result = x; return real_fits_integer(x);
    case OP_ROUND:         *result = round(x); return real_fits_integer(x);
    default:               return false;
    }
    /* clang-format on */
}

static bool compute(const Expr *e, int64_t *result) {
    int64_t x = e->left->value, y = e->right ? e->right->value : x;
    if (e->left->type->kind != TYPE_REAL)
        return compute_integer(e->op, x, y, result);
    double real;
    if (!compute_real(e->op, real_of_bits(x), real_of_bits(y), &real))
        return false;
    *result = e->type->kind == TYPE_REAL ? bits_of_real(real) : (int64_t)real;
    return true;
}

static bool decide(const Expr *e) {
    int64_t x = e->left->value, y = e->right->value;
    bool is_real = e->left->type->kind == TYPE_REAL;
    bool less = is_real ? real_of_bits(x) < real_of_bits(y) : x < y;
    bool equal = is_real ? real_of_bits(x) == real_of_bits(y) : x == y;
    bool greater = is_real ? real_of_bits(x) > real_of_bits(y) : x > y;
    return (bool[]){[RELATION_EQUAL] = equal,
                    [RELATION_UNEQUAL] = !equal,
                    [RELATION_AT_MOST] = less || equal,
                    [RELATION_LESS] = less,
                    [RELATION_AT_LEAST] = greater || equal,
                    [RELATION_GREATER] = greater}[e->relation];
}

static int64_t compare_texts(const Expr *a, const Expr *b) {
    int order = memcmp(a->text, b->text, (size_t)(a->value < b->value ? a->value : b->value));
    int64_t difference = order ? order : a->value - b->value;
    return (difference > 0) - (difference < 0);
}

static int64_t find(const Expr *part, const Expr *whole) {
    const char *found = memmem(whole->text, (size_t)whole->value, part->text, (size_t)part->value);
    return found && part->value > 0 ? found - whole->text + 1 : 0;
}

static bool compute_scalar(const Expr *e, int64_t *result) {
    const Expr *left = e->left, *right = e->right;
    switch (e->kind) {
    case EXPR_UNARY:
    case EXPR_BINARY:
    case EXPR_SQUARE:
        return compute(e, result);
    case EXPR_RELATION:
        *result = decide(e);
        return true;
    case EXPR_AND_THEN:
    case EXPR_OR_ELSE:
        *result = left->value == (e->kind == EXPR_OR_ELSE) ? left->value : right->value;
        return true;
    case EXPR_RETYPE:
    case EXPR_LENGTH:
    case EXPR_CHECK:
        *result = left->value;
        return e->kind != EXPR_CHECK || (*result >= e->type->low && *result <= e->type->high);
    case EXPR_ELEMENT:
        if (right->value < 1 || right->value > left->value)
            return false;
        *result = (unsigned char)left->text[right->value - 1];
        return true;
    case EXPR_COMPARE:
    case EXPR_POS:
        *result = e->kind == EXPR_POS ? find(left, right) : compare_texts(left, right);
        return true;
    default:
        return false;
    }
}

/* Strings */

static void become_literal(Expr *e, const char *text, int64_t length) {
    *e = (Expr){EXPR_LITERAL, .at = e->at, .type = &type_text, .value = length,
                .text = length ? text : ""};
}

static int64_t clamped(int64_t value, int64_t low, int64_t high) {
    return value < low ? low : value > high ? high : value;
}

static void fold_cut(Expr *e) {
    int64_t length = e->left->value, skipped = clamped(e->right->value, 1, length + 1) - 1;
    become_literal(e, e->left->text + skipped, clamped(e->third->value, 0, length - skipped));
}

static void spell_constant(Arena *arena, ArenaText *text, const Expr *e, const Expr *decimals) {
    char real[LONGEST_REAL];
    if (e->kind == EXPR_LITERAL)
        arena_append(arena, text, e->text, (size_t)e->value);
    else if (e->type->kind == TYPE_CHAR)
        arena_append(arena, text, &(char){(char)e->value}, 1);
    else if (e->type->kind == TYPE_ENUMERATION)
        arena_append_format(arena, text, "%s", e->type->names[e->value]);
    else if (e->type->kind != TYPE_REAL)
        arena_append_format(arena, text, "%" PRId64, e->value);
    else if (decimals && isfinite(real_of_bits(e->value)))
        arena_append_format(arena, text, "%.*f", (int)decimals->value, real_of_bits(e->value));
    else
        arena_append(arena, text, real, real_spell(real_of_bits(e->value), real));
}

static void spell_item(Arena *arena, ArenaText *text, const Expr *item) {
    ArenaText bare = {0};
    spell_constant(arena, &bare, item->left, item->third);
    for (int64_t width = bare.count; width < item->right->value; width++)
        arena_append(arena, text, " ", 1);
    arena_append(arena, text, bare.items, (size_t)bare.count);
}

static bool has_constant_operands(const Expr *e) {
    FOR_EACH_OPERAND (operand, e)
        if (operand->kind == EXPR_ITEM ? !has_constant_operands(operand)
                                       : !expr_is_constant(operand))
            return false;
    return true;
}

void fold_format(Compiler *c, Expr *join) {
    if (join->kind != EXPR_JOIN || !has_constant_operands(join) ||
        expr_longest_text(join) > LONGEST_FOLDED_TEXT)
        return;
    ArenaText text = {0};
    FOR_EACH_OPERAND (item, join) {
        if (item->kind == EXPR_ITEM)
            spell_item(c->scratch, &text, item);
        else
            spell_constant(c->scratch, &text, item, NULL);
    }
    become_literal(join, text.items, text.count);
}

static bool joins_only_text(const Expr *join) {
    FOR_EACH_OPERAND (item, join)
        if (item->kind == EXPR_ITEM || !type_is_text(item->type))
            return false;
    return true;
}

static bool is_sum(const Expr *e) {
    return e->kind == EXPR_JOIN && e->op == OP_ADD;
}

/* Returns the list of its summands, followed by `rest`. */
static Expr *summands_before(Expr *e, Expr *rest) {
    if (is_sum(e))
        return summands_before(e->arguments, summands_before(e->arguments->next, rest));
    e->next = rest;
    return e;
}

void fold_join(Compiler *c, Expr *e) {
    if (is_sum(e))
        e->arguments = summands_before(e, NULL);
    if (e->kind == EXPR_JOIN && joins_only_text(e))
        fold_format(c, e);
}

/* `random mod K` is one choice among K, which a search of all schedules can afford to try. */
static bool is_bounded_random(const Expr *e) {
    return e->kind == EXPR_BINARY && e->op == OP_MODULO && e->left->kind == EXPR_QUERY &&
           e->left->op == OP_RANDOM && e->left->value == RANDOM_RANGE &&
           e->right->kind == EXPR_CONSTANT && e->right->value > 0 &&
           e->right->value <= RANDOM_RANGE;
}

static bool skips_right(const Expr *e) {
    return (e->kind == EXPR_AND_THEN || e->kind == EXPR_OR_ELSE) &&
           e->left->kind == EXPR_CONSTANT && e->left->value == (e->kind == EXPR_OR_ELSE);
}

void fold(Expr *e) {
    int64_t result;
    if (is_bounded_random(e))
        *e = (Expr){EXPR_QUERY,  .op = OP_RANDOM, .involves = e->involves,
                    .at = e->at, .type = e->type, .value = e->right->value};
    else if (e->kind == EXPR_CUT && has_constant_operands(e))
        fold_cut(e);
    else if (e->left && (has_constant_operands(e) || skips_right(e)) && compute_scalar(e, &result))
        *e = (Expr){EXPR_CONSTANT, .at = e->at, .type = e->type, .value = result};
}
