/* Which monitor calls borrow something that their caller will give back, like a StartRead before an
 * EndRead. It is a guess from the text, and only decides who runs first.
 *
 * A call borrows if it may wait, and the same routine's next call of that monitor signals but never
 * waits, and comes before any loop has gone round again. */
#include "front/analyse/graph.h"
#include "front/generate/generator.h"

enum { FARTHEST_APART = 1000 }; /* which keeps the cost linear */

static const bool *blocks_that_may_run(const Generator *g, Opcode op) {
    bool *set = graph_new_set(g->compiler, g->model);
    for (int32_t i = 0; i < g->code.count; i++)
        if (g->code.items[i].op == op)
            set[g->sites.items[i].routine] = true;
    graph_close(g->compiler, g->model, set, TO_CALLERS);
    return set;
}

static bool follows_closely(const Generator *g, int32_t first, int32_t second) {
    if (second - first > FARTHEST_APART ||
        g->sites.items[first].routine != g->sites.items[second].routine)
        return false;
    for (const Instruction *at = &g->code.items[first]; at < &g->code.items[second]; at++)
        if (jumps_backward(at) && at->c < first)
            return false;
    return true;
}

void mark_borrowings(Generator *g) {
    const bool *waits = blocks_that_may_run(g, OP_QWAIT);
    const bool *signals = blocks_that_may_run(g, OP_QSIGNAL);
    /* For each monitor, the LEAVE of its last call if that may wait, and else 0. */
    int32_t *open = arena_allocate(g->arena, (size_t)g->model->monitors.count * sizeof *open);
    for (int32_t i = 0, callee = 0; i < g->code.count; i++) {
        const Instruction *at = &g->code.items[i];
        if (at->op == OP_CALL)
            callee = at->b;
        if (at->op != OP_LEAVE)
            continue;
        if (open[at->d] && signals[callee] && !waits[callee])
            g->code.items[open[at->d]].e = follows_closely(g, open[at->d], i);
        open[at->d] = waits[callee] ? i : 0;
    }
}
