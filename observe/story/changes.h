/* Which variables a step changed: the globals, the monitors', and the process's own. */
#ifndef PEAL_STRESS_CHANGES_H
#define PEAL_STRESS_CHANGES_H

#include "runtime/stack.h"
#include "stress/array.h"

/* All zero is ready for use. */
typedef struct {
    ARRAY(Slot) before; /* the main frame, and then the innermost */
    Frame innermost;
    const Slot *told; /* what the step's own instruction writes */
} Changes;

/* Fails only if memory runs out. */
bool changes_before(Changes *changes, const Run *run, const Process *process);

/* Prints `lead` and "Count = 2, Full[1] = 0", or nothing. */
void changes_print(FILE *out, const Changes *changes, const Run *run, const Process *process,
                   const char *lead);
void changes_free(Changes *changes);

#endif
