/* Whose variable a reference leads to. */
#ifndef PEAL_RUNTIME_CORE_OWNER_H
#define PEAL_RUNTIME_CORE_OWNER_H

#include "runtime/core/run.h"

/* Whether the address is in the process's record or stack. */
bool process_owns(const Process *process, const void *address);

/* For an address that `user` can reach. NULL if it came through very many entry calls. */
const Process *owner_nearby(const Process *user, const void *address);

/* The same, but it then walks all processes: none may be starting or ending, and no other walk
 * under way. */
const Process *owner_of(const Run *run, const Process *user, const void *address);

#endif
