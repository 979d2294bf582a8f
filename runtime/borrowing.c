/* A call borrows if it may wait, and the same routine's next call of that monitor signals but never
 * waits, and comes before any loop has gone round again. */
#include "runtime/borrowing.h"

#include <stdlib.h>

enum { WAITS = 1 << 0, SIGNALS = 1 << 1, CALL_DEPTH_SEEN = 3, FARTHEST_APART = 1000 };

static void find_deeds(const Program *bytecode, uint8_t *deeds) {
    for (int depth = 0; depth < CALL_DEPTH_SEEN; depth++) {
        for (int32_t i = END_INSTRUCTION + 1; i < bytecode->code_count; i++) {
            const Instruction *at = &bytecode->code[i];
            deeds[bytecode->sites[i].routine] |= at->op == OP_QWAIT     ? WAITS
                                                 : at->op == OP_QSIGNAL ? SIGNALS
                                                 : at->op == OP_CALL    ? deeds[at->b]
                                                                        : 0;
        }
    }
}

static bool follows_closely(const Program *bytecode, int32_t first, int32_t second) {
    if (second - first > FARTHEST_APART ||
        bytecode->sites[first].routine != bytecode->sites[second].routine)
        return false;
    for (const Instruction *at = &bytecode->code[first]; at < &bytecode->code[second]; at++)
        if (opcode_info[at->op].roles[2] == ROLE_JUMP && at->c < first)
            return false;
    return true;
}

/* `open` has, for each monitor, the LEAVE of its last call if that may wait, and else 0. */
static void pair_calls(const Program *bytecode, const uint8_t *deeds, int32_t *open,
                       bool *borrows) {
    uint8_t called = 0;
    for (int32_t i = 0; i < bytecode->code_count; i++) {
        const Instruction *at = &bytecode->code[i];
        if (at->op == OP_CALL)
            called = deeds[at->b];
        if (at->op != OP_LEAVE)
            continue;
        int32_t last = open[at->b];
        if (last && called == SIGNALS)
            borrows[last] = follows_closely(bytecode, last, i);
        open[at->b] = called & WAITS ? i : 0;
    }
}

bool *find_borrowings(const Program *bytecode) {
    bool *borrows = calloc((size_t)bytecode->code_count, sizeof *borrows);
    if (!bytecode->uses[OP_QWAIT])
        return borrows;
    uint8_t *deeds = calloc((size_t)bytecode->routine_count, sizeof *deeds);
    int32_t *open = calloc((size_t)bytecode->monitor_count, sizeof *open);
    if (borrows && deeds && open) {
        find_deeds(bytecode, deeds);
        pair_calls(bytecode, deeds, open, borrows);
    }
    free(open);
    free(deeds);
    return borrows;
}
