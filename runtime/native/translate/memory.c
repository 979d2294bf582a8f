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

static void load(Line line) {
    around_address(line,
                   is_shared_access(line.is) ? "%a(SHARED(*"
                   : must_load_once(line)    ? "%a(ONCE(*"
                                             : "%a((*",
                   "));");
    announce(line);
}

/* Whether only arithmetic and addressing lie between it and an update that native code makes. */
static bool leads_to_update(Line line) {
    const Instruction *next = line.is + 1;
    while (next->op < OP_CLEAR || next->op == OP_ADDRESS || next->op == OP_ADDRESS_AT)
        next++;
    return is_update(next) && !is_guarded(next) && line.emitter->variant == VARIANT_THREADS;
}

static void store(Line line) {
    announce(line);
    if (is_shared_access(line.is))
        around_address(line, leads_to_update(line) ? "SET_BEFORE_UPDATE(*" : "SET_SHARED(*",
                       ", %w);");
    else
        around_address(line, "*", " = %w;");
}

void translate_access(Line line) {
    if (has_element(line.is))
        translate_subscript(line);
    if (is_load(line.is))
        load(line);
    else if (is_store(line.is))
        store(line);
    else
        around_address(line, "%r = (Byte *)(", ");");
}

void foresee_load(Line line) {
    emit_c(line.emitter, "Word v%d = *", line.index);
    around_address(line, "", "; ");
}
