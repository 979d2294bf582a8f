#include "runtime/core/guard.h"

#include "runtime/core/operands.h"
#include "sync/semaphore.h"

/* A store releases and a load acquires, so a reader that sees a value sees the sequence move. */
static int64_t load(const void *variable, bool is_byte) {
    return is_byte ? __atomic_load_n((const unsigned char *)variable, __ATOMIC_SEQ_CST)
                   : __atomic_load_n((const int64_t *)variable, __ATOMIC_SEQ_CST);
}

static void store(void *variable, bool is_byte, int64_t value) {
    if (is_byte)
        __atomic_store_n((unsigned char *)variable, (unsigned char)value, __ATOMIC_RELEASE);
    else
        __atomic_store_n((int64_t *)variable, value, __ATOMIC_RELEASE);
}

/* One that has met a writer takes the lock, so that writers cannot keep it out. */
static Outcome get(SyncContext *context, Waiter *self, const Instruction *at, void *variable,
                   Slot *target) {
    Atomics *atomics = context->sync->atomics;
    bool is_byte = is_shared_byte_access(at);
    if (is_test(at) && !vigils_note_read(context, &atomics->vigils, self, variable))
        return FAULT_MEMORY;
    uint64_t sequence = atomics->sequence;
    DELICATE();
    int64_t value = load(variable, is_byte);
    if (sequence % 2 || atomics->sequence != sequence) {
        if (!atomics_lock(context, self))
            return OUTCOME_RETRY;
        value = load(variable, is_byte);
        atomics_unlock(context);
    }
    target->value = value;
    return OUTCOME_DONE;
}

static Outcome operate(SyncContext *context, Waiter *self, const Instruction *at, void *variable,
                       Slot *frame) {
    if (at->op == OP_WAIT)
        return (Outcome)semaphore_wait(context, self, variable);
    if (at->op == OP_SIGNAL)
        return (Outcome)semaphore_signal(context, self, variable, at->e);
    if (is_update(at))
        return update_variable(at->op, at, frame) ? OUTCOME_DONE : FAULT_OVERFLOW;
    store(variable, is_shared_byte_access(at), frame[at->a].value);
    return OUTCOME_DONE;
}

static Outcome alter(SyncContext *context, Waiter *self, const Instruction *at, void *variable,
                     Slot *frame) {
    if (at->op == OP_WAIT ? !atomics_lock_to_wait(context) : !atomics_lock(context, self))
        return OUTCOME_RETRY;
    bool is_byte = is_shared_byte_access(at);
    int64_t before = load(variable, is_byte);
    Outcome outcome = operate(context, self, at, variable, frame);
    bool has_changed = outcome == OUTCOME_DONE && load(variable, is_byte) != before;
    if (has_changed || is_store(at))
        vigils_note_write(context, &context->sync->atomics->vigils, self, variable, has_changed);
    atomics_unlock(context);
    return outcome;
}

Outcome guard_perform(Core *core, Process *process, const Instruction *pc, Slot *frame) {
    const Run *run = core->run;
    const Instruction *at = run->program->bytecode->code + (pc - run->bytecode->code);
    SyncContext *context = &core->sync;
    Waiter *self = &process->waiter;
    switch (at->op) {
    case OP_ATOMIC:
    case OP_WHEN:
        return atomic_begin(context, self) ? OUTCOME_DONE : OUTCOME_RETRY;
    case OP_ATOMIC_END:
        atomic_end(context);
        return OUTCOME_DONE;
    case OP_GET_GUARDED:
    case OP_GET_GUARDED_BYTE:
        return get(context, self, at, place_of(run, at, frame), &frame[at->a]);
    case OP_SET_GUARDED:
    case OP_SET_GUARDED_BYTE:
        return alter(context, self, at, place_of(run, at, frame), frame);
    default:
        return alter(context, self, at, frame[is_update(at) ? at->b : at->a].reference, frame);
    }
}
