/* The options of a select, in its process's frame. */
#ifndef PEAL_RUNTIME_CORE_SELECTION_H
#define PEAL_RUNTIME_CORE_SELECTION_H

#include "runtime/core/run.h"
#include "sync/select.h"

static inline Selection *selection_of(const SelectInfo *select, Slot *frame) {
    return (Selection *)&frame[select->record];
}

static inline OptionKind option_kind_for(AlternativeKind kind) {
    static const OptionKind kinds[] = {[ALTERNATIVE_ACCEPT] = OPTION_ACCEPT,
                                       [ALTERNATIVE_SEND] = OPTION_SEND,
                                       [ALTERNATIVE_RECEIVE] = OPTION_RECEIVE,
                                       [ALTERNATIVE_DELAY] = OPTION_DELAY,
                                       [ALTERNATIVE_TERMINATE] = OPTION_TERMINATE};
    return kinds[kind];
}

static inline void selection_tabulate(const Run *run, const SelectInfo *select, Slot *frame) {
    Selection *selection = selection_of(select, frame);
    selection_open(selection, &frame[select->record + SELECTION_SLOTS],
                   (size_t)select->option_slots * sizeof(Slot),
                   (Synchroniser *)&run->globals[select->synchroniser], select->in_order);
    for (int32_t i = select->first_alternative;
         i < select->first_alternative + select->alternative_count; i++) {
        const Alternative *alternative = &run->bytecode->alternatives[i];
        if (alternative->guard != ABSENT && !frame[alternative->guard].value)
            continue;
        if (likely(alternative->kind == ALTERNATIVE_ACCEPT))
            selection_add(selection, OPTION_ACCEPT, &run->globals[alternative->entry], i);
        else if (alternative->kind == ALTERNATIVE_DELAY)
            selection_add(selection, OPTION_DELAY, NULL, i)->room[0] =
                frame[alternative->delay].value;
        else
            selection_add(selection, OPTION_TERMINATE, NULL, i);
    }
}

/* For a process that is at the SELECT: gives it all its options. This may be done again. */
static inline Selection *selection_complete(const Run *run, const SelectInfo *select, Slot *frame) {
    Selection *selection = selection_of(select, frame);
    if (!select_gathers(select))
        selection_tabulate(run, select, frame);
    if (select->mark != ABSENT && !selection->retests)
        selection_add_retest(selection, ABSENT);
    return selection;
}

/* For one that gathers. These fail only if memory runs out. The caller fills the option's room. */
bool selection_begin(Core *core, Process *process, const SelectInfo *select, Slot *frame);
Option *selection_offer(Core *core, Process *process, const SelectInfo *select, Slot *frame,
                        int32_t alternative, void *object);

#endif
