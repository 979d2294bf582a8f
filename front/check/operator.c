/* Operators, and the types of their operands. */
#include "bytecode/arithmetic.h"
#include "front/check/checker.h"

static const Type type_shift_count = {TYPE_INTEGER, .slots = 1, .parts = 1, .high = LONGEST_SHIFT,
                                      .base = &type_integer};

/* C.queue is Boolean, unless the other side is a number. */
static const Type *common_type(const Expr *left, const Expr *right) {
    const Type *const numbers[] = {&type_integer, &type_real};
    if (type_is_ordinal(left->type) && left->type->base == right->type->base)
        return left->type->base;
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        if (check_converts(left, numbers[i]) && check_converts(right, numbers[i]))
            return numbers[i];
    return NULL;
}

static void convert_both(Checker *ck, Expr **left, Expr **right, const Type *type) {
    *left = check_conversion(ck, *left, type, "an operand");
    *right = check_conversion(ck, *right, type, "an operand");
}

const Type *check_unify(Checker *ck, Expr **left, Expr **right) {
    const Type *type = common_type(*left, *right);
    if (type)
        convert_both(ck, left, right, type);
    return type;
}

/* Unary */

Expr *check_not(Checker *ck, Expr *operand, Position at) {
    if (operand->type && operand->type->kind == TYPE_INTEGER)
        return MAKE(ck, UNARY, .op = OP_COMPLEMENT, .at = at, .type = &type_integer,
                    .left = operand);
    if (operand->type && operand->type->kind != TYPE_BOOLEAN)
        return check_reject(ck, operand, "the operand of 'not'", "Boolean or an integer");
    return MAKE(ck, UNARY, .op = OP_NOT, .at = at, .type = &type_boolean, .left = operand);
}

Expr *check_unary(Checker *ck, const ExprSyntax *syntax) {
    Expr *operand = check_expression(ck, syntax->left);
    if (syntax->sign == TOKEN_ODD)
        return MAKE(ck, UNARY, .op = OP_ODD, .at = syntax->at, .type = &type_boolean,
                    .left = check_conversion(ck, operand, &type_integer, "the operand of 'odd'"));
    if (operand->type && !check_converts(operand, &type_real))
        return check_reject(ck, operand, "what follows a sign", "a number");
    bool is_real = operand->type && operand->type->kind == TYPE_REAL;
    const Type *type = is_real ? &type_real : &type_integer;
    Opcode op = syntax->sign == TOKEN_PLUS ? OP_MOVE : is_real ? OP_NEGATE_REAL : OP_NEGATE;
    return MAKE(ck, UNARY, .op = op, .at = syntax->at, .type = type,
                .left = check_conversion(ck, operand, type, "what follows a sign"));
}

/* Binary */

typedef struct {
    const ExprSyntax *syntax;
    Expr *left, *right;
} Operands;

static Expr *reject_operands(Checker *ck, Operands it, const char *needs, const char *advice) {
    Diagnostic *error = ERROR_AT(
        ck, it.syntax->at,
        "type conflict: '%s' needs %s, but its left side is %s and its right is %s",
        token_text(it.syntax->sign), needs, NOUN(ck, it.left->type), NOUN(ck, it.right->type));
    if (advice)
        HINT(ck, error, "%s", advice);
    return FAILED(ck, it.syntax->at);
}

static bool both_convert(Operands it, const Type *type) {
    return check_converts(it.left, type) && check_converts(it.right, type);
}

static Expr *operate(Checker *ck, Operands it, Opcode op, const Type *type) {
    convert_both(ck, &it.left, &it.right, type);
    return MAKE(ck, BINARY, .op = op, .at = it.syntax->at, .type = type, .left = it.left,
                .right = it.right);
}

static Expr *join(Checker *ck, Operands it) {
    it.left->next = it.right;
    return MAKE(ck, JOIN, .op = OP_ADD, .at = it.syntax->at, .type = &type_text,
                .arguments = it.left);
}

