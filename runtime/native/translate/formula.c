/* The instructions that only compute, check or choose, each as a formula for `emit_line`. */
#include "runtime/native/translate/line.h"

typedef struct {
    const char *value;     /* of R[a], or else a whole statement, or NULL */
    const char *fault;     /* when there is one. It may leave the value in t */
    const char *unchecked; /* the value, once it is known that there is none */
} Formula;

/* clang-format off */
static const Formula formulas[OP_COUNT] = {
    [OP_NEGATE]      = {"t", "OVERFLOWS(sub, 0, $b)", "-$b"},
    [OP_ADD]         = {"t", "OVERFLOWS(add, $b, $c)", "$b + $c"},
    [OP_SUBTRACT]    = {"t", "OVERFLOWS(sub, $b, $c)", "$b - $c"},
    [OP_MULTIPLY]    = {"t", "OVERFLOWS(mul, $b, $c)", "$b * $c"},
    [OP_ADD_K]       = {"t", "OVERFLOWS(add, $b, $k)", "$b + $k"},
    [OP_SUBTRACT_K]  = {"t", "OVERFLOWS(sub, $b, $k)", "$b - $k"},
    [OP_MULTIPLY_K]  = {"t", "OVERFLOWS(mul, $b, $k)", "$b * $k"},
    [OP_DIVIDE]      = {.value = "$b / $c", .fault = "$c == 0 || ($c == -1 && $b == WORD_MIN)"},
    [OP_MODULO]      = {.value = "$c == -1 ? 0 : $b % $c", .fault = "$c == 0"},
    [OP_DIVIDE_K]    = {.value = "$b / $k"},
    [OP_MODULO_K]    = {.value = "$b % $k"},
    [OP_EQUAL]       = {.value = "$b == $c"},
    [OP_UNEQUAL]     = {.value = "$b != $c"},
    [OP_LESS]        = {.value = "$b < $c"},
    [OP_AT_MOST]     = {.value = "$b <= $c"},
    [OP_AND]         = {.value = "$b & $c"},
    [OP_OR]          = {.value = "$b | $c"},
    [OP_XOR]         = {.value = "$b ^ $c"},
    [OP_COMPLEMENT]  = {.value = "~$b"},
    [OP_SHIFT_LEFT]  = {.value = "(UWord)$b << ($c & 63)"},
    [OP_SHIFT_RIGHT] = {.value = "(UWord)$b >> ($c & 63)"},
    [OP_ABS]         = {.value = "$b < 0 ? -$b : $b", .fault = "$b == WORD_MIN"},
    [OP_MINIMUM]     = {.value = "$c < $b ? $c : $b"},
    [OP_MAXIMUM]     = {.value = "$c > $b ? $c : $b"},
    [OP_CLAMP]       = {.value = "CLAMPED($b, $k)"},
    [OP_NOT]         = {.value = "!$b"},
    [OP_ODD]         = {.value = "$b & 1"},
    [OP_NOT_BELOW]   = {.fault = "$a < $k"},
    [OP_NOT_ABOVE]   = {.fault = "$a > $k"},
    [OP_NO_CASE]     = {.fault = "1"},
    [OP_ASSERT]      = {.fault = "!$a"},

    [OP_TO_REAL]       = {.value = "(double)$b"},
    [OP_TRUNC]         = {.value = "(Word)$b", .fault = "!FITS_WORD($b)"},
    [OP_ROUND]         = {.value = "rounded($b)", .fault = "!FITS_WORD($b)"},
    [OP_NEGATE_REAL]   = {.value = "-$b"},
    [OP_ABS_REAL]      = {.value = "__builtin_fabs($b)"},
    [OP_ADD_REAL]      = {.value = "$b + $c"},
    [OP_SUBTRACT_REAL] = {.value = "$b - $c"},
    [OP_MULTIPLY_REAL] = {.value = "$b * $c"},
    [OP_DIVIDE_REAL]   = {.value = "$b / $c", .fault = "$c == 0"},
    [OP_MINIMUM_REAL]  = {.value = "$c < $b ? $c : $b"},
    [OP_MAXIMUM_REAL]  = {.value = "$c > $b ? $c : $b"},
    [OP_EQUAL_REAL]    = {.value = "$b == $c"},
    [OP_UNEQUAL_REAL]  = {.value = "$b != $c"},
    [OP_LESS_REAL]     = {.value = "$b < $c"},
    [OP_AT_MOST_REAL]  = {.value = "$b <= $c"},
    [OP_SQRT]          = {.value = "__builtin_sqrt($b)", .fault = "$b < 0"},
    [OP_LN]            = {.value = "n->ln($b)", .fault = "$b <= 0"},
    [OP_EXP]           = {.value = "n->exp($b)"},
    [OP_SIN]           = {.value = "n->sin($b)"},
    [OP_COS]           = {.value = "n->cos($b)"},
    [OP_ARCTAN]        = {.value = "n->arctan($b)"},

    [OP_SUBSCRIPT] = {"t", "OUTSIDE($d, $b, $c)", "$d - $b"},
    [OP_SLICE]     = {.fault = "!slice_fits($0, $1, $2, $3)"},
    [OP_SAME_SIZE] = {.fault = "$a != $b"},
    [OP_OFFSET]    = {.value = "$b + $c * $k"},
    [OP_LITERAL]   = {.value = "n->literals + $k"},

    [OP_JUMP]            = {.value = "goto $j"},
    [OP_JUMP_EQUAL]      = {.value = "if ($a == $b) goto $j"},
    [OP_JUMP_UNEQUAL]    = {.value = "if ($a != $b) goto $j"},
    [OP_JUMP_LESS]       = {.value = "if ($a < $b) goto $j"},
    [OP_JUMP_AT_MOST]    = {.value = "if ($a <= $b) goto $j"},
    [OP_JUMP_EQUAL_K]    = {.value = "if ($a == $k) goto $j"},
    [OP_JUMP_UNEQUAL_K]  = {.value = "if ($a != $k) goto $j"},
    [OP_JUMP_LESS_K]     = {.value = "if ($a < $k) goto $j"},
    [OP_JUMP_AT_MOST_K]  = {.value = "if ($a <= $k) goto $j"},
    [OP_JUMP_GREATER_K]  = {.value = "if ($a > $k) goto $j"},
    [OP_JUMP_AT_LEAST_K] = {.value = "if ($a >= $k) goto $j"},
};
/* clang-format on */

