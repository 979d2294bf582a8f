/* The routines that stand between a LAUNCH and the routine that it names: see ROUTINE_LAUNCHER. */
#include "front/generate/generator.h"

static bool needs_launcher(const Generator *g, const Block *block) {
    const Symbols *parameters = &block->symbol->parameters;
    for (int32_t i = 0; i < parameters->count; i++) {
        const Symbol *formal = parameters->items[i];
        if (is_copied_by_callee(formal) ||
            (!symbol_is_reference(formal) && (formal->uses & USES_ALTERING)))
            return true;
    }
    return g->has_large_frame[block->index];
}

static void add_variable(Generator *g, Routine *launcher, Variable variable) {
    variable.routine = g->routines.count;
    variable.slot = launcher->frame_slots;
    variable.shared &= variable.kind != VARIABLE_VALUE;
    launcher->frame_slots += variable.length;
    launcher->variable_count++;
    VECTOR_PUSH(g->arena, g->variables, variable);
}

static void lay_out_launcher(Generator *g, Routine target) {
    Routine launcher = target;
    launcher.kind = ROUTINE_LAUNCHER;
    launcher.first_variable = g->variables.count;
    launcher.variable_count = 0;
    launcher.frame_slots = HEADER_SLOTS;
    for (int32_t i = 0; i < target.parameter_count; i++) {
        Variable parameter = g->variables.items[target.first_variable + i];
        parameter.in_memory = false;
        add_variable(g, &launcher, parameter);
    }
    for (int32_t i = 0; i < target.parameter_count; i++) {
        Variable copy = g->variables.items[target.first_variable + i];
        if (copy.kind != VARIABLE_ARGUMENT)
            continue;
        copy.kind = VARIABLE_VALUE;
        copy.length = copy.type->slots;
        copy.in_memory = true;
        add_variable(g, &launcher, copy);
    }
    launcher.stack_slots = stack_over(launcher.frame_slots, target.stack_slots);
    VECTOR_PUSH(g->arena, g->routines, launcher);
}

static int32_t add_launcher(Generator *g, const Block *block) {
    Routine target = g->routines.items[block->index];
    int32_t index = g->routines.count, start = emit_list_start(g);
    lay_out_launcher(g, target);
    frame_open(g, index);
    for (int32_t i = 0; i < target.parameter_slots; i++)
        emit_list_add(g, HEADER_SLOTS + i);
    EMIT(g, block->symbol->at, OP_CALL, .a = ABSENT, .b = block->index,
         .c = emit_list_end(g, start));
    EMIT(g, block->end, OP_RETURN, .a = ABSENT);
    frame_close(g);
    return index;
}

void redirect_launches(Generator *g) {
    const Blocks *blocks = &g->model->blocks;
    /* For each block, what to launch, or 0 until that is known: main is never launched. */
    int32_t *launched = arena_allocate(g->arena, (size_t)blocks->count * sizeof *launched);
    for (int32_t i = 0; i < g->code.count; i++) {
        if (g->code.items[i].op != OP_LAUNCH)
            continue;
        const Block *block = blocks->items[g->code.items[i].b];
        if (!launched[block->index])
            launched[block->index] =
                needs_launcher(g, block) ? add_launcher(g, block) : block->index;
        g->code.items[i].b = launched[block->index];
    }
}
