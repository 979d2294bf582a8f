/* Generates each routine, and then settles what depends on all of them. */
#include "front/generate/generate.h"

#include "front/analyse/graph.h"
#include "front/generate/generator.h"

enum {
    LARGEST_DIRECT_FRAME = 64, /* a routine with a larger one is launched through a launcher */
    DEAREST_FREE_LEAF = 200,
    DEAREST_CALL = 30000, /* most of a time slice */
    SLOTS_CLEARED_PER_COST = 4,
};

static void generate_routine(Generator *g, const Block *block) {
    g->block = block;
    frame_open(g, block->index);
    generate_prologue(g);
    generate_statements(g, block->body);
    generate_return(g, block->end);
    g->has_large_frame[block->index] = frame_working_slots(g) > LARGEST_DIRECT_FRAME;
    frame_close(g);
}

/* A leaf cannot recurse, and pays for its own loops, so a call of a short one is free. */
static uint16_t price_of_call(const Generator *g, const Block *callee) {
    const Routine *routine = &g->routines.items[callee->index];
    int64_t weight = 0;
    for (int32_t i = routine->entry; i < routine->end; i++)
        weight += instruction_weight(&g->code.items[i]);
    int32_t cost = emit_cost(weight) + count_memory_slots(g, callee) / SLOTS_CLEARED_PER_COST;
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
    g.has_large_frame = graph_new_set(c, model);
    VECTOR_PUSH(g.arena, g.lists, 0);
    for (int32_t i = 0; i < model->blocks.count; i++)
        lay_out_frame(&g, model->blocks.items[i]);
    EMIT(&g, model->blocks.items[MAIN_ROUTINE]->end, OP_END);
    for (int32_t i = 0; i < model->blocks.count; i++)
        generate_routine(&g, model->blocks.items[i]);
    measure_stacks(&g);
    mark_calls_that_may_wait(&g);
    redirect_launches(&g);
    price_calls(&g);
    Program *program = assemble_program(&g);
    mark_endless_loops(&g, program);
    if (c->options.purpose == FOR_VERIFYING)
        refine_for_verifying(&g, program);
    return program;
}
