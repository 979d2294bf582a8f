#include "runtime/native/heat.h"

#include <stdlib.h>

#include "base/random.h"

enum { HOT = 16 }; /* samples */

bool heat_init(Heat *heat, const Order *order) {
    *heat = (Heat){.order = order, .samples = calloc((size_t)order->count, sizeof *heat->samples)};
    if (!heat->samples)
        return false;
    mutex_init(&heat->mutex);
    condvar_init(&heat->warmer);
    return true;
}

void heat_free(Heat *heat) {
    if (!heat->samples)
        return;
    mutex_destroy(&heat->mutex);
    condvar_destroy(&heat->warmer);
    free(heat->samples);
}

/* Several loops, and the routine too, may start at one instruction. Any of them may have paid. */
static int32_t choose_paid_for(const Layout *layout, int32_t index, Random *random) {
    const Program *bytecode = layout->bytecode;
    const Routine *routine = &bytecode->routines[bytecode->sites[index].routine];
    int32_t from = routine->entry, to = routine->end;
    for (int32_t loop = layout->loop_of[index]; loop != ABSENT;) {
        int32_t outer = layout_loop_around(layout, index, loop + 1);
        if ((outer == ABSENT ? from : bytecode->code[outer].c) != index ||
            random_below(random, 2)) {
            from = bytecode->code[loop].c;
            to = loop + 1;
            break;
        }
        loop = outer;
    }
    return from + (int32_t)random_below(random, (uint32_t)(to - from));
}

static void credit(Heat *heat, int32_t index) {
    int32_t module = layout_module_of(&heat->order->layout, index);
    if (!heat->order->objects[module].module && ++heat->samples[module] == HOT)
        heat_wake(heat);
}

/* A short leaf is called for nothing, so no slice ends in it. */
void heat_sample(Heat *heat, int32_t index, uint64_t chance) {
    const Program *bytecode = heat->order->layout.bytecode;
    if (index == END_INSTRUCTION)
        return;
    int32_t chosen = choose_paid_for(&heat->order->layout, index, &(Random){chance});
    const Instruction *instruction = &bytecode->code[chosen];
    credit(heat, chosen);
    if (is_call(instruction) && instruction->cost == 0)
        credit(heat, bytecode->routines[instruction->b].entry);
}

static int32_t hottest_missing(const Heat *heat) {
    int32_t hottest = ABSENT;
    for (int32_t i = 0; i < heat->order->count; i++)
        if (!heat->order->objects[i].module &&
            (hottest == ABSENT || heat->samples[i] > heat->samples[hottest]))
            hottest = i;
    return hottest;
}

int32_t heat_await(Heat *heat) {
    mutex_lock(&heat->mutex);
    int32_t module;
    while ((module = heat->order->abandon.is_set ? ABSENT : hottest_missing(heat)) != ABSENT &&
           heat->samples[module] < HOT)
        condvar_wait(&heat->warmer, &heat->mutex);
    mutex_unlock(&heat->mutex);
    return module;
}

void heat_wake(Heat *heat) {
    mutex_lock(&heat->mutex);
    condvar_signal(&heat->warmer);
    mutex_unlock(&heat->mutex);
}
