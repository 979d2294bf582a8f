#include "runtime/interp/perform.h"

#include <string.h>

#include "runtime/core/owner.h"
#include "sync/snapshot.h"

Outcome perform_qwait(Core *core, Process *process, const Instruction *qwait, Slot *frame) {
    Condition *condition = part_of(core->run, qwait, frame);
    int64_t priority = qwait->a == ABSENT ? DEFAULT_WAIT_PRIORITY : frame[qwait->a].value;
    if (!condition)
        return FAULT_SUBSCRIPT;
    if (priority < 0)
        return FAULT_WAIT_PRIORITY;
    return (Outcome)condition_wait(&core->sync, &process->waiter, condition, priority);
}

Outcome perform_qsignal(Core *core, Process *process, const Instruction *qsignal, Slot *frame,
                        bool all) {
    Condition *condition = part_of(core->run, qsignal, frame);
    if (!condition)
        return FAULT_SUBSCRIPT;
    while (condition->length > 0) {
        SyncResult result = condition_signal(&core->sync, &process->waiter, condition);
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

Outcome perform_save(Core *core, Process *process, const Instruction *save, Slot *frame) {
    const void *part = part_of(core->run, save, frame);
    if (!part)
        return FAULT_SUBSCRIPT;
    return snapshot_save(&core->sync, &process->waiter, part,
                         save->a ? (size_t)save->a * sizeof(Slot) : 1)
               ? OUTCOME_DONE
               : FAULT_MEMORY;
}

/* Instances that end */

typedef struct {
    const Run *run;
    const Process *process;
    const Slot *frame;
    int32_t frame_slots;
} Going;

static bool is_in_frame(const void *about, const void *variables) {
    const Going *going = about;
    const Extent *extent = extent_holding(going->run->program, going->process, variables);
    return extent ? extent->frame == going->frame
                  : INDEX_IN(going->frame, going->frame_slots, variables) >= 0;
}

/* A server's ancestors outlast it, but its callers need not. */
static bool is_lent_by_caller(const void *about, const void *variables) {
    const Going *going = about;
    for (const Waiter *own = &going->process->waiter; own;
         own = own->team ? own->team->parent : NULL)
        if (process_owns(going->run, process_of(own), variables))
            return false;
    return true;
}

void perform_forget_going(Core *core, Process *process, const Instruction *forget,
                          const Slot *frame) {
    const Program *bytecode = core->run->bytecode;
    Going going = {core->run, process, frame,
                   bytecode->routines[site_of(bytecode, forget)->routine].frame_slots};
    snapshot_forget_going(&core->sync, &process->waiter,
                          forget->e ? is_lent_by_caller : is_in_frame, &going);
}

/* Select */

Outcome perform_offer(Core *core, Process *process, const Instruction *offer, Slot *frame) {
    const Program *bytecode = core->run->bytecode;
    const Alternative *row = &bytecode->alternatives[offer->d];
    Option *option = selection_offer(core, process, &bytecode->selects[offer->b], frame, offer->d,
                                     offer->a == ABSENT ? NULL : frame[offer->a].reference);
    if (!option)
        return FAULT_MEMORY;
    const int32_t *registers = list_members(bytecode, offer->c);
    int32_t message_slots = alternative_message_slots(row->kind, row->type);
    if (row->kind == ALTERNATIVE_SEND && !type_is_scalar(row->type->message))
        memcpy(option->room, frame[*registers++].reference, (size_t)message_slots * sizeof(Slot));
    else if (row->kind == ALTERNATIVE_SEND || row->kind == ALTERNATIVE_DELAY)
        option->room[0] = frame[*registers++].value;
    for (int32_t i = 0; i < row->counter_count; i++)
        option->room[message_slots + i] = frame[registers[i]].value;
    return OUTCOME_DONE;
}

/* What would fault at the DISPATCH does so here, if it is known by now. */
Outcome perform_select(Core *core, Process *process, const Instruction *instruction, Slot *frame) {
    const SelectInfo *select = &core->run->bytecode->selects[instruction->b];
    Selection *selection = selection_complete(core->run, select, frame);
    Outcome outcome = (Outcome)select_wait(&core->sync, &process->waiter, selection,
                                           selection->retests ? frame[select->mark].value : 0);
    return outcome == OUTCOME_DONE && !selection->choice && select->else_target == ABSENT
               ? FAULT_NO_GUARD
               : outcome;
}

void perform_chosen(const Program *bytecode, const Instruction *chosen, Slot *frame) {
    const Option *choice = selection_of(&bytecode->selects[chosen->b], frame)->choice;
    const Alternative *row = &bytecode->alternatives[choice->alternative];
    const int32_t *registers = list_members(bytecode, chosen->c);
    int32_t message_slots = alternative_message_slots(row->kind, row->type);
    if (chosen->a != ABSENT)
        memcpy(frame[chosen->a].reference, choice->room, (size_t)message_slots * sizeof(Slot));
    else if (row->kind == ALTERNATIVE_RECEIVE)
        frame[*registers++].value = choice->room[0];
    for (int32_t i = 0; i < row->counter_count; i++)
        frame[registers[i]].value = choice->room[message_slots + i];
}
