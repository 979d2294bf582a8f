/* Facts about the call graph. Each is found with a work list, in time linear in the calls. */
#include "front/analyse/graph.h"

#include "front/analyse/analyse.h"

bool *graph_new_set(Compiler *c, const Model *model) {
    return arena_allocate(c->scratch, (size_t)model->blocks.count * sizeof(bool));
}

void graph_close(Compiler *c, const Model *model, bool *set, Direction direction) {
    bool up = direction == TO_CALLERS;
    Blocks work = {0};
    for (int32_t i = 0; i < model->blocks.count; i++)
        if (set[i])
            VECTOR_PUSH(c->scratch, work, model->blocks.items[i]);
    while (work.count > 0) {
        const Block *block = VECTOR_POP(work);
        for (const Call *call = up ? block->callers : block->calls; call;
             call = up ? call->next_in : call->next_out) {
            Block *next = up ? call->caller : call->callee;
            if (call->kind == CALL_LAUNCH || set[next->index] ||
                (direction == TO_LINKED_CALLEES && (!next->link || call->kind == CALL_ENTERING)))
                continue;
            set[next->index] = true;
            VECTOR_PUSH(c->scratch, work, next);
        }
    }
}

/* Which processes run each block */

typedef struct {
    Arena *arena;
    Blocks changed;
} Spread;

static void reach(Spread *spread, Block *block, int32_t processes) {
    processes = processes_joined(block->processes, processes);
    if (processes == block->processes)
        return;
    block->processes = processes;
    VECTOR_PUSH(spread->arena, spread->changed, block);
}

static void launch(Spread *spread, Call *call, int32_t processes) {
    call->launches = processes;
    reach(spread, call->callee, processes);
}

/* A launch is one process at a time if only the main program runs it, and not in a for. Each starts
 * as that, and becomes many if a process turns out to get there. */
static void find_processes(Compiler *c, const Model *model) {
    Spread spread = {.arena = c->scratch};
    int32_t launches = 0;
    for (int32_t i = 0; i < model->blocks.count; i++)
        for (Call *call = model->blocks.items[i]->calls; call; call = call->next_out)
            if (call->kind == CALL_LAUNCH)
                launch(&spread, call, call->replicated ? MANY_PROCESSES : ++launches);
    while (spread.changed.count > 0) {
        const Block *block = VECTOR_POP(spread.changed);
        for (Call *call = block->calls; call; call = call->next_out) {
            if (call->kind == CALL_LAUNCH)
                launch(&spread, call, MANY_PROCESSES);
            else
                reach(&spread, call->callee, block->processes);
        }
    }
}

/* Which monitors nested calls link */

static int32_t find_root(int32_t *parents, int32_t i) {
    while (parents[i] != i)
        i = parents[i] = parents[parents[i]];
    return i;
}

static void unite(int32_t *parents, const Block *a, const Block *b) {
    parents[find_root(parents, a->index)] = find_root(parents, b->index);
}

static bool *blocks_run_in_monitors(Compiler *c, const Model *model) {
    bool *set = graph_new_set(c, model);
    for (int32_t i = 0; i < model->blocks.count; i++)
        set[i] = model->blocks.items[i]->monitor != NULL;
    graph_close(c, model, set, TO_CALLEES);
    return set;
}

static bool *blocks_that_enter_monitors(Compiler *c, const Model *model) {
    bool *set = graph_new_set(c, model);
    for (int32_t i = 0; i < model->blocks.count; i++)
        for (const Call *call = model->blocks.items[i]->calls; call; call = call->next_out)
            set[i] |= call->kind == CALL_ENTERING;
    graph_close(c, model, set, TO_CALLERS);
    return set;
}

/* Unites the blocks along every path of calls from one monitor into another. */
static int32_t *unite_nested_calls(Compiler *c, const Model *model) {
    const bool *held = blocks_run_in_monitors(c, model);
    const bool *enters = blocks_that_enter_monitors(c, model);
    int32_t *parents = arena_allocate(c->scratch, (size_t)model->blocks.count * sizeof *parents);
    for (int32_t i = 0; i < model->blocks.count; i++)
        parents[i] = i;
    for (int32_t i = 0; i < model->blocks.count; i++) {
        const Block *block = model->blocks.items[i];
        if (block->monitor) {
            unite(parents, block, block->monitor);
            block->monitor->calls_out |= enters[i];
        }
        for (const Call *call = block->calls; call && held[i]; call = call->next_out)
            if (call->kind == CALL_ENTERING ||
                (call->kind == CALL_PLAIN && enters[call->callee->index]))
                unite(parents, block, call->callee);
    }
    return parents;
}

static void group_monitors(Compiler *c, const Model *model) {
    int32_t *parents = unite_nested_calls(c, model);
    const Symbol **first =
        arena_allocate(c->scratch, (size_t)model->blocks.count * sizeof(Symbol *));
    for (int32_t i = 0; i < model->monitors.count; i++) {
        const Symbol *monitor = model->monitors.items[i];
        int32_t root = find_root(parents, monitor->body->index);
        if (!first[root])
            first[root] = monitor;
        monitor->body->group = first[root]->index;
        if (first[root] != monitor || (monitor->body->is_instantiated && monitor->body->calls_out))
            monitor->body->is_linked = first[root]->body->is_linked = true;
    }
}

void analyse_calls(Compiler *c, const Model *model) {
    find_processes(c, model);
    group_monitors(c, model);
}