static const char *advice_on_arithmetic(Operands it) {
    const Type *left = it.left->type, *right = it.right->type;
    if (type_is_array(left) || type_is_array(right))
        return "an array needs a subscript";
    if (it.syntax->sign == TOKEN_PLUS && (left->kind == TYPE_STRING || right->kind == TYPE_STRING))
        return "to make a string of a value, write 'format(X)'";
    if (right->kind == TYPE_INTEGER && (left->kind == TYPE_CHAR || left->kind == TYPE_ENUMERATION))
        return "'succ' and 'pred' give a value's neighbours, and 'ord' its number";
    if (both_convert(it, &type_real))
        return "to make an integer of a real, write 'trunc(X)' or 'round(X)'";
    return type_is_scalar(left) && type_is_scalar(right)
               ? "to make a number of a value, write 'ord(X)'"
               : NULL;
}

static Expr *arithmetic(Checker *ck, Operands it) {
    static const struct {
        Opcode on_integers, on_reals; /* OP_COUNT if there is none */
    } operators[TOKEN_KIND_COUNT] = {
        [TOKEN_PLUS] = {OP_ADD, OP_ADD_REAL},
        [TOKEN_MINUS] = {OP_SUBTRACT, OP_SUBTRACT_REAL},
        [TOKEN_STAR] = {OP_MULTIPLY, OP_MULTIPLY_REAL},
        [TOKEN_SLASH] = {OP_DIVIDE, OP_DIVIDE_REAL},
        [TOKEN_DIV] = {OP_DIVIDE, OP_COUNT},
        [TOKEN_MOD] = {OP_MODULO, OP_COUNT},
    };
    TokenKind sign = it.syntax->sign;
    bool takes_reals = operators[sign].on_reals != OP_COUNT;
    if (both_convert(it, &type_integer))
        return operate(ck, it, operators[sign].on_integers, &type_integer);
    if (takes_reals && both_convert(it, &type_real))
        return operate(ck, it, operators[sign].on_reals, &type_real);
    if (sign == TOKEN_PLUS && both_convert(it, &type_text))
        return join(ck, it);
    return reject_operands(ck, it,
                           sign == TOKEN_PLUS ? "two numbers or two strings"
                           : takes_reals      ? "numbers"
                                              : "integers",
                           advice_on_arithmetic(it));
}

static Expr *shift(Checker *ck, Operands it) {
    if (!both_convert(it, &type_integer))
        return reject_operands(ck, it, "integers", advice_on_arithmetic(it));
    convert_both(ck, &it.left, &it.right, &type_integer);
    it.right =
        expr_within(ck->compiler, it.right, &type_shift_count, ", as the count of a shift must be");
    return operate(ck, it, it.syntax->sign == TOKEN_SHL ? OP_SHIFT_LEFT : OP_SHIFT_RIGHT,
                   &type_integer);
}

static const char bracket_comparisons[] =
    "each comparison needs brackets, as in '(A < B) and (C <> 0)'";

static Expr *logic(Checker *ck, Operands it) {
    TokenKind sign = it.syntax->sign;
    Opcode op = sign == TOKEN_AND ? OP_AND : sign == TOKEN_OR ? OP_OR : OP_XOR;
    if (both_convert(it, &type_boolean))
        return operate(ck, it, op, &type_boolean);
    if (!both_convert(it, &type_integer))
        return reject_operands(ck, it, "two Booleans or two integers", bracket_comparisons);
    if (sign != TOKEN_XOR &&
        report_extension(ck->compiler, it.syntax->at,
                         "type conflict: an operation on the bits of integers"))
        return FAILED(ck, it.syntax->at);
    return operate(ck, it, op, &type_integer);
}

static Expr *short_circuit(Checker *ck, Operands it) {
    if (!both_convert(it, &type_boolean))
        return reject_operands(ck, it, "two Booleans", bracket_comparisons);
    return expr_make(ck->compiler,
                     (Expr){it.syntax->sign == TOKEN_AND_THEN ? EXPR_AND_THEN : EXPR_OR_ELSE,
                            .at = it.syntax->at, .type = &type_boolean, .left = it.left,
                            .right = it.right});
}

