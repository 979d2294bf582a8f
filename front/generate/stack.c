/* How much stack each routine needs, with all that it calls. */
#include "front/generate/generator.h"

enum { LARGEST_BOUNDED_STACK = 1 << 30 };

int32_t stack_over(int32_t frame_slots, int32_t callee_stack) {
    if (callee_stack == STACK_UNBOUNDED || callee_stack > LARGEST_BOUNDED_STACK - frame_slots)
        return STACK_UNBOUNDED;
    return frame_slots + callee_stack;
}

int32_t count_calls(const Block *block) {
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
void measure_stacks(Generator *g) {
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
