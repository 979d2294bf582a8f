/* The instructions that take more than a line to hand to sync/. */
#ifndef PEAL_RUNTIME_OPERATIONS_H
#define PEAL_RUNTIME_OPERATIONS_H

#include "runtime/run.h"
#include "sync/condition.h"
#include "sync/synchroniser.h"

/* How far the subscript in R[d] is from the first. It is in range if this is below e. */
static inline uint64_t subscript_offset(const Instruction *instruction, const Slot *frame) {
    return (uint64_t)frame[instruction->d].value - (uint64_t)instruction->k;
}

/* NULL if the subscript is out of range. */
static inline Condition *condition_of(const Sync *sync, const Instruction *instruction,
                                      const Slot *frame) {
    if (instruction->d == ABSENT)
        return &sync->conditions[instruction->c];
    uint64_t offset = subscript_offset(instruction, frame);
    return offset < (uint64_t)instruction->e ? &sync->conditions[instruction->c] + offset : NULL;
}

static inline Selection *selection_of(const SelectInfo *select, Slot *frame) {
    return (Selection *)&frame[select->record];
}

/* That a call borrows is a guess. Where it is right, acting on it soon ends the queue, and where it
 * is wrong it is dear. So a worker acts on a run of them only once in so many monitor entries. */
static inline bool operation_trusts_borrower(Core *core) {
    enum { ENTRIES_PER_GRANT = 1 << 18, TIMES_PER_GRANT = 1 << 12 };
    bool trusts =
        core->borrowings / TIMES_PER_GRANT <= core->sync.monitor_entries / ENTRIES_PER_GRANT;
    core->borrowings += trusts;
    return trusts;
}

Outcome operation_qwait(Core *core, Process *process, const Instruction *qwait, const Slot *frame);
Outcome operation_qsignal(Core *core, Process *process, const Instruction *qsignal,
                          const Slot *frame, bool all);
AwaitsAlike operation_awaits_alike;
Outcome operation_save(Core *core, Process *process, const Instruction *save, const Slot *frame);
Outcome operation_select(Core *core, Process *process, const Instruction *instruction, Slot *frame);

/* Where the code of the alternative that was chosen starts. */
int32_t operation_dispatch(const Program *bytecode, const Instruction *dispatch, Slot *frame);

static inline void operation_receive(const Program *bytecode, const Process *server,
                                     const Instruction *receive, Slot *frame) {
    const Process *caller = process_of(server->waiter.serving);
    const int32_t *actuals = list_members(bytecode, caller->pc[-1].c);
    const int32_t *formals = list_members(bytecode, receive->c);
    for (int32_t i = 0; i < list_length(bytecode, receive->c); i++)
        frame[formals[i]] = caller->frame[actuals[i]];
}

#endif
