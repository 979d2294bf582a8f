#include "runtime/native/hoist.h"

#include "bytecode/liveness.h"

enum { LONGEST_LOOP = 200 }; /* since it is printed twice */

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

static Course course_of_operator(Loop loop, int32_t index) {
    const Instruction *is = &loop.bytecode->code[index];
    Course left = course_of_operand(loop, index, is->b);
    Course right = course_of_operand(loop, index, is->c);
    if (left == COURSE_UNKNOWN || right == COURSE_UNKNOWN)
        return COURSE_UNKNOWN;
    if (left == COURSE_LINEAR && right == COURSE_LINEAR)
        return is->op == OP_MULTIPLY ? COURSE_UNKNOWN : COURSE_LINEAR;
    return left == COURSE_LINEAR ? left : right;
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
        return course_of_operator(loop, index);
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
            loop.bytecode->code[i].op == OP_ALLOCATE)
            return false;
    return loop.plans[loop.end].native;
}

/* If code[index] ends a loop that is worth it, marks the loop and the instructions in it. */
static void hoist_from_loop(const Program *bytecode, Plan *plans, int32_t index, Variant variant) {
    const Instruction *code = bytecode->code;
    Loop loop = {bytecode, plans, code[index].c, index};
    if ((code[index].op != OP_FOR_UP && code[index].op != OP_FOR_DOWN) || !is_simple(loop))
        return;
    for (int32_t i = loop.top; i < loop.end; i++) {
        plans[i].course = course_of_result(loop, i);
        Course subscript = course_of_subscript(loop, i);
        plans[i].in_range = subscript != COURSE_UNKNOWN;
        if (plans[i].in_range)
            plans[loop.top].hoisted_to = loop.end;
        plans[loop.top].prepaid |= variant == VARIANT_THREADS && subscript == COURSE_LINEAR &&
                                   has_element(&code[i]) && code[i].e <= MOST_PREPAID_ROUNDS;
    }
    plans[loop.end + 1].target |= plans[loop.top].hoisted_to != 0;
}

void hoist_checks(const Program *bytecode, Plan *plans, Variant variant) {
    for (int32_t i = 0; i < bytecode->code_count; i++)
        hoist_from_loop(bytecode, plans, i, variant);
}
