#include "verify/layout.h"

#include <stdlib.h>

#include "runtime/core/operation.h"

enum { LONG_ARRAY = 32 };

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

static StateField field_of(const Variable *variable) {
    const SyncKind *of = variable_object_kind(variable);
    FieldKind kind = variable_is_data(variable) ? FIELD_INTEGERS
                     : of                       ? FIELD_OBJECT
                                                : FIELD_REFERENCE;
    return (StateField){kind, variable->slot, variable->length, of};
}

/* A monitor's variables are copied all together, so none of them is dead. */
static bool is_dead_global(const Layouts *layouts, int32_t number) {
    const Variable *variable = &layouts->bytecode->variables[number];
    return variable->routine == MAIN_ROUTINE && variable->monitor == ABSENT &&
           variable_is_data(variable) && !layouts->is_read[number];
}

static bool add(Layout *layout, StateField field, int32_t stride) {
    if (field.kind != FIELD_INTEGERS || field.length / stride >= LONG_ARRAY)
        return ARRAY_PUSH(&layout->others, field);
    bool added = true;
    for (int32_t i = 0; i < field.length; i += stride)
        added &= ARRAY_PUSH(&layout->integers, field.slot + i);
    return added;
}

/* At a routine's entry its locals are not yet zeroed. */
static bool add_variables(Layout *layout, const Layouts *layouts, const Routine *routine,
                          int32_t instruction) {
    bool unset = instruction == routine->entry && routine->kind != ROUTINE_MAIN;
    int32_t count = unset ? routine->parameter_count : routine->variable_count;
    bool added = true;
    for (int32_t i = routine->first_variable; i < routine->first_variable + count; i++) {
        const Variable *variable = &layouts->bytecode->variables[i];
        if (variable->in_memory && !is_dead_global(layouts, i))
            added &= add(layout, field_of(variable),
                         variable_is_data(variable) && variable->type->kind == TYPE_ARRAY
                             ? (int32_t)variable->type->stride / SLOT_BYTES
                             : 1);
    }
    return added;
}

static bool add_registers(Layout *layout, const Liveness *liveness, int32_t instruction,
                          bool calling) {
    static const FieldKind kinds[] = {[REGISTER_INTEGER] = FIELD_INTEGERS,
                                      [REGISTER_REAL] = FIELD_INTEGERS,
                                      [REGISTER_REFERENCE] = FIELD_REFERENCE,
                                      [REGISTER_MARK] = FIELD_MARK};
    const Register *registers = &liveness->bytecode->registers[liveness->routine->first_register];
    int32_t result = calling ? liveness->bytecode->code[instruction].a : ABSENT;
    bool added = true;
    for (int32_t i = 0; i < liveness->routine->register_count; i++)
        if (registers[i].slot != result && liveness_needs(liveness, instruction + calling, i))
            added &= add(layout,
                         (StateField){kinds[registers[i].kind], registers[i].slot, .length = 1}, 1);
    return added;
}

static bool fill(Layout *layout, Layouts *layouts, int32_t instruction, bool calling) {
    const Program *bytecode = layouts->bytecode;
    const Routine *routine = &bytecode->routines[bytecode->sites[instruction].routine];
    Liveness *liveness = &layouts->liveness[routine - bytecode->routines];
    return (liveness->sets || liveness_compute_essential(liveness, bytecode, routine)) &&
           add_variables(layout, layouts, routine, instruction) &&
           add_registers(layout, liveness, instruction, calling);
}

const Layout *layouts_work_out(Layouts *layouts, int32_t instruction, bool calling) {
    Layout *layout = calloc(1, sizeof *layout);
    if (layout && (instruction == END_INSTRUCTION || fill(layout, layouts, instruction, calling)))
        return layouts->known[2 * instruction + calling] = layout;
    layout_free(layout);
    return NULL;
}
