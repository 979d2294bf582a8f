/* The instructions that go through the lock of sync/atomic.h, for both engines. */
#ifndef PEAL_RUNTIME_CORE_GUARD_H
#define PEAL_RUNTIME_CORE_GUARD_H

#include "runtime/core/run.h"
#include "sync/atomic.h"

/* Runs a cas, an exchange or a fetchadd with no lock. False if it would overflow. */
static inline bool update_variable(Opcode op, const Instruction *update, Slot *frame) {
    int64_t *variable = &frame[update->b].reference->value, operand = frame[update->c].value, old,
            sum;
    if (op == OP_CAS) {
        old = __atomic_compare_exchange_n(variable, &operand, frame[update->d].value, false,
                                          __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
    } else if (op == OP_EXCHANGE) {
        old = __atomic_exchange_n(variable, operand, __ATOMIC_SEQ_CST);
    } else {
        old = __atomic_load_n(variable, __ATOMIC_SEQ_CST);
        do
            if (__builtin_add_overflow(old, operand, &sum))
                return false;
        while (!__atomic_compare_exchange_n(variable, &old, sum, true, __ATOMIC_SEQ_CST,
                                            __ATOMIC_SEQ_CST));
    }
    frame[update->a].value = old;
    return true;
}

/* Runs any guarded instruction but a WRITE, or the start or the end of a statement. */
Outcome guard_perform(Core *core, Process *process, const Instruction *pc, Slot *frame);

#endif
