/* Generates each routine, and then settles what depends on all of them. */
#include "front/generate/generate.h"

#include "front/analyse/graph.h"
#include "front/generate/generator.h"

enum {
    LARGEST_DIRECT_FRAME = 64, /* a routine with a larger one is launched through a launcher */
    LARGEST_BOUNDED_STACK = 1 << 30,
    DEAREST_FREE_LEAF = 200,
    DEAREST_CALL = 30000, /* most of a time slice */
    SLOTS_CLEARED_PER_COST = 4,
};

/* Routines */

static int32_t count_memory_slots(const Block *block) {
    int32_t count = 0;
    for (int32_t i = 0; i < block->locals.count; i++)
        if (block->locals.items[i]->in_memory)
            count += block->locals.items[i]->length;
    return count;
}

static void zero_locals(Generator *g, Position at) {
    const Symbols *locals = &g->block->locals;
    for (int32_t i = 0; i < locals->count; i++) {
        const Symbol *local = locals->items[i];
        if (!local->in_memory && !local->is_formal && (local->needs_zero || g->model->dumps_stack))
            EMIT(g, at, OP_CONST, .a = local->slot, .k = 0);
    }
    int32_t memory_slots = count_memory_slots(g->block);
    if (memory_slots > 0)
        EMIT(g, at, OP_CLEAR, .c = g->frame_slots - memory_slots, .e = memory_slots);
}

static void run_monitor_bodies(Generator *g) {
    for (int32_t i = 0; i < g->model->monitors.count; i++) {
        const Symbol *monitor = g->model->monitors.items[i];
        generate_call(g, monitor->id.at, monitor->body, 0, ABSENT);
    }
}

static void generate_routine(Generator *g, const Block *block) {
    g->block = block;
    frame_open(g, block->index);
    if (block->kind == ROUTINE_MAIN)
        run_monitor_bodies(g);
    else
        zero_locals(g, block->symbol->id.at);
    generate_statements(g, block->body);
    generate_return(g, block->end);
    g->has_large_frame[block->index] = frame_working_slots(g) > LARGEST_DIRECT_FRAME;
    frame_close(g);
}

/* Stacks */

static int32_t stack_over(int32_t frame_slots, int32_t callee_stack) {
    if (callee_stack == STACK_UNBOUNDED || callee_stack > LARGEST_BOUNDED_STACK - frame_slots)
        return STACK_UNBOUNDED;
    return frame_slots + callee_stack;
}

static int32_t count_calls(const Block *block) {
    int32_t count = 0;
    for (const Call *call = block->calls; call; call = call->next_out)
        count += call->kind != CALL_LAUNCH;
    return count;
}

static int32_t deepest_callee(const Generator *g, const Block *block) {
    int32_t deepest = 0;
    for (const Call *call = block->calls; call && deepest != STACK_UNBOUNDED;
         call = call->next_out) {
        int32_t stack = g->routines.items[call->callee->index].stack_slots;
        if (call->kind != CALL_LAUNCH && (stack == STACK_UNBOUNDED || stack > deepest))
            deepest = stack;
    }
    return deepest;
}

/* Works up from the leaves, so whatever can reach a recursion is left unbounded. */
static void measure_stacks(Generator *g) {
    const Blocks *blocks = &g->model->blocks;
    int32_t *unmeasured = arena_allocate(g->arena, (size_t)blocks->count * sizeof *unmeasured);
    Blocks ready = {0};
    for (int32_t i = 0; i < blocks->count; i++) {
        g->routines.items[i].stack_slots = STACK_UNBOUNDED;
        unmeasured[i] = count_calls(blocks->items[i]);
        if (unmeasured[i] == 0)
            VECTOR_PUSH(g->arena, ready, blocks->items[i]);
    }
    while (ready.count > 0) {
        const Block *block = VECTOR_POP(ready);
        Routine *routine = &g->routines.items[block->index];
        routine->stack_slots = stack_over(routine->frame_slots, deepest_callee(g, block));
        for (const Call *call = block->callers; call; call = call->next_in)
            if (call->kind != CALL_LAUNCH && --unmeasured[call->caller->index] == 0)
                VECTOR_PUSH(g->arena, ready, call->caller);
    }
}

