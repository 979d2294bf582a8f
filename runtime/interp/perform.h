/* The instructions that take more than a line to hand to core/ or sync/. */
#ifndef PEAL_RUNTIME_INTERP_PERFORM_H
#define PEAL_RUNTIME_INTERP_PERFORM_H

#include "runtime/core/operands.h"
#include "runtime/core/selection.h"
#include "sync/condition.h"

Outcome perform_qwait(Core *core, Process *process, const Instruction *qwait, Slot *frame);
Outcome perform_qsignal(Core *core, Process *process, const Instruction *qsignal, Slot *frame,
                        bool all);
AwaitsAlike awaits_alike;
Outcome perform_save(Core *core, Process *process, const Instruction *save, Slot *frame);
void perform_forget_going(Core *core, Process *process, const Instruction *forget,
                          const Slot *frame);
Outcome perform_offer(Core *core, Process *process, const Instruction *offer, Slot *frame);
Outcome perform_select(Core *core, Process *process, const Instruction *instruction, Slot *frame);

/* Sets where the code of the alternative that was chosen starts, unless that is a fault. */
static inline Outcome perform_dispatch(const Program *bytecode, const SelectInfo *select,
                                       Slot *frame, int32_t *target) {
    Selection *selection = selection_of(select, frame);
    const Option *choice = select_choice(selection);
    *target = !choice                         ? select->else_target
              : choice->alternative == ABSENT ? select->retest_target
                                              : bytecode->alternatives[choice->alternative].target;
    return unlikely(selection->is_refused) ? FAULT_CLOSED
           : *target == ABSENT             ? FAULT_NO_GUARD
                                           : OUTCOME_DONE;
}

void perform_chosen(const Program *bytecode, const Instruction *chosen, Slot *frame);

/* One less than the priority of an entry call. */
static inline unsigned level_of_call(const Instruction *call, const Slot *frame) {
    return call->a == ABSENT ? 0 : (unsigned)(frame[call->a].value - 1) % MAX_CALL_PRIORITY;
}

static inline void perform_accept(const Program *bytecode, const Process *server,
                                  const Instruction *accept, Slot *frame) {
    const Process *caller = process_of(server->waiter.serving);
    const int32_t *actuals = list_members(bytecode, caller->pc[-1].d);
    const int32_t *formals = list_members(bytecode, accept->c);
    for (int32_t i = 0; i < list_length(bytecode, accept->c); i++)
        frame[formals[i]] = caller->frame[actuals[i]];
}

#endif
