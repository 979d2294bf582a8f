#include "verify/layout.h"

#include <stdlib.h>

#include "runtime/core/operation.h"
#include "verify/values.h"

enum { MANY_INTEGERS = 32 };

bool layouts_init(Layouts *layouts, const Program *bytecode) {
    *layouts = (Layouts){
        .bytecode = bytecode,
        .liveness = calloc((size_t)bytecode->routine_count, sizeof(Liveness)),
        .is_read = calloc((size_t)bytecode->variable_count + 1, sizeof(bool)),
        .known = calloc(2 * (size_t)bytecode->code_count, sizeof(Layout *)),
    };
    for (int32_t i = 0; layouts->is_read && i < bytecode->code_count; i++)
        if (bytecode->sites[i].variable != ABSENT && !is_store(&bytecode->code[i]))
            layouts->is_read[bytecode->sites[i].variable] = true;
    return layouts->liveness && layouts->is_read && layouts->known;
}

static void layout_free(Layout *layout) {
    if (layout) {
        free(layout->integers.items);
        free(layout->others.items);
        free(layout->extents.items);
    }
    free(layout);
}

void layouts_free(Layouts *layouts) {
    for (int32_t i = 0; layouts->liveness && i < layouts->bytecode->routine_count; i++)
        liveness_free(&layouts->liveness[i]);
    for (int32_t i = 0; layouts->known && i < 2 * layouts->bytecode->code_count; i++)
        layout_free(layouts->known[i]);
    free(layouts->liveness);
    free(layouts->is_read);
    free(layouts->known);
}

static bool is_dead_global(const Layouts *layouts, int32_t number) {
    const Variable *variable = &layouts->bytecode->variables[number];
    return variable->routine == MAIN_ROUTINE && variable_is_data(variable) &&
           !layouts->is_read[number];
}

static bool add_field(Layout *layout, FieldKind kind, int32_t slot) {
    return ARRAY_PUSH(&layout->others, (StateField){.kind = kind, .slot = slot});
}

static bool add_idle(Layout *layout, int32_t slot, int32_t length) {
    return ARRAY_PUSH(&layout->others, (StateField){FIELD_IDLE, slot, .length = length});
}

/* A small array or record is taken apart here, and not at every state. */
static bool add_value(Layout *layout, const Type *type, int32_t slot) {
    bool is_small = type->slots < MANY_INTEGERS, added = true;
    if (codes_as_integer(type))
        return ARRAY_PUSH(&layout->integers, slot);
    if (type_innermost(type)->kind == TYPE_SYNCHRONISER)
        return true; /* its kind resets it */
    if (type_innermost(type)->kind == TYPE_CONDITION)
        return add_idle(layout, slot, type->slots);
    if (type->kind == TYPE_MONITOR || (type->kind == TYPE_RECORD && is_small)) {
        added = type->kind == TYPE_RECORD || add_idle(layout, slot, MONITOR_SLOTS);
        for (const Field *field = type->fields; field < type->fields + type->field_count; field++)
            added &= add_value(layout, field->type, slot + field->slot);
    } else if (type->kind == TYPE_ARRAY && type->element->kind != TYPE_CHAR &&
               (int64_t)type_count(type) * type->element->slots < MANY_INTEGERS) {
        for (int32_t i = 0; i < type_count(type); i++)
            added &=
                add_value(layout, type->element, slot + i * (int32_t)(type->stride / SLOT_BYTES));
    } else {
        added = ARRAY_PUSH(&layout->others, (StateField){FIELD_VALUE, slot, .type = type});
    }
    return added;
}

static bool add_variable(Layout *layout, const Variable *variable, bool is_parameter) {
    const SyncKind *of = variable_object_kind(variable);
    if (of)
        return ARRAY_PUSH(&layout->others, (StateField){FIELD_OBJECT, variable->slot, .of = of});
    if (variable->kind == VARIABLE_VALUE)
        return add_value(layout, variable->type, variable->slot);
    if (variable->kind == VARIABLE_DESCRIPTOR && !is_parameter)
        return ARRAY_PUSH(&layout->extents, variable);
    bool added = add_field(layout, FIELD_REFERENCE, variable->slot);
    for (int32_t bound = 1; bound < variable->length; bound++)
        added &= ARRAY_PUSH(&layout->integers, variable->slot + bound);
    return added;
}

