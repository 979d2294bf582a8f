#include "runtime/interp/perform.h"

#include "sync/snapshot.h"

/* The choice of a select whose guards are all closed. */
enum { CHOICE_ELSE = -3 };

Outcome perform_qwait(Core *core, Process *process, const Instruction *qwait, const Slot *frame) {
    Sync *sync = core->sync.sync;
    Condition *condition = condition_of(sync, qwait, frame);
    int64_t priority = qwait->a == ABSENT ? DEFAULT_WAIT_PRIORITY : frame[qwait->a].value;
    if (!condition)
        return FAULT_SUBSCRIPT;
    if (priority < 0)
        return FAULT_WAIT_PRIORITY;
    return (Outcome)condition_wait(&core->sync, &process->waiter, &sync->monitors[qwait->b],
                                   condition, priority);
}

Outcome perform_qsignal(Core *core, Process *process, const Instruction *qsignal, const Slot *frame,
                        bool all) {
    Sync *sync = core->sync.sync;
    Condition *condition = condition_of(sync, qsignal, frame);
    if (!condition)
        return FAULT_SUBSCRIPT;
    while (condition->queue.length > 0) {
        SyncResult result =
            condition_signal(&core->sync, &process->waiter, &sync->monitors[qsignal->b], condition);
        if (!all)
            return (Outcome)result;
    }
    return OUTCOME_DONE;
}

/* The other waits at the same AWAIT_AGAIN, or still at the AWAIT that comes before its test. */
bool awaits_alike(const Waiter *failed, const Waiter *other) {
    const Instruction *again = process_of(failed)->pc - 1, *at = process_of(other)->pc - 1;
    return at == again || at == again - again->k;
}

Outcome perform_save(Core *core, Process *process, const Instruction *save, const Slot *frame) {
    const Monitor *monitor = &core->sync.sync->monitors[save->b];
    bool saved = snapshot_save(&core->sync, &process->waiter, monitor, frame[save->a].bytes,
                               (size_t)save->k);
    return saved ? OUTCOME_DONE : FAULT_MEMORY;
}

Outcome perform_select(Core *core, Process *process, const Instruction *instruction, Slot *frame) {
    const Program *bytecode = core->run->bytecode;
    const SelectInfo *select = &bytecode->selects[instruction->b];
    Selection *selection = selection_of(select, frame);
    int64_t milliseconds = open_alternatives(core->run, select, frame);
    if (selection->offer_count == 0 && selection->on_timeout == NO_ALTERNATIVE &&
        selection->on_terminate == NO_ALTERNATIVE) {
        selection->timed = false;
        selection->choice = CHOICE_ELSE;
        return select->else_target == ABSENT ? FAULT_NO_GUARD : OUTCOME_DONE;
    }
    return (Outcome)select_wait(&core->sync, &process->waiter, selection, milliseconds,
                                selection->retests ? frame[select->mark].value : 0);
}

int32_t perform_dispatch(const Program *bytecode, const Instruction *dispatch, Slot *frame) {
    const SelectInfo *select = &bytecode->selects[dispatch->b];
    int32_t choice = select_choice(selection_of(select, frame));
    if (likely(choice >= 0))
        return bytecode->alternatives[choice].target;
    return choice == CHOICE_ELSE ? select->else_target : select->retest_target;
}
