/* Whose variable a reference leads to. */
#ifndef PEAL_RUNTIME_CORE_OWNER_H
#define PEAL_RUNTIME_CORE_OWNER_H

#include "runtime/core/extent.h"
#include "runtime/core/part.h"
#include "runtime/core/stack.h"

/* Whether the address is in the process's record, stack or extents. */
bool process_owns(const Run *run, const Process *process, const void *address);

/* For an address that `user` can reach. NULL for a literal, or if it came through very many entry
 * calls. */
const Process *owner_nearby(const Run *run, const Process *user, const void *address);

/* The same, but it then walks all processes: none may be starting or ending, and no other walk
 * under way. */
const Process *owner_of(const Run *run, const Process *user, const void *address);

/* The global that covers an address, or NULL. */
static inline const Variable *global_at(const Run *run, const void *address) {
    return frame_variable_at(run->bytecode, frame_of_globals(run), address);
}

/* Whatever does not apply is NULL. */
typedef struct {
    const Process *owner;
    Frame frame; /* that it is in, or whose extent it is in */
    const Extent *extent;
    const Variable *variable;
    const Scratch *scratch; /* that is in scope */
    Part whole; /* the variable's value. Only `start` is set for scratch, or for a reference */
} Location;

/* Where an address is in its owner, which may be NULL, and is not running. */
Location locate(const Run *run, const Process *owner, const void *address);

/* The same if a variable of the main frame covers it, and safe while workers run. Its frame has
 * only `slots` and `routine`. */
Location locate_global(const Run *run, const void *address);

/* Tries that, and then the owner nearby. */
Location locate_nearby(const Run *run, const Process *user, const void *address);

/* The variable or condition of a monitor that covers an address which `user` can reach, or NULL. */
const Field *member_at(const Run *run, const Process *user, const void *address);

/* The name of a global, or of a variable of a global monitor, that covers the address; or else "".
 */
const char *global_name_at(const Run *run, const void *address);

/* The type of the scalar at an address that `user` can reach, or integer if that is not known. */
const Type *scalar_type_at(const Run *run, const Process *user, const void *address);

#endif