/* At the entry of a procedure, its locals are not yet zeroed. A launcher's are filled in. */
static bool add_variables(Layout *layout, const Layouts *layouts, const Routine *routine,
                          int32_t instruction) {
    bool unset = instruction == routine->entry && routine->kind != ROUTINE_MAIN &&
                 routine->kind != ROUTINE_LAUNCHER;
    bool added = true;
    for (int32_t i = 0; i < (unset ? routine->parameter_count : routine->variable_count); i++) {
        const Variable *variable = &layouts->bytecode->variables[routine->first_variable + i];
        if (variable->in_memory && code_range_has(variable->scope, instruction) &&
            !is_dead_global(layouts, routine->first_variable + i))
            added &= add_variable(layout, variable, i < routine->parameter_count);
    }
    return added;
}

static bool add_scratch(Layout *layout, const Program *bytecode, const Routine *routine,
                        int32_t instruction) {
    bool added = true;
    for (int32_t i = 0; i < routine->scratch_count; i++) {
        const Scratch *scratch = &bytecode->scratches[routine->first_scratch + i];
        if (code_range_has(scratch->scope, instruction))
            added &= ARRAY_PUSH(&layout->others, (StateField){FIELD_SCRATCH, scratch->slot,
                                                              .length = scratch->length});
    }
    return added;
}

static bool add_options(Layout *layout, const Program *bytecode, int32_t instruction) {
    for (const SelectInfo *select = bytecode->selects;
         select < bytecode->selects + bytecode->select_count; select++)
        if (code_range_has(select->gathering, instruction))
            return ARRAY_PUSH(&layout->others,
                              (StateField){FIELD_OPTIONS, select->record, .select = select});
    return true;
}

static bool add_register(Layout *layout, Register own) {
    if (own.kind == REGISTER_REFERENCE || own.kind == REGISTER_MARK)
        return add_field(layout, own.kind == REGISTER_MARK ? FIELD_MARK : FIELD_REFERENCE,
                         own.slot);
    return add_value(layout, own.kind == REGISTER_REAL ? &type_real : &type_integer, own.slot);
}

static bool add_registers(Layout *layout, const Liveness *liveness, int32_t instruction,
                          bool calling) {
    const Register *registers = &liveness->bytecode->registers[liveness->routine->first_register];
    int32_t result = calling ? liveness->bytecode->code[instruction].a : ABSENT;
    bool added = true;
    for (int32_t i = 0; i < liveness->routine->register_count; i++)
        if (registers[i].slot != result && liveness_needs(liveness, instruction + calling, i))
            added &= add_register(layout, registers[i]);
    return added;
}

static bool fill(Layout *layout, Layouts *layouts, int32_t instruction, bool calling) {
    const Program *bytecode = layouts->bytecode;
    const Routine *routine = &bytecode->routines[bytecode->sites[instruction].routine];
    Liveness *liveness = &layouts->liveness[routine - bytecode->routines];
    layout->instruction = instruction;
    layout->frame_bytes = (size_t)routine->frame_slots * sizeof(Slot);
    return (liveness->sets || liveness_compute_essential(liveness, bytecode, routine)) &&
           add_variables(layout, layouts, routine, instruction) &&
           add_scratch(layout, bytecode, routine, instruction) &&
           add_options(layout, bytecode, instruction) &&
           add_registers(layout, liveness, instruction, calling);
}

const Layout *layouts_work_out(Layouts *layouts, int32_t instruction, bool calling) {
    Layout *layout = calloc(1, sizeof *layout);
    if (layout && (instruction == END_INSTRUCTION || fill(layout, layouts, instruction, calling)))
        return layouts->known[2 * instruction + calling] = layout;
    layout_free(layout);
    return NULL;
}
