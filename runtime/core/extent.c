#include "runtime/core/extent.h"

#include <stdlib.h>
#include <string.h>

#include "runtime/core/operands.h"
#include "runtime/core/stack.h"

/* From here up, calloc leaves pages untouched until the program uses them. Below, it is slower than
 * malloc, which has a cache for each thread. */
enum { LARGE_BYTES = 64 << 10 };

static size_t room_for(size_t bytes) {
    return sizeof(Extent) + bytes + sizeof(Slot);
}

bool variable_has_extent(const Program *bytecode, const Variable *variable) {
    if (variable->kind != VARIABLE_DESCRIPTOR)
        return false;
    const Routine *routine = &bytecode->routines[variable->routine];
    return variable->scope.first <= routine->entry &&
           variable >= &bytecode->variables[routine->first_variable + routine->parameter_count];
}

Extent *extent_holding(const PealProgram *program, const Process *process, const void *address) {
    Extent *extent = extents_of(program, process);
    while (extent && (uintptr_t)address - (uintptr_t)extent->slots >= extent->bytes + sizeof(Slot))
        extent = extent->next;
    return extent;
}

Extent *extent_of_variable(const PealProgram *program, const Process *process, const Slot *frame,
                           const Variable *variable) {
    Extent *extent = extents_of(program, process);
    while (extent && (extent->frame != frame || extent->variable != variable))
        extent = extent->next;
    return extent;
}

Outcome extent_measure(const Type *type, const Slot *bounds, size_t *bytes) {
    int64_t first = bounds[0].value, last = bounds[1].value;
    if (is_less_than_empty(first, last))
        return FAULT_RANGE;
    size_t stride = (size_t)type->stride;
    if (type->element->kind == TYPE_OPEN_ARRAY) {
        Outcome outcome = extent_measure(type->element, bounds + 2, &stride);
        if (outcome != OUTCOME_DONE)
            return outcome;
    }
    if (last >= first && (uint64_t)last - (uint64_t)first >= LARGEST_EXTENT)
        return FAULT_MEMORY;
    *bytes = (size_t)slots_for_bytes((last - first + 1) * (int64_t)stride) * sizeof(Slot);
    return *bytes > LARGEST_EXTENT ? FAULT_MEMORY : OUTCOME_DONE;
}

static Extent *allocate_zeroed(Allowance *memory, size_t bytes) {
    if (!allowance_take(memory, (int64_t)room_for(bytes)))
        return NULL;
    Extent *extent = bytes < LARGE_BYTES ? malloc(room_for(bytes)) : calloc(1, room_for(bytes));
    if (!extent)
        allowance_give(memory, (int64_t)room_for(bytes));
    else if (bytes < LARGE_BYTES)
        memset(extent->slots, 0, bytes + sizeof(Slot));
    return extent;
}

static void drop(Core *core, Extent **link) {
    Extent *extent = *link;
    *link = extent->next;
    memory_free(&core->memory, extent, room_for(extent->bytes));
}

/* Takes the old one out of its list, unless this fails. One that fits is used again, so that a loop
 * which only polls comes back to the same state, whatever the allocator would have given it. */
static Extent *replace(Core *core, Extent **old, size_t bytes) {
    Extent *extent = *old;
    if (extent->bytes == bytes && bytes < LARGE_BYTES) {
        *old = extent->next;
        memset(extent->slots, 0, bytes + sizeof(Slot));
    } else if ((extent = allocate_zeroed(&core->memory, bytes))) {
        drop(core, old);
    }
    return extent;
}

static void fill_descriptor(const Extent *extent, const Slot *bounds, Slot *elements) {
    Slot *descriptor = &extent->frame[extent->variable->slot];
    descriptor->reference = elements;
    for (int32_t i = 0; i < type_open_dimensions(extent->variable->type); i++, bounds += 2) {
        descriptor[descriptor_low(i)] = bounds[0];
        descriptor[descriptor_count(i)].value = bounds[1].value - bounds[0].value + 1;
    }
}

Outcome extent_allocate(Core *core, Process *process, Slot *frame, const Variable *variable,
                        const Slot *bounds) {
    size_t bytes;
    Outcome outcome = extent_measure(variable->type, bounds, &bytes);
    if (outcome != OUTCOME_DONE)
        return outcome;
    Extent **list = process_extents(core->run->program, process), **old = list;
    while (*old && (*old)->frame == frame && (*old)->variable != variable)
        old = &(*old)->next;
    Extent *extent = *old && (*old)->frame == frame ? replace(core, old, bytes)
                                                    : allocate_zeroed(&core->memory, bytes);
    if (!extent)
        return FAULT_MEMORY;
    *extent = (Extent){*list, variable, frame, bytes};
    *list = extent;
    fill_descriptor(extent, bounds, extent->slots);
    return OUTCOME_DONE;
}

Outcome extent_allocate_for(Core *core, Process *process, const Instruction *allocate,
                            Slot *frame) {
    const Program *bytecode = core->run->bytecode;
    Slot bounds[list_length(bytecode, allocate->c)];
    memset(bounds, 0, sizeof bounds); /* clang-tidy cannot tell that the list is never empty */
    list_gather(bytecode, allocate->c, frame, bounds);
    return extent_allocate(core, process, frame,
                           &bytecode->variables[site_of(bytecode, allocate)->variable], bounds);
}

/* The old one stays listed until its elements have been copied, so it is hidden meanwhile. */
Outcome extent_grow(Core *core, Process *process, Slot *frame, const Variable *variable,
                    int64_t count) {
    Extent **link = process_extents(core->run->program, process);
    while (*link && (*link)->frame == frame && (*link)->variable != variable)
        link = &(*link)->next;
    Extent *old = *link && (*link)->frame == frame ? *link : NULL;
    if (old)
        old->variable = NULL;
    Outcome outcome =
        extent_allocate(core, process, frame, variable, (Slot[]){{.value = 1}, {.value = count}});
    if (!old)
        return outcome;
    old->variable = variable;
    if (outcome != OUTCOME_DONE)
        return outcome;
    Extent *larger = *process_extents(core->run->program, process);
    memcpy(larger->slots, old->slots, old->bytes);
    drop(core, larger->next == old ? &larger->next : link);
    return OUTCOME_DONE;
}

void extents_release(Core *core, Process *process, const Slot *frame) {
    const PealProgram *program = core->run->program;
    for (const Extent *first; (first = extents_of(program, process)) && first->frame == frame;)
        drop(core, process_extents(program, process));
}

void extents_lend(const PealProgram *program, Process *parent, Process *lodger) {
    Extent **from = process_extents(program, parent), **to = process_extents(program, lodger);
    for (; *from && stack_holds(lodger, (*from)->frame); to = &(*to)->next) {
        *to = *from;
        *from = (*to)->next;
    }
    *to = NULL;
}

void extents_free(Core *core, Process *process) {
    while (extents_of(core->run->program, process))
        drop(core, process_extents(core->run->program, process));
}
