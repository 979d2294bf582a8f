/* What the next step of a process will touch, read off its instruction. */
#ifndef PEAL_STRESS_DECODE_H
#define PEAL_STRESS_DECODE_H

#include "runtime/run.h"

/* The variable of a shared read or write, a wait or a signal. NULL for any other instruction, and
 * for a subscript that is out of range. */
const Slot *decode_address(const Run *run, const Process *process);

/* The global or monitor variable that covers an address, or NULL. */
const Variable *decode_global(const Run *run, const void *address);

/* Whether the instruction can make a process give up a monitor, or wait for one. */
bool decode_moves_monitors(Opcode op);

static inline bool decode_is_write(Opcode op) {
    return op == OP_SET_SHARED || op == OP_SET_SHARED_AT;
}

/* The line and column at which a process goes on, or is blocked. */
const Site *decode_site(const Run *run, const Process *process);

#endif
