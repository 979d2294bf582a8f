#include "runtime/core/selection.h"

#include "runtime/core/extent.h"

enum { FIRST_OPTIONS = 16 };

/* There is always room for one more, which the re-test rule may need. */
static bool make_room(Core *core, Process *process, const SelectInfo *select, Slot *frame,
                      int64_t options) {
    const Variable *variable = &core->run->bytecode->variables[select->extent];
    const Slot *descriptor = &frame[variable->slot];
    int64_t slots = (options + 1) * select->option_slots;
    if (descriptor[descriptor_count(0)].value < slots &&
        extent_grow(core, process, frame, variable,
                    options < FIRST_OPTIONS / 2 ? (int64_t)FIRST_OPTIONS * select->option_slots
                                                : 2 * slots) != OUTCOME_DONE)
        return false;
    selection_of(select, frame)->options = (char *)descriptor->reference;
    return true;
}

bool selection_begin(Core *core, Process *process, const SelectInfo *select, Slot *frame) {
    selection_open(selection_of(select, frame), &frame[select->record + SELECTION_SLOTS],
                   (size_t)select->option_slots * sizeof(Slot), core->run->sync.lobby,
                   select->in_order);
    return likely(select->extent == ABSENT) || make_room(core, process, select, frame, 0);
}

Option *selection_offer(Core *core, Process *process, const SelectInfo *select, Slot *frame,
                        int32_t alternative, void *object) {
    Selection *selection = selection_of(select, frame);
    const Alternative *row = &core->run->bytecode->alternatives[alternative];
    if (unlikely(select->extent != ABSENT) &&
        !make_room(core, process, select, frame, selection->option_count + 1))
        return NULL;
    Option *option = selection_add(selection, option_kind_for(row->kind), object, alternative);
    if (row->kind == ALTERNATIVE_SEND || row->kind == ALTERNATIVE_RECEIVE)
        option->shape =
            (ChannelShape){(uint32_t)row->type->high, (uint32_t)row->type->message->slots};
    return option;
}
