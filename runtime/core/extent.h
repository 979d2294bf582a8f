/* The memory of the arrays whose bounds are worked out at run time. Each process has a list of its
 * extents, the latest first, and so those of its innermost frame before all others. */
#ifndef PEAL_RUNTIME_CORE_EXTENT_H
#define PEAL_RUNTIME_CORE_EXTENT_H

#include "runtime/core/run.h"

#define LARGEST_EXTENT ((int64_t)1 << 31) /* in bytes, as for any other value */

typedef struct Extent {
    struct Extent *next;
    const Variable *variable;
    Slot *frame;  /* that holds the variable's descriptor */
    size_t bytes; /* of its elements, in whole slots */
    Slot slots[]; /* and a spare one, so that a reference just past the elements is still here */
} Extent;

/* Any other descriptor is a parameter of a routine or of an accept. */
bool variable_has_extent(const Program *bytecode, const Variable *variable);

/* The start of a walk by `next`. */
static inline Extent *extents_of(const PealProgram *program, const Process *process) {
    return program->has_extents ? *process_extents(program, process) : NULL;
}

/* These two are NULL if there is none. */
Extent *extent_holding(const PealProgram *program, const Process *process, const void *address);
Extent *extent_of_variable(const PealProgram *program, const Process *process, const Slot *frame,
                           const Variable *variable);

/* The bytes that an open array would fill, given the first and last subscript of each dimension.
 * Fails if one of them would have fewer than no elements, or if it is too large. */
Outcome extent_measure(const Type *type, const Slot *bounds, size_t *bytes);

/* ALLOCATE and RELEASE, for the process's innermost frame. None reads the process's pc or its
 * `frame`. To rebuild a process, allocate for its frames from the outermost in. */
Outcome extent_allocate(Core *core, Process *process, Slot *frame, const Variable *variable,
                        const Slot *bounds);
Outcome extent_allocate_for(Core *core, Process *process, const Instruction *allocate, Slot *frame);
void extents_release(Core *core, Process *process, const Slot *frame);

/* The same for a variable of one dimension, which keeps the elements that it had. */
Outcome extent_grow(Core *core, Process *process, Slot *frame, const Variable *variable,
                    int64_t count);

/* Gives a lodger, which has its stack by now, the extents that its frames made in the parent's
 * name. */
void extents_lend(const PealProgram *program, Process *parent, Process *lodger);

/* Those of all its frames. */
void extents_free(Core *core, Process *process);

#endif