static const Formula small_multiple = {"t", "SCALES_TOO_FAR($b, $k)", "$b * $k"};
static const Formula by_inverse[] = {{.value = "quotient($b, $k)"},
                                     {.value = "remainder_of($b, $k)"}};
static const Formula element_offset = {.fault = "OUTSIDE($d, $k, $e)"};

static const Formula *formula_of(const Instruction *is) {
    enum { LARGEST_SMALL_FACTOR = 65 };
    if (is->op == OP_MULTIPLY_K && is->k > 0 && is->k <= LARGEST_SMALL_FACTOR)
        return &small_multiple;
    if ((is->op == OP_DIVIDE_K || is->op == OP_MODULO_K) && is->k & (is->k - 1))
        return &by_inverse[is->op == OP_MODULO_K];
    return has_element(is) ? &element_offset : &formulas[is->op];
}

static bool is_on_reals(const Instruction *is) {
    return is->op >= OP_TO_REAL && is->op <= OP_ARCTAN;
}

/* If a race changes a real, the C compiler may load it again for the frame. The interpreter would
 * then find no fault and go on, so it gets all the registers. */
static void check(Line line, const char *fault) {
    emit_c(line.emitter, "if (RARELY(");
    emit_line(line, fault);
    emit_c(line.emitter, ")) ");
    if (line.foreseen)
        emit_c(line.emitter, "goto C%d; ", line.foreseen->c);
    else if (is_on_reals(line.is))
        then_interpret(line);
    else
        then_fault(line);
}

void translate_subscript(Line line) {
    if (line.emitter->hoisted && plan_of(line)->in_range)
        emit_line(line, "t = $d - $k; ");
    else
        check(line, element_offset.fault);
}

void translate_formula(Line line) {
    const Formula *formula = formula_of(line.is);
    bool checked_ahead = line.emitter->hoisted && plan_of(line)->course && formula->unchecked;
    if (formula->fault && !checked_ahead)
        check(line, formula->fault);
    if (!formula->value)
        return;
    emit_line(line, opcode_info[line.is->op].roles[0] == ROLE_OUT ? "$a = " : "");
    emit_line(line, checked_ahead ? formula->unchecked : formula->value);
    emit_c(line.emitter, ";");
}

void foresee_formula(Line line) {
    const Formula *formula = formula_of(line.is);
    if (formula->fault)
        check(line, formula->fault);
    if (!formula->value)
        return;
    emit_c(line.emitter, "Word v%d = ", line.index);
    emit_line(line, formula->value);
    emit_c(line.emitter, "; ");
}
