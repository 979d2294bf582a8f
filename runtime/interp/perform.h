/* The instructions that take more than a line to hand to core/ or sync/. */
#ifndef PEAL_RUNTIME_INTERP_PERFORM_H
#define PEAL_RUNTIME_INTERP_PERFORM_H

#include "runtime/core/operands.h"

/* That a call borrows is a guess. Where it is right, acting on it soon ends the queue, and where it
 * is wrong it is dear. So a worker acts on a run of them only once in so many monitor entries. */
static inline bool trusts_borrower(Core *core) {
    enum { ENTRIES_PER_GRANT = 1 << 18, TIMES_PER_GRANT = 1 << 12 };
    bool trusts =
        core->borrowings / TIMES_PER_GRANT <= core->sync.monitor_entries / ENTRIES_PER_GRANT;
    core->borrowings += trusts;
    return trusts;
}

Outcome perform_qwait(Core *core, Process *process, const Instruction *qwait, const Slot *frame);
Outcome perform_qsignal(Core *core, Process *process, const Instruction *qsignal, const Slot *frame,
                        bool all);
AwaitsAlike awaits_alike;
Outcome perform_save(Core *core, Process *process, const Instruction *save, const Slot *frame);
Outcome perform_select(Core *core, Process *process, const Instruction *instruction, Slot *frame);

/* Where the code of the alternative that was chosen starts. */
int32_t perform_dispatch(const Program *bytecode, const Instruction *dispatch, Slot *frame);

static inline void perform_receive(const Program *bytecode, const Process *server,
                                   const Instruction *receive, Slot *frame) {
    const Process *caller = process_of(server->waiter.serving);
    const int32_t *actuals = list_members(bytecode, caller->pc[-1].c);
    const int32_t *formals = list_members(bytecode, receive->c);
    for (int32_t i = 0; i < list_length(bytecode, receive->c); i++)
        frame[formals[i]] = caller->frame[actuals[i]];
}

#endif
