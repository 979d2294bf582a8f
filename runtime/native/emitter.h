/* Printing C that names a routine's registers and labels. */
#ifndef PEAL_RUNTIME_NATIVE_EMITTER_H
#define PEAL_RUNTIME_NATIVE_EMITTER_H

#include "bytecode/liveness.h"
#include "runtime/native/forms.h"

/* Both are NULL for a temporary. */
typedef struct {
    const char *variable;
    const char *part; /* of a record or a descriptor, or else NULL */
} RegisterName;

/* Where each line of a file starts, from 1. */
typedef const char **LineStarts;

typedef struct {
    FILE *out;
    const PealProgram *program;
    const Program *bytecode;
    Variant variant;
    const Plan *plans;
    const LineStarts *lines; /* of each file */
    const Forms *forms;      /* of each routine, in this module */

    /* The function that is being printed. */
    const Routine *routine;
    Form form;
    int32_t from, to; /* its instructions */
    Liveness liveness;
    RegisterName *names; /* of the routine's registers */
    int32_t *locals;     /* the numbers of those that it has; the rest stay in the frame */
    int32_t local_count;
    const Instruction *hoisted; /* while the unchecked copy of a loop is printed: its last */
} Emitter;

/* The first fails if memory runs out. The second follows it in any case. */
bool emitter_begin_function(Emitter *emitter);
void emitter_end_function(Emitter *emitter);

/* Like fprintf, with %d for an int, %k for an int64_t, %s for a string and %l for an instruction's
 * label. And, for a slot: %r its register, which is a Word, a double or a Byte *; %w and %f that
 * register's bits as a Word and as a double; and %a(...) an assignment of a Word's bits to it. */
void emit_c(const Emitter *emitter, const char *format, ...);

/* A string literal that means exactly these bytes, whatever they are. */
void emit_string(FILE *out, const char *bytes, size_t length);

/* The first line of `text`, as a comment. */
void emit_quotation(const Emitter *emitter, const char *text);

void emit_function_name(const Emitter *emitter, const Routine *routine, Form form);

/* Declares the function's registers, as C locals. */
void emit_registers(const Emitter *emitter);

/* Whether a slot of any routine is a register that holds a real. */
bool is_real_register(const Program *bytecode, const Routine *routine, int32_t slot);

/* These store and load the registers that are needed before code[index]. A spill leaves out the one
 * in slot `except`. */
void emit_spill(const Emitter *emitter, int32_t index, int32_t except);
void emit_reload(const Emitter *emitter, int32_t index);

#endif
