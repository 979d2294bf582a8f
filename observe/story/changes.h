/* Which variables a step changed: the globals, the monitors', and the process's own. */
#ifndef PEAL_OBSERVE_STORY_CHANGES_H
#define PEAL_OBSERVE_STORY_CHANGES_H

#include "base/array.h"
#include "runtime/core/stack.h"

/* All zero is ready for use. */
typedef struct {
    ARRAY(struct Copy) copies; /* of the innermost frame, the main one, and the innermost extents */
    ARRAY(Slot) before;        /* what they hold */
    Frame innermost;
} Changes;

/* Fails only if memory runs out. */
bool changes_before(Changes *changes, const Run *run, const Process *process);

/* Leaves out a scalar that is told otherwise, and is about to get this value. */
void changes_expect(Changes *changes, const Run *run, const Process *process, const void *scalar,
                    int64_t value);

/* Prints `lead` and "Count = 2, Table[1].Name = 'abc'", or nothing. */
void changes_print(FILE *out, const Changes *changes, const Run *run, const Process *process,
                   const char *lead);
void changes_free(Changes *changes);

#endif
