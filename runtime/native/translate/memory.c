/* Loads, stores and references. */
#include "runtime/native/translate/line.h"

static bool moves_byte(const Instruction *is) {
    return is->op == OP_GET_BYTE || is->op == OP_SET_BYTE || is_shared_byte_access(is);
}

void print_address(Line line) {
    const Instruction *is = line.is;
    emit_c(line.emitter, moves_byte(is) || is->op == OP_BYTE_AT ? "(Byte *)(" : "(");
    emit_line(line, is->b == BASE_FRAME ? "f" : is->b == BASE_GLOBAL ? "g" : "(Word *)$b");
    emit_c(line.emitter,
           is->op == OP_BYTE_AT ? " + %d) + t"
           : !has_element(is)   ? " + %d)"
           : is->stride > 1     ? " + (%d + t * %d))"
                                : " + (%d + t))",
           is->c, is->stride);
}

void around_address(Line line, const char *before, const char *after) {
    emit_c(line.emitter, before, line.is->a);
    print_address(line);
    emit_c(line.emitter, after, line.is->a);
}

static void announce(Line line) {
    if (line.emitter->variant != VARIANT_ANNOUNCING || !is_shared_access(line.is))
        return;
    emit_c(line.emitter, " n->announce(n, %d, ", line.index);
    around_address(line, "", "); ");
}

/* No real is a subscript or a length. */
static bool must_load_once(Line line) {
    const Emitter *emitter = line.emitter;
    return emitter->program->language.race_free &&
           !is_real_register(emitter->bytecode, emitter->routine, line.is->a);
}

static bool omits_fences(const Emitter *emitter) {
    const bool *uses = emitter->bytecode->uses;
    return emitter->variant == VARIANT_THREADS &&
           (uses[OP_SET_SHARED] || uses[OP_SET_SHARED_AT] || uses[OP_SET_SHARED_BYTE]);
}

/* It gets past only by a locked instruction, which checks whatever it loaded before. */
static bool is_a_fence(const Instruction *is) {
    return (is_update(is) || is->op == OP_WAIT || is->op == OP_SIGNAL || is->op == OP_ENTER) &&
           !is_guarded(is);
}

void order_before(Line line) {
    bool orders_itself = is_a_fence(line.is) || (is_shared_access(line.is) && !is_guarded(line.is));
    if (omits_fences(line.emitter) && plan_of(line)->native && is_switch_point(line.is) &&
        !orders_itself)
        emit_c(line.emitter, "FENCE(); ");
}

void order_after(Line line) {
    if (omits_fences(line.emitter) && is_a_fence(line.is))
        emit_c(line.emitter, " n->unfenced = 0;");
}

static bool is_ordered_ahead(Line line) {
    return line.emitter->hoisted && plan_of(line)->ordered_ahead;
}

static void order_shared_access(Line line) {
    if (!omits_fences(line.emitter) || is_ordered_ahead(line))
        return;
    if (is_load(line.is)) {
        emit_c(line.emitter, "FENCE(); ");
    } else if (plan_of(line)->claims) {
        emit_c(line.emitter, "if (RARELY(!CLAIMS_TO_STORE(%d, ",
               line.emitter->bytecode->sites[line.index].kin);
        around_address(line, "", "))) ");
        then_interpret(line);
    }
}

/* Nobody else can be writing what has been claimed, so the C compiler may treat it as it likes. */
static void load(Line line) {
    bool is_claimed = is_ordered_ahead(line) && plan_of(line)->claims;
    around_address(line,
                   is_shared_access(line.is) && !is_claimed ? "%a(SHARED(*"
                   : must_load_once(line)                   ? "%a(ONCE(*"
                                                            : "%a((*",
                   "));");
    announce(line);
}

static void store(Line line) {
    announce(line);
    if (is_shared_access(line.is))
        around_address(line,
                       !omits_fences(line.emitter) ? "SET_FENCED(*"
                       : is_ordered_ahead(line)    ? "SET_IN_ORDER(*"
                                                   : "SET_SHARED(*",
                       ", %w);");
    else
        around_address(line, "*", " = %w;");
}

void translate_access(Line line) {
    if (has_element(line.is))
        translate_subscript(line);
    if (is_shared_access(line.is))
        order_shared_access(line);
    if (is_load(line.is))
        load(line);
    else if (is_store(line.is))
        store(line);
    else
        around_address(line, "%r = (Byte *)(", ");");
}

/* Leaves the offset of an element in t. The only load that is foreseen is of a descriptor. */
void foresee_access(Line line) {
    if (has_element(line.is))
        foresee_formula(line);
    if (!plan_of(line)->course)
        return;
    emit_c(line.emitter, is_load(line.is) ? "Word v%d = *" : "Word v%d = (Word)", line.index);
    around_address(line, "", "; ");
}