/* Relations */

static Expr *relate(Checker *ck, const ExprSyntax *syntax, Expr *left, Expr *right) {
    _Static_assert(TOKEN_GREATER - TOKEN_EQUAL == RELATION_GREATER, "they are in the same order");
    return MAKE(ck, RELATION, .relation = (Relation)(syntax->sign - TOKEN_EQUAL), .at = syntax->at,
                .type = &type_boolean, .left = left, .right = right);
}

static Expr *compare_texts(Checker *ck, Operands it) {
    Position at = it.syntax->at;
    Expr *left = check_text(ck, it.left, "an operand"),
         *right = check_text(ck, it.right, "an operand");
    return relate(ck, it.syntax,
                  MAKE(ck, COMPARE, .at = at, .type = &type_integer, .left = left, .right = right),
                  expr_constant(ck->compiler, at, &type_integer, 0));
}

static Expr *compare_wholes(Checker *ck, Operands it) {
    TokenKind sign = it.syntax->sign;
    Position at = it.syntax->at;
    if (sign != TOKEN_EQUAL && sign != TOKEN_UNEQUAL)
        return reject_operands(ck, it, "values that have an order",
                               "arrays and records can be compared only with '=' and '<>'");
    Expr *same = MAKE(ck, SAME, .at = at, .type = &type_boolean, .left = it.left,
                      .right = check_conversion(ck, it.right, it.left->type, "an operand"));
    return sign == TOKEN_EQUAL ? same : check_not(ck, same, at);
}

static void warn_of_loose_not(Checker *ck, Operands it) {
    if (it.left->kind == EXPR_UNARY && it.left->op == OP_COMPLEMENT && !it.left->bracketed)
        HINT(ck,
             report_warning(ck->compiler, it.left->at,
                            "this 'not' inverts the bits of the left side, and not the comparison"),
             "write 'not (A %s B)', or if the bits are meant '(not A) %s B'",
             token_text(it.syntax->sign), token_text(it.syntax->sign));
}

static Expr *relation(Checker *ck, Operands it) {
    warn_of_loose_not(ck, it);
    if (check_unify(ck, &it.left, &it.right))
        return relate(ck, it.syntax, it.left, it.right);
    if (both_convert(it, &type_text))
        return compare_texts(ck, it);
    if (check_converts(it.right, it.left->type))
        return compare_wholes(ck, it);
    Diagnostic *error = ERROR_AT(
        ck, it.syntax->at,
        "type conflict: '%s' cannot compare these: its left side is %s and its right is %s",
        token_text(it.syntax->sign), NOUN(ck, it.left->type), NOUN(ck, it.right->type));
    if (type_is_array(it.left->type))
        check_hint_at_conflict(ck, error, it.left, it.right->type);
    else
        check_hint_at_conflict(ck, error, it.right, it.left->type);
    return FAILED(ck, it.syntax->at);
}

Expr *check_binary(Checker *ck, const ExprSyntax *syntax) {
    Expr *(*operand)(Checker *, const ExprSyntax *) =
        syntax->sign == TOKEN_PLUS ? check_summand : check_expression;
    Operands it = {syntax, .left = operand(ck, syntax->left)};
    it.right = operand(ck, syntax->right);
    if (!it.left->type || !it.right->type)
        return FAILED(ck, syntax->at);
    switch (syntax->sign) {
    case TOKEN_SHL:
    case TOKEN_SHR:
        return shift(ck, it);
    case TOKEN_AND:
    case TOKEN_OR:
    case TOKEN_XOR:
        return logic(ck, it);
    case TOKEN_AND_THEN:
    case TOKEN_OR_ELSE:
        return short_circuit(ck, it);
    default:
        return syntax->sign >= TOKEN_EQUAL && syntax->sign <= TOKEN_GREATER ? relation(ck, it)
                                                                            : arithmetic(ck, it);
    }
}
