/* Printing bytecode as C. */
#ifndef PEAL_RUNTIME_NATIVE_EMIT_H
#define PEAL_RUNTIME_NATIVE_EMIT_H

#include "bytecode/liveness.h"
#include "runtime/native/plan.h"

/* Prints a translation unit that defines the NativeModule `peal_module`. Fails if memory runs out,
 * or as soon as `*abandoned` is set. */
bool emit_module(FILE *out, const PealProgram *program, Variant variant,
                 const _Atomic bool *abandoned);

/* A string literal that means exactly these bytes, whatever they are. */
void emit_string(FILE *out, const char *bytes, size_t length);

/* The rest is between emit.c, which frames the routines, and translate.c. */

typedef struct {
    FILE *out;
    const PealProgram *program;
    const Program *bytecode;
    Variant variant;
    const Plan *plans;
    const Routine *routine;
    Liveness liveness;
    const char **names;         /* of the routine's registers; NULL for a temporary */
    const Instruction *hoisted; /* while the unchecked copy of a loop is printed: its last */
} Emitter;

/* Like fprintf, with %d for an int, %k for an int64_t, %s for a string and %l for an instruction's
 * label. And, for a slot: %r its register, %w that register as a Word, and %a an assignment of a
 * Word to it. */
void emit_c(const Emitter *emitter, const char *format, ...);

void emit_routine_name(const Emitter *emitter, const Routine *routine);

/* Stores the registers that are needed before code[index], but for the one in slot `except`. */
void emit_spill(const Emitter *emitter, int32_t index, int32_t except);

void translate_instruction(const Emitter *emitter, int32_t index);

/* Makes its check for the loop's `round`, and goes to the checked copy if that fails. */
void translate_hoisted_check(const Emitter *emitter, int32_t index);

#endif
