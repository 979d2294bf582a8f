#include "runtime/operations.h"

#include "sync/sleep.h"
#include "sync/snapshot.h"

#define FITS(Type, slots) _Static_assert(sizeof(Type) <= (slots) * sizeof(Slot), #Type " has room")
FITS(Hold, HOLD_SLOTS);
FITS(Event, EVENT_SLOTS);
FITS(Sleep, TIMER_SLOTS);
FITS(TimedCall, TIMER_SLOTS);
FITS(Selection, SELECTION_SLOTS);
FITS(Offer, OFFER_SLOTS);

/* The choice of a select whose guards are all closed. */
enum { CHOICE_ELSE = -3 };

Outcome operation_qwait(Core *core, Process *process, const Instruction *qwait, const Slot *frame) {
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

Outcome operation_qsignal(Core *core, Process *process, const Instruction *qsignal,
                          const Slot *frame, bool all) {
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
bool operation_awaits_alike(const Waiter *failed, const Waiter *other) {
    const Instruction *again = process_of(failed)->pc - 1, *at = process_of(other)->pc - 1;
    return at == again || at == again - again->k;
}

Outcome operation_save(Core *core, Process *process, const Instruction *save, const Slot *frame) {
    int32_t first = save->c - core->run->bytecode->monitors[save->b].first_slot;
    int32_t count = save->e;
    if (save->d != ABSENT) {
        if (subscript_offset(save, frame) >= (uint64_t)save->e)
            return FAULT_SUBSCRIPT;
        first += (int32_t)subscript_offset(save, frame);
        count = 1;
    }
    const Monitor *monitor = &core->sync.sync->monitors[save->b];
    return snapshot_save(&core->sync, &process->waiter, monitor, first, count) ? OUTCOME_DONE
                                                                               : FAULT_MEMORY;
}

/* Returns the time of the soonest open delay. */
static int64_t open_alternatives(const Program *bytecode, const SelectInfo *select, Slot *frame) {
    Selection *selection = selection_of(select, frame);
    int64_t soonest = 0;
    selection->offer_count = 0;
    selection->on_timeout = selection->on_terminate = NO_ALTERNATIVE;
    for (int32_t i = 0; i < select->alternative_count; i++) {
        int32_t number = select->first_alternative + i;
        const Alternative *alternative = &bytecode->alternatives[number];
        if (alternative->guard != ABSENT && !frame[alternative->guard].value)
            continue;
        if (likely(alternative->kind == ALTERNATIVE_ACCEPT)) {
            Offer *offer = &selection->offers[selection->offer_count++];
            offer->entry = alternative->entry;
            offer->alternative = number;
        } else if (alternative->kind == ALTERNATIVE_TERMINATE) {
            selection->on_terminate = number;
        } else if (selection->on_timeout == NO_ALTERNATIVE ||
                   frame[alternative->delay].value < soonest) {
            selection->on_timeout = number;
            soonest = frame[alternative->delay].value;
        }
    }
    return soonest;
}

Outcome operation_select(Core *core, Process *process, const Instruction *instruction,
                         Slot *frame) {
    const Program *bytecode = core->run->bytecode;
    const SelectInfo *select = &bytecode->selects[instruction->b];
    Selection *selection = selection_of(select, frame);
    int64_t milliseconds = open_alternatives(bytecode, select, frame);
    if (selection->offer_count == 0 && selection->on_timeout == NO_ALTERNATIVE &&
        selection->on_terminate == NO_ALTERNATIVE) {
        selection->timed = false;
        selection->choice = CHOICE_ELSE;
        return select->else_target == ABSENT ? FAULT_NO_GUARD : OUTCOME_DONE;
    }
    selection->synchroniser = &core->sync.sync->synchronisers[select->synchroniser];
    selection->retests = select->mark != ABSENT;
    return (Outcome)select_wait(&core->sync, &process->waiter, selection, milliseconds,
                                selection->retests ? frame[select->mark].value : 0);
}

int32_t operation_dispatch(const Program *bytecode, const Instruction *dispatch, Slot *frame) {
    const SelectInfo *select = &bytecode->selects[dispatch->b];
    int32_t choice = select_choice(selection_of(select, frame));
    if (likely(choice >= 0))
        return bytecode->alternatives[choice].target;
    return choice == CHOICE_ELSE ? select->else_target : select->retest_target;
}
