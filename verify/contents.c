#include "verify/contents.h"

#include <string.h>

#include "runtime/core/selection.h"
#include "verify/reference.h"
#include "verify/values.h"

/* ---- Extents ---- */

static void save_bounds(Codec *codec, const Type *type, const Slot *descriptor) {
    for (int32_t i = 0; i < type_open_dimensions(type); i++) {
        code_integer(codec, descriptor[descriptor_low(i)].value);
        code_integer(codec, descriptor[descriptor_count(i)].value);
    }
}

static bool load_extent(Machine *machine, Codec *codec, Process *process, Slot *frame,
                        const Variable *variable) {
    Slot bounds[variable->length];
    for (Slot *pair = bounds; pair + 1 < bounds + variable->length; pair += 2) {
        pair[0].value = code_integer(codec, 0);
        pair[1].value = pair[0].value + (code_integer(codec, 0) - 1);
    }
    return extent_allocate(machine->run->cores, process, frame, variable, bounds) == OUTCOME_DONE;
}

static const void *referent(const StateField *field, Slot *frame) {
    if (field->kind == FIELD_OPTIONS)
        return selection_of(field->select, frame)->options;
    return field->kind == FIELD_REFERENCE ? frame[field->slot].reference : NULL;
}

/* One that holds a value on its way, or a select's options, outlasts its use, and matters only
 * while its frame refers to it. */
static bool extent_matters(const Extent *extent, const Layout *layout) {
    if (*extent->variable->name)
        return true;
    ARRAY_EACH (field, &layout->others)
        if (offset_in(extent->slots, referent(field, extent->frame)) <= extent->bytes)
            return true;
    return false;
}

static void code_extent(Machine *machine, Codec *codec, Process *process, LiveFrame live,
                        const Variable *variable) {
    const PealProgram *program = machine->run->program;
    Slot *frame = live.slots;
    Extent *extent = extent_of_variable(program, process, frame, variable);
    if (codec->loading)
        memset(&frame[variable->slot], 0, (size_t)variable->length * sizeof(Slot));
    if (!code_number(codec, extent && extent_matters(extent, live.layout)))
        return;
    if (!codec->loading)
        save_bounds(codec, variable->type, &frame[variable->slot]);
    else if (!machine_needs(machine, load_extent(machine, codec, process, frame, variable)))
        return;
    extent = extent_of_variable(program, process, frame, variable);
    code_elements(codec, variable->type, extent->slots, extent->bytes / sizeof(Slot));
    machine_needs(machine, ARRAY_PUSH(&machine->extents, extent));
}

/* They hold no references, and come first so that any frame may refer to them. */
static void code_extents(Machine *machine, Codec *codec) {
    const Member *member = machine->members.items;
    machine->extents.count = 0;
    for (size_t i = 0; i < machine->frames.count; i++) {
        LiveFrame frame = machine->frames.items[i];
        while (member->innermost < i)
            member++;
        ARRAY_EACH (variable, &frame.layout->extents)
            if (!machine_has_failed(machine))
                code_extent(machine, codec, member->process, frame, *variable);
    }
}

/* ---- Frames ---- */

/* Most of a search's time goes here, so numbers of one byte keep the codec's cursor in a register.
 */
static void load_integers(Codec *codec, Slot *frame, const int32_t *slot, const int32_t *end) {
    uint8_t *at = codec->at;
    for (; slot < end && likely(*at < 0x80); slot++)
        frame[*slot].value = unfolded(*at++);
    for (codec->at = at; slot < end; slot++)
        frame[*slot].value = code_integer(codec, 0);
}

static void save_integers(Codec *codec, const Slot *frame, const int32_t *slot,
                          const int32_t *end) {
    uint8_t *at = codec->at;
    if (likely(codec->end - at >= end - slot))
        for (; slot < end && likely(folded(frame[*slot].value) < 0x80); slot++)
            *at++ = (uint8_t)folded(frame[*slot].value);
    for (codec->at = at; slot < end; slot++)
        code_integer(codec, frame[*slot].value);
}

/* All that matters is whether a process has ended since. */
static void code_mark(const Sync *sync, Codec *codec, Slot *mark) {
    bool is_stale = code_number(codec, mark->value != sync->ended);
    if (codec->loading)
        mark->value = sync->ended - is_stale;
}

static void code_room(Codec *codec, const Alternative *row, Slot *room) {
    if (row->kind == ALTERNATIVE_SEND || row->kind == ALTERNATIVE_DELAY)
        code_value(codec, row->kind == ALTERNATIVE_SEND ? row->type->message : &type_integer, room);
    room += alternative_message_slots(row->kind, row->type);
    for (int32_t i = 0; i < row->counter_count; i++)
        code_value(codec, &type_integer, &room[i]);
}

/* Any extent that they need has been loaded, so no process is needed to make one. */
static void code_options(const Machine *machine, Codec *codec, size_t number,
                         const SelectInfo *select) {
    Slot *frame = machine->frames.items[number].slots;
    Selection *selection = selection_of(select, frame);
    Core *core = machine->run->cores;
    int32_t count =
        code_index(codec, codec->loading ? 0 : selection->option_count - selection->retests);
    if (codec->loading)
        selection_begin(core, NULL, select, frame);
    for (int32_t i = 0; i < count; i++) {
        Option *option = selection_option(selection, i);
        int32_t alternative = code_index(codec, codec->loading ? 0 : option->alternative);
        void *object =
            code_reference(machine, codec, codec->loading ? NULL : option->object, number);
        if (codec->loading)
            selection_offer(core, NULL, select, frame, alternative, object);
        code_room(codec, &machine->run->bytecode->alternatives[alternative], (Slot *)option->room);
    }
}

static void code_field(const Machine *machine, Codec *codec, size_t number,
                       const StateField *field) {
    Slot *slot = &machine->frames.items[number].slots[field->slot];
    if (field->kind == FIELD_REFERENCE)
        slot->reference = code_reference(machine, codec, slot->reference, number);
    else if (field->kind == FIELD_VALUE)
        code_value(codec, field->type, slot);
    else if (field->kind == FIELD_IDLE)
        code_idle(codec, slot, (size_t)field->length);
    else if (field->kind == FIELD_OPTIONS)
        code_options(machine, codec, number, field->select);
    else if (field->kind == FIELD_SCRATCH)
        code_bytes(codec, slot, (size_t)field->length);
    else if (field->kind == FIELD_OBJECT)
        field->of->code_object(codec, slot);
    else
        code_mark(&machine->run->sync, codec, slot);
}

static void code_frame(const Machine *machine, Codec *codec, size_t number, const Layout *layout) {
    Slot *frame = machine->frames.items[number].slots;
    const int32_t *integers = layout->integers.items;
    if (integers && codec->loading)
        load_integers(codec, frame, integers, integers + layout->integers.count);
    else if (integers)
        save_integers(codec, frame, integers, integers + layout->integers.count);
    for (size_t i = 0; i < layout->others.count; i++)
        code_field(machine, codec, number, &layout->others.items[i]);
}

void code_contents(Machine *machine, Codec *codec) {
    if (machine->run->program->has_extents && !machine_has_failed(machine))
        code_extents(machine, codec);
    for (size_t i = 0, count = machine_has_failed(machine) ? 0 : machine->frames.count; i < count;
         i++)
        code_frame(machine, codec, i, machine->frames.items[i].layout);
}
