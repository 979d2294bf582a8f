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
    [OP_DIVIDE]      = {"$b / $c", "$c == 0 || ($c == -1 && $b == WORD_MIN)"},
    [OP_MODULO]      = {"$c == -1 ? 0 : $b % $c", "$c == 0"},
    [OP_DIVIDE_K]    = {"$b / $k"},
    [OP_MODULO_K]    = {"$b % $k"},
    [OP_EQUAL]       = {"$b == $c"},
    [OP_UNEQUAL]     = {"$b != $c"},
    [OP_LESS]        = {"$b < $c"},
    [OP_AT_MOST]     = {"$b <= $c"},
    [OP_AND]         = {"$b & $c"},
    [OP_OR]          = {"$b | $c"},
    [OP_XOR]         = {"$b ^ $c"},
    [OP_COMPLEMENT]  = {"~$b"},
    [OP_SHIFT_LEFT]  = {"(UWord)$b << ($c & 63)"},
    [OP_SHIFT_RIGHT] = {"(UWord)$b >> ($c & 63)"},
    [OP_ABS]         = {"$b < 0 ? -$b : $b", "$b == WORD_MIN"},
    [OP_MINIMUM]     = {"$c < $b ? $c : $b"},
    [OP_MAXIMUM]     = {"$c > $b ? $c : $b"},
    [OP_CLAMP]       = {"CLAMPED($b, $k)"},
    [OP_NOT]         = {"!$b"},
    [OP_ODD]         = {"$b & 1"},
    [OP_NOT_BELOW]   = {.fault = "$a < $k"},
    [OP_NOT_ABOVE]   = {.fault = "$a > $k"},
    [OP_NO_CASE]     = {.fault = "1"},
    [OP_ASSERT]      = {.fault = "!$a"},

    [OP_TO_REAL]       = {"(double)$b"},
    [OP_TRUNC]         = {"(Word)$b", "!FITS_WORD($b)"},
    [OP_ROUND]         = {"rounded($b)", "!FITS_WORD($b)"},
    [OP_NEGATE_REAL]   = {"-$b"},
    [OP_ABS_REAL]      = {"__builtin_fabs($b)"},
    [OP_ADD_REAL]      = {"$b + $c"},
    [OP_SUBTRACT_REAL] = {"$b - $c"},
    [OP_MULTIPLY_REAL] = {"$b * $c"},
    [OP_DIVIDE_REAL]   = {"$b / $c", "$c == 0"},
    [OP_MINIMUM_REAL]  = {"$c < $b ? $c : $b"},
    [OP_MAXIMUM_REAL]  = {"$c > $b ? $c : $b"},
    [OP_EQUAL_REAL]    = {"$b == $c"},
    [OP_UNEQUAL_REAL]  = {"$b != $c"},
    [OP_LESS_REAL]     = {"$b < $c"},
    [OP_AT_MOST_REAL]  = {"$b <= $c"},
    [OP_SQRT]          = {"__builtin_sqrt($b)", "$b < 0"},
    [OP_LN]            = {"n->ln($b)", "$b <= 0"},
    [OP_EXP]           = {"n->exp($b)"},
    [OP_SIN]           = {"n->sin($b)"},
    [OP_COS]           = {"n->cos($b)"},
    [OP_ARCTAN]        = {"n->arctan($b)"},

    [OP_SUBSCRIPT] = {"t", "OUTSIDE($d, $b, $c)", "$d - $b"},
    [OP_SLICE]     = {.fault = "!slice_fits($0, $1, $2, $3)"},
    [OP_SAME_SIZE] = {.fault = "$a != $b"},
    [OP_OFFSET]    = {"$b + $c * $k"},
    [OP_LITERAL]   = {"n->literals + $k"},

    [OP_JUMP]            = {"goto $j"},
    [OP_JUMP_EQUAL]      = {"if ($a == $b) goto $j"},
    [OP_JUMP_UNEQUAL]    = {"if ($a != $b) goto $j"},
    [OP_JUMP_LESS]       = {"if ($a < $b) goto $j"},
    [OP_JUMP_AT_MOST]    = {"if ($a <= $b) goto $j"},
    [OP_JUMP_EQUAL_K]    = {"if ($a == $k) goto $j"},
    [OP_JUMP_UNEQUAL_K]  = {"if ($a != $k) goto $j"},
    [OP_JUMP_LESS_K]     = {"if ($a < $k) goto $j"},
    [OP_JUMP_AT_MOST_K]  = {"if ($a <= $k) goto $j"},
    [OP_JUMP_GREATER_K]  = {"if ($a > $k) goto $j"},
    [OP_JUMP_AT_LEAST_K] = {"if ($a >= $k) goto $j"},
};
/* clang-format on */

static const Formula small_multiple = {"t", "SCALES_TOO_FAR($b, $k)", "$b * $k"};
static const Formula element_offset = {.fault = "OUTSIDE($d, $k, $e)"};

static const Formula *formula_of(const Instruction *is) {
    enum { LARGEST_SMALL_FACTOR = 65 };
    if (is->op == OP_MULTIPLY_K && is->k > 0 && is->k <= LARGEST_SMALL_FACTOR)
        return &small_multiple;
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
