#include "runtime/native/hoist.h"

#include <stdlib.h>

#include "bytecode/liveness.h"
#include "runtime/native/claims.h"

enum {
    LONGEST_LOOP = 200, /* since it is printed twice */
    SHORT_STRIP = 32,   /* rounds */
    STRIP_COST = 16000, /* about a microsecond */
};

typedef struct {
    const Program *bytecode;
    Plan *plans;
    int32_t top, end; /* code[end] is the FOR_UP or FOR_DOWN */
} Loop;

/* A loop that is hoisted from holds no instruction that writes a list of registers. */
static bool writes(const Instruction *instruction, int32_t slot) {
    OperandRole role = opcode_info[instruction->op].roles[0];
    return (role == ROLE_OUT || role == ROLE_INOUT) && instruction->a == slot;
}

int32_t source_of(const Program *bytecode, const Plan *plans, int32_t index, int32_t slot) {
    while (!plans[index].target)
        if (writes(&bytecode->code[--index], slot))
            return index;
    return ABSENT;
}

static bool is_written(Loop loop, int32_t slot) {
    for (int32_t i = loop.top; i < loop.end; i++)
        if (writes(&loop.bytecode->code[i], slot))
            return true;
    return false;
}

static Course course_of_operand(Loop loop, int32_t index, int32_t slot) {
    int32_t source = source_of(loop.bytecode, loop.plans, index, slot);
    if (source != ABSENT)
        return loop.plans[source].course;
    if (is_written(loop, slot))
        return COURSE_UNKNOWN;
    return slot == loop.bytecode->code[loop.end].a ? COURSE_LINEAR : COURSE_STEADY;
}

static Course course_of_sum(Course left, Course right) {
    if (left == COURSE_UNKNOWN || right == COURSE_UNKNOWN)
        return COURSE_UNKNOWN;
    return left == COURSE_LINEAR ? left : right;
}

static Course course_of_operator(Loop loop, int32_t index) {
    const Instruction *is = &loop.bytecode->code[index];
    Course left = course_of_operand(loop, index, is->b);
    Course right = course_of_operand(loop, index, is->c);
    bool is_square = is->op == OP_MULTIPLY && left == COURSE_LINEAR && right == COURSE_LINEAR;
    return is_square ? COURSE_UNKNOWN : course_of_sum(left, right);
}

/* A subscript that is in range cannot overflow when the first is taken from it. */
static Course course_of_subscript(Loop loop, int32_t index) {
    const Instruction *is = &loop.bytecode->code[index];
    bool steady_bounds =
        has_element(is) ||
        (is->op == OP_SUBSCRIPT && course_of_operand(loop, index, is->b) == COURSE_STEADY &&
         course_of_operand(loop, index, is->c) == COURSE_STEADY);
    return steady_bounds ? course_of_operand(loop, index, is->d) : COURSE_UNKNOWN;
}

static Course course_of_address(Loop loop, int32_t index) {
    const Instruction *is = &loop.bytecode->code[index];
    return course_of_sum(is->b < 0 ? COURSE_STEADY : course_of_operand(loop, index, is->b),
                         has_element(is) ? course_of_subscript(loop, index) : COURSE_STEADY);
}

/* Only an ALLOCATE changes a descriptor, and a loop that is hoisted from has none. */
static Course course_of_load(Loop loop, int32_t index) {
    const Instruction *is = &loop.bytecode->code[index];
    int32_t variable = loop.bytecode->sites[index].variable;
    bool of_descriptor = is->b < 0 && variable != ABSENT &&
                         loop.bytecode->variables[variable].kind == VARIABLE_DESCRIPTOR;
    return of_descriptor ? COURSE_STEADY : COURSE_UNKNOWN;
}

static Course course_of_result(Loop loop, int32_t index) {
    const Instruction *is = &loop.bytecode->code[index];
    switch (is->op) {
    case OP_CONST:
        return COURSE_STEADY;
    case OP_MOVE:
    case OP_NEGATE:
    case OP_ADD_K:
    case OP_SUBTRACT_K:
    case OP_MULTIPLY_K:
        return course_of_operand(loop, index, is->b);
    case OP_ADD:
    case OP_SUBTRACT:
    case OP_MULTIPLY:
    case OP_OFFSET:
        return course_of_operator(loop, index);
    case OP_ADDRESS:
    case OP_ADDRESS_AT:
    case OP_BYTE_AT:
        return course_of_address(loop, index);
    case OP_SUBSCRIPT:
        return course_of_subscript(loop, index);
    case OP_GET:
        return course_of_load(loop, index);
    default:
        return COURSE_UNKNOWN;
    }
}

/* An innermost loop that native code can run from end to end. */
static bool is_simple(Loop loop) {
    if (loop.end - loop.top > LONGEST_LOOP || is_written(loop, loop.bytecode->code[loop.end].a) ||
        is_written(loop, loop.bytecode->code[loop.end].b))
        return false;
    for (int32_t i = loop.top; i < loop.end; i++)
        if (!loop.plans[i].native || jumps_backward(&loop.bytecode->code[i]) ||
            loop.bytecode->code[i].op == OP_ALLOCATE || loop.bytecode->code[i].op == OP_DISPATCH)
            return false;
    return loop.plans[loop.end].native;
}