/* Launchers */

static bool needs_launcher(const Generator *g, const Block *block) {
    const Symbols *parameters = &block->symbol->parameters;
    for (int32_t i = 0; i < parameters->count; i++)
        if (!symbol_is_reference(parameters->items[i]) &&
            (parameters->items[i]->uses & USES_ALTERING))
            return true;
    return g->has_large_frame[block->index];
}

static int32_t add_launcher(Generator *g, const Block *block) {
    Routine target = g->routines.items[block->index], launcher = target;
    int32_t index = g->routines.count, start = emit_list_start(g);
    launcher.kind = ROUTINE_LAUNCHER;
    launcher.first_variable = g->variables.count;
    launcher.variable_count = target.parameter_count;
    launcher.frame_slots = HEADER_SLOTS + target.parameter_count;
    launcher.stack_slots = stack_over(launcher.frame_slots, target.stack_slots);
    VECTOR_PUSH(g->arena, g->routines, launcher);
    for (int32_t i = 0; i < target.parameter_count; i++) {
        Variable parameter = g->variables.items[target.first_variable + i];
        parameter.routine = index;
        parameter.in_memory = false;
        parameter.shared &= parameter.kind != VARIABLE_VALUE;
        VECTOR_PUSH(g->arena, g->variables, parameter);
        emit_list_add(g, parameter.slot);
    }
    frame_open(g, index);
    EMIT(g, block->symbol->id.at, OP_CALL, .a = ABSENT, .b = block->index,
         .c = emit_list_end(g, start));
    EMIT(g, block->end, OP_RETURN, .a = ABSENT);
    frame_close(g);
    return index;
}

static void redirect_launches(Generator *g) {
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

/* A leaf cannot recurse, and pays for its own loops, so a call of a short one is free. */
static uint16_t price_of_call(const Generator *g, const Block *callee) {
    const Routine *routine = &g->routines.items[callee->index];
    int32_t cost = emit_cost(routine->end - routine->entry) +
                   count_memory_slots(callee) / SLOTS_CLEARED_PER_COST;
    if (count_calls(callee) == 0 && cost <= DEAREST_FREE_LEAF)
        return 0;
    return (uint16_t)(cost < DEAREST_CALL ? cost : DEAREST_CALL);
}

static void price_calls(Generator *g) {
    const Blocks *blocks = &g->model->blocks;
    uint16_t *costs = arena_allocate(g->arena, (size_t)blocks->count * sizeof *costs);
    for (int32_t i = 0; i < blocks->count; i++)
        costs[i] = price_of_call(g, blocks->items[i]);
    for (int32_t i = 0; i < g->code.count; i++)
        if (g->code.items[i].op == OP_CALL)
            g->code.items[i].cost = costs[g->code.items[i].b];
}

Program *generate_program(Compiler *c, const Model *model) {
    Generator g = {.compiler = c, .arena = c->scratch, .model = model};
    g.synchronisers = arena_allocate(c->program_arena,
                                     (size_t)model->synchronisers.count * sizeof *g.synchronisers);
    g.has_large_frame = graph_new_set(c, model);
    VECTOR_PUSH(g.arena, g.lists, 0);
    for (int32_t i = 0; i < model->blocks.count; i++)
        frame_lay_out(&g, model->blocks.items[i]);
    EMIT(&g, model->blocks.items[MAIN_ROUTINE]->end, OP_END);
    for (int32_t i = 0; i < model->blocks.count; i++)
        generate_routine(&g, model->blocks.items[i]);
    measure_stacks(&g);
    mark_borrowings(&g);
    redirect_launches(&g);
    price_calls(&g);
    Program *program = assemble_program(&g);
    mark_endless_loops(&g, program);
    if (c->options.purpose == FOR_VERIFYING)
        refine_for_verifying(&g, program);
    return program;
}
