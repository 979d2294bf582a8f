/* What the interpreter does otherwise within an atomic statement, or because of one. */
#ifndef PEAL_RUNTIME_INTERP_ATOMIC_H
#define PEAL_RUNTIME_INTERP_ATOMIC_H

#include "runtime/core/guard.h"

enum { ATOMIC_LAP_COST = 32 };

/* Whether a switch point within the statement is worth announcing. */
static inline bool is_part(const Run *run, const Instruction *pc) {
    Opcode op = run->program->bytecode->code[pc - run->bytecode->code].op;
    return op != OP_ATOMIC && op != OP_GIVE_WAY && op != OP_END;
}

/* The request to end all processes, unless it has to wait for a statement to end. */
static inline Outcome once_outwaited(Core *core, Process *process, Outcome request) {
    return core->run->options.seeded || atomics_outwait(&core->sync, &process->waiter)
               ? request
               : OUTCOME_RETRY;
}

/* At a point where it would be pre-empted. Returns whether it goes on. */
bool perform_overrun(Core *core, Process *process);

/* At a fault or a request. Returns whether that has been dealt with, and it goes on. */
bool perform_atomic_request(Core *core, Process *process, Outcome outcome);

#endif