/* Whether, short of a fault, nothing ends the loop early and it deals with no other process but by
 * loads and stores. A tentative call is short, and touches nothing shared. */
static bool runs_straight(Loop loop) {
    for (int32_t i = loop.top; i < loop.end; i++) {
        const Instruction *is = &loop.bytecode->code[i];
        bool leaves = opcode_info[is->op].roles[2] == ROLE_JUMP && is->c > loop.end;
        if (leaves || (is->op >= OP_CALL && !loop.plans[i].tentative) || is_guarded(is) ||
            (is_switch_point(is) && !is_shared_access(is)))
            return false;
    }
    return true;
}

static Fencing fencing_of(Loop loop, bool is_worth_claims) {
    bool loads = false, stores = false, claimable = KEEPS_STORES_IN_ORDER && is_worth_claims;
    for (int32_t i = loop.top; i < loop.end; i++) {
        const Instruction *is = &loop.bytecode->code[i];
        if (is_shared_access(is) && is_store(is)) {
            stores = true;
        } else if (is_shared_access(is)) {
            loads = true;
            claimable &=
                loop.bytecode->sites[i].kin && course_of_address(loop, i) != COURSE_UNKNOWN;
        }
    }
    if (!stores)
        return loads ? FENCING_FIRST : FENCING_EACH_LOAD;
    return !loads || claimable ? FENCING_NEVER : FENCING_EACH_LOAD;
}

/* A store to one place stays as it is, since placement must hear of what may be fought over. */
static void order_ahead(Loop loop, Fencing fencing) {
    loop.plans[loop.top].fencing = fencing;
    for (int32_t i = loop.top; i < loop.end && fencing != FENCING_EACH_LOAD; i++) {
        const Instruction *is = &loop.bytecode->code[i];
        if (!is_shared_access(is))
            continue;
        loop.plans[i].ordered_ahead = is_load(is) || course_of_address(loop, i) == COURSE_LINEAR;
        loop.plans[i].claims = is_load(is) && fencing == FENCING_NEVER;
    }
}

/* A loop that may end early is charged for rounds that it does not run, so it must be short. */
static void plan_strips(Loop loop) {
    bool is_short = false, is_long = false;
    for (int32_t i = loop.top; i < loop.end; i++) {
        const Instruction *is = &loop.bytecode->code[i];
        bool linear = course_of_subscript(loop, i) == COURSE_LINEAR;
        bool few = has_element(is) && is->e <= SHORT_STRIP;
        is_short |= linear && few;
        is_long |= linear && !few;
    }
    if ((is_short || is_long) && runs_straight(loop)) {
        loop.plans[loop.top].strip_rounds =
            SHORT_STRIP + STRIP_COST / loop.bytecode->code[loop.end].cost;
        order_ahead(loop, fencing_of(loop, is_long));
    } else if (is_short) {
        loop.plans[loop.top].strip_rounds = SHORT_STRIP;
    }
}

/* If code[index] ends a loop that is worth it, marks the loop and the instructions in it. */
static void hoist_from_loop(const Program *bytecode, Plan *plans, int32_t index, Variant variant) {
    const Instruction *code = bytecode->code;
    Loop loop = {bytecode, plans, code[index].c, index};
    if ((code[index].op != OP_FOR_UP && code[index].op != OP_FOR_DOWN) || !is_simple(loop))
        return;
    for (int32_t i = loop.top; i < loop.end; i++) {
        plans[i].course = course_of_result(loop, i);
        plans[i].in_range = course_of_subscript(loop, i) != COURSE_UNKNOWN;
        if (plans[i].in_range)
            plans[loop.top].hoisted_to = loop.end;
    }
    if (variant == VARIANT_THREADS)
        plan_strips(loop);
    plans[loop.end + 1].target |= plans[loop.top].hoisted_to != 0;
}

/* Whoever stores to a variable must claim, if some strip claims to load it or its kin. */
static bool make_stores_claim(const Program *bytecode, Plan *plans) {
    int32_t last_kin = 0;
    for (int32_t i = 0; i < bytecode->code_count; i++)
        last_kin = bytecode->sites[i].kin > last_kin ? bytecode->sites[i].kin : last_kin;
    bool *claimed = calloc((size_t)last_kin + 1, sizeof *claimed);
    if (!claimed)
        return false;
    for (int32_t i = 0; i < bytecode->code_count; i++)
        claimed[bytecode->sites[i].kin] |= plans[i].claims;
    for (int32_t i = 0; i < bytecode->code_count; i++)
        if (is_shared_access(&bytecode->code[i]) && is_store(&bytecode->code[i]))
            plans[i].claims = claimed[bytecode->sites[i].kin];
    free(claimed);
    return true;
}

bool hoist_checks(const Program *bytecode, Plan *plans, Variant variant) {
    for (int32_t i = 0; i < bytecode->code_count; i++)
        hoist_from_loop(bytecode, plans, i, variant);
    return make_stores_claim(bytecode, plans);
}
