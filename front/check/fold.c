#include "front/check/checker.h"

static bool compute_unary(Opcode op, int64_t x, int64_t *result) {
    if (op == OP_NEGATE)
        return !__builtin_sub_overflow((int64_t)0, x, result);
    *result = op == OP_NOT ? x == 0 : op == OP_ODD ? x % 2 != 0 : x;
    return true;
}

static int64_t decide(TokenKind sign, int64_t x, int64_t y) {
    switch (sign) {
    case TOKEN_EQUAL:
        return x == y;
    case TOKEN_UNEQUAL:
        return x != y;
    case TOKEN_LESS:
        return x < y;
    case TOKEN_AT_MOST:
        return x <= y;
    case TOKEN_GREATER:
        return x > y;
    case TOKEN_AT_LEAST:
        return x >= y;
    case TOKEN_AND:
        return x && y;
    default:
        return x || y;
    }
}

static bool compute_binary(TokenKind sign, int64_t x, int64_t y, int64_t *result) {
    switch (sign) {
    case TOKEN_PLUS:
        return !__builtin_add_overflow(x, y, result);
    case TOKEN_MINUS:
        return !__builtin_sub_overflow(x, y, result);
    case TOKEN_STAR:
        return !__builtin_mul_overflow(x, y, result);
    case TOKEN_SLASH:
    case TOKEN_MOD:
        if (y == 0 || (x == INT64_MIN && y == -1))
            return false;
        *result = sign == TOKEN_SLASH ? x / y : x % y;
        return true;
    default:
        *result = decide(sign, x, y);
        return true;
    }
}

/* `random mod K` is one choice among K, which a search of all schedules can afford to try. */
static bool is_bounded_random(const Expr *e) {
    return e->sign == TOKEN_MOD && e->left->kind == EXPR_QUERY && e->left->op == OP_RANDOM &&
           e->left->value == RANDOM_RANGE && e->right->value > 0 && e->right->value <= RANDOM_RANGE;
}

void fold(Expr *e) {
    bool binary = e->kind == EXPR_BINARY;
    if (binary && e->right->kind != EXPR_NUMBER)
        return;
    int64_t x = e->left->value, result = 0;
    if (binary && is_bounded_random(e)) {
        e->kind = EXPR_QUERY;
        e->op = OP_RANDOM;
        e->value = e->right->value;
    } else if (e->left->kind == EXPR_NUMBER &&
               (binary ? compute_binary(e->sign, x, e->right->value, &result)
                       : compute_unary(e->op, x, &result))) {
        e->kind = EXPR_NUMBER;
        e->value = result;
    }
}
