/* Counts the atomic statements that are open before each instruction. All jumps but those of loops
 * go forward, so one pass in order of code is enough. */
#include <stdlib.h>

#include "verifier_parts.h"

static bool may_be_in_atomic(const Instruction *in) {
    switch (in->op) {
    case OP_ATOMIC:
    case OP_END:
    case OP_STOP_ALL:
    case OP_GIVE_WAY:
    case OP_ACTIVE:
    case OP_READY:
    case OP_RANDOM:
    case OP_CLOCK:
        return true;
    case OP_RETURN:
        return false;
    default:
        return !is_switch_point(in) || is_shared_access(in) || is_update(in) || in->op >= OP_WRITE;
    }
}

/* For the verifier's sake a store that nobody shares may be a switch point. */
static void verify_within(Verifier *v, const Instruction *in) {
    REQUIRE(v, may_be_in_atomic(in));
    REQUIRE(v, !is_shared_access(in) || is_guarded(in) ||
                   (is_store(in) && v->program->uses[OP_STOP_ALL]));
}

static int32_t change_in_depth(Opcode op) {
    return (op == OP_ATOMIC || op == OP_WHEN) - (op == OP_ATOMIC_END || op == OP_WHEN_BLOCK);
}

void verify_atomics(Verifier *v) {
    int32_t entry = v->routine->entry, count = v->routine->end - entry;
    int32_t *depths =
        calloc((size_t)count, sizeof *depths); /* one more, or 0 if it is not reached */
    if (!depths)
        return;
    depths[0] = 1;
    for (int32_t i = 0; i < count; i++) {
        const Instruction *in = &v->program->code[entry + i];
        int32_t after = depths[i] + change_in_depth(in->op);
        if (!depths[i])
            continue;
        if (depths[i] > 1)
            verify_within(v, in);
        REQUIRE(v, after >= 1 && (!is_test(in) || depths[i] == 2));
        for (int32_t which = 0, next; (next = successor_of(v->program, entry + i, which)) != ABSENT;
             which++) {
            REQUIRE(v, !depths[next - entry] || depths[next - entry] == after);
            depths[next - entry] = after;
        }
    }
    free(depths);
}
