#include "runtime/native/plan.h"

#include <stdlib.h>

#include "bytecode/liveness.h"
#include "runtime/native/forks.h"
#include "runtime/native/service.h"

enum {
    /* Going into native code and out again costs about as much as interpreting so many. */
    WORTH_ENTERING = 8,
    RELAY_SAVES = 6, /* on threads, by going from one process to the next with no interpreter */
    FARTHEST_SIGNAL = 200,
    BRIEF_INSTRUCTIONS = 250,
    MOST_INLINED = 40,
    MOST_TENTATIVE_SLOTS = 64,
    MOST_TENTATIVE_INSTRUCTIONS = 100,
};

bool plan_inlines(const Program *bytecode, const Routine *routine) {
    bool updates = false;
    for (int32_t i = routine->entry; i < routine->end; i++) {
        if (i - routine->entry == MOST_INLINED || callee_of(&bytecode->code[i]) != ABSENT)
            return false;
        updates |= is_update(&bytecode->code[i]);
    }
    return updates;
}

/* Observers must hear of these in the order in which they happen, as only steps are. */
static bool gives_order(const Program *bytecode, const Instruction *access) {
    const Type *type = site_of(bytecode, access)->type;
    return is_guarded(access) || (type && type->holds_atomic);
}

/* Options that lie in an extent may need more room. A table's are told apart by the bits of a word.
 */
static bool has_shortcut(const Program *bytecode, const Instruction *instruction) {
    Opcode op = instruction->op;
    if (op < OP_GATHER || op > OP_SELECT)
        return (op >= OP_DISPATCH && op <= OP_REPLY) || (op >= OP_SEND && op <= OP_RECEIVE_WHOLE);
    const SelectInfo *select = &bytecode->selects[instruction->b];
    if (op != OP_SELECT)
        return select->extent == ABSENT;
    return select_gathers(select) ? !select->in_order : select->alternative_count <= 64;
}

static bool has_translation(const Program *bytecode, const Instruction *instruction,
                            Variant variant) {
#define CASE(name, ...) case OP_##name:
    if (variant != VARIANT_THREADS && opcode_info[instruction->op].flags & OPFLAG_SWITCH)
        return variant == VARIANT_ANNOUNCING && is_shared_access(instruction) &&
               !gives_order(bytecode, instruction);
    if (instruction->op >= OP_GET_GUARDED && instruction->op <= OP_ATOMIC_END)
        return variant == VARIANT_THREADS;
    if (is_guarded(instruction))
        return false;
    if (instruction->op == OP_ALLOCATE || instruction->op == OP_RELEASE)
        return variant != VARIANT_ANNOUNCING; /* observers follow where variables lie */
    if (instruction->op == OP_LOOP && instruction->e && variant == VARIANT_THREADS)
        return false; /* the scheduler must hear of each poll */
    if (is_endless_loop(instruction) && variant == VARIANT_ANNOUNCING)
        return false; /* the interpreter announces each lap */
    switch (instruction->op) {
        OPCODES_PRIVATE(CASE)
        OPCODES_REAL(CASE)
        OPCODES_MEMORY(CASE)
        OPCODES_AGGREGATE(CASE)
        OPCODES_TEXT(CASE)
        OPCODES_CONTROL(CASE)
    case OP_WAIT:
    case OP_SIGNAL:
    case OP_ENTER:
    case OP_LEAVE:
    case OP_QSIGNAL:
    case OP_QSIGNAL_ALL:
    case OP_QLENGTH:
        return true;
    default:
        return takes_input(instruction) ||
               (variant == VARIANT_THREADS && has_shortcut(bytecode, instruction));
    }
}

static bool only_joins_bytes(const Program *bytecode, const Instruction *format) {
    for (int32_t i = 0; i < format->e; i++) {
        const Piece *piece = &bytecode->pieces[format->b + i];
        if (piece->has_width || (piece->kind == PIECE_VALUE && piece->type->kind != TYPE_CHAR))
            return false;
    }
    return true;
}

/* What is done in line charges the budget only roughly, which will not do under a seed. */
static bool is_served(const Program *bytecode, const Instruction *instruction, Variant variant) {
    if (variant == VARIANT_THREADS && instruction->op == OP_FORMAT)
        return !only_joins_bytes(bytecode, instruction);
    if (variant == VARIANT_THREADS && instruction->op == OP_COMPARE)
        return false;
    if (is_guarded_access(instruction) || instruction->op == OP_ATOMIC_END)
        return false;
    if (instruction->op == OP_ATOMIC || instruction->op == OP_WHEN) /* which take the census */
        return bytecode->uses[OP_ACTIVE] || bytecode->uses[OP_READY];
    return service_of(instruction) != NULL;
}

static bool is_signalled_nearby(const Program *bytecode, int32_t wait) {
    const Site *site = &bytecode->sites[wait];
    const Routine *routine = &bytecode->routines[site->routine];
    int32_t first =
        wait - FARTHEST_SIGNAL > routine->entry ? wait - FARTHEST_SIGNAL : routine->entry;
    for (int32_t i = first; i < routine->end && i - wait < FARTHEST_SIGNAL; i++)
        if (bytecode->code[i].op == OP_SIGNAL && bytecode->sites[i].variable == site->variable)
            return true;
    return false;
}

/* A wait in a short loop usually blocks, unless the process signals that semaphore too, and the
 * interpreter gets from one such to the next sooner. */
static uint8_t reach_from(const Program *bytecode, const Plan *plans, int32_t index,
                          Variant variant) {
    const Instruction *instruction = &bytecode->code[index];
    int at_a_stop = variant == VARIANT_THREADS ? RELAY_SAVES : 0;
    if (instruction->op == OP_WAIT && !is_signalled_nearby(bytecode, index))
        return 0;
    if (!plans[index].native)
        return (uint8_t)at_a_stop;
    int reach = 0;
    for (int32_t which = 0, next; (next = successor_of(bytecode, index, which)) != ABSENT; which++)
        reach = plans[next].reach > reach ? plans[next].reach : reach;
    if (instruction->op == OP_CALL)
        reach += plans[bytecode->routines[instruction->b].entry].reach;
    return (uint8_t)(reach < WORTH_ENTERING ? reach + 1 : WORTH_ENTERING);
}

/* The interpreter arrives after anything that native code can stop at and go on from. */
static bool may_stop_at(const Instruction *instruction, const Plan *plan) {
    return !plan->native || instruction->op == OP_CALL || instruction->op == OP_DISBAND ||
           instruction->op == OP_DISPATCH || instruction->cost > 0 || is_guarded(instruction) ||
           (opcode_info[instruction->op].flags & OPFLAG_SWITCH && !is_shared_access(instruction));
}

static void mark_arrivals(const Program *bytecode, Plan *plans, int32_t index) {
    const Instruction *instruction = &bytecode->code[index];
    if (plans[index].native && opcode_info[instruction->op].roles[2] == ROLE_JUMP &&
        instruction->c != ABSENT)
        plans[instruction->c].target = true;
    for (int32_t which = 0, next;
         instruction->op == OP_DISPATCH && (next = successor_of(bytecode, index, which)) != ABSENT;
         which++)
        plans[next].target = true;
    if (plans[index].native && reads_whole_line(instruction))
        plans[index + 2].target = true;
    if (instruction->op == OP_CALL && instruction->cost > 0)
        plans[bytecode->routines[instruction->b].entry].pays = true;
    if (!may_stop_at(instruction, &plans[index]))
        return;
    for (int32_t which = 0, next; (next = successor_of(bytecode, index, which)) != ABSENT; which++)
        if (instruction->op == OP_CALL || instruction->cost == 0 || next != index + 1)
            plans[next].door = true;
}

/* Takes from `left` the most instructions that native code might run in a call. A loop has no such
 * bound, unless each round ends by stopping, as one around a qwait does. Nor has a service. */
static int32_t left_after_call(const Program *bytecode, const Plan *plans, int32_t call,
                               int32_t left) {
    const Routine *routine = &bytecode->routines[bytecode->code[call].b];
    for (int32_t i = routine->entry; i < routine->end && left >= 0; i++) {
        const Instruction *instruction = &bytecode->code[i];
        if (plans[i].served || instruction->op == OP_COBEGIN ||
            (jumps_backward(instruction) && (plans[i - 1].native || plans[i].target)))
            return -1;
        left -= instruction->op == OP_CLEAR ? instruction->e : instruction_weight(instruction);
        if (instruction->op == OP_CALL)
            left = left_after_call(bytecode, plans, i, left);
    }
    return left;
}

static bool keeps_to_its_frame(const Instruction *instruction) {
    return !is_switch_point(instruction) && !is_call(instruction) && !jumps_backward(instruction) &&
           instruction->op != OP_COPY && instruction->op != OP_FORMAT &&
           (!is_store(instruction) || instruction->b == BASE_FRAME);
}

/* Whether nothing is lost if a call stops and is then made afresh: the routine is short, and writes
 * outside its frame only at its end, as it does to return a record. */
static bool can_be_redone(const Program *bytecode, const Plan *plans, const Routine *routine) {
    if (routine->frame_slots > MOST_TENTATIVE_SLOTS ||
        routine->end - routine->entry > MOST_TENTATIVE_INSTRUCTIONS)
        return false;
    int32_t end = routine->end;
    while (end > routine->entry &&
           (bytecode->code[end - 1].op == OP_RETURN || bytecode->code[end - 1].op == OP_SET))
        end--;
    for (int32_t i = routine->entry; i < end; i++)
        if (!plans[i].native || plans[i].served || !keeps_to_its_frame(&bytecode->code[i]))
            return false;
    return !plans[routine->entry].pays;
}

/* Where that overflows depends on every frame, and must not depend on the engine. */
static bool has_recursion(const Program *bytecode) {
    for (int32_t i = 0; i < bytecode->routine_count; i++)
        if (bytecode->routines[i].stack_slots == STACK_UNBOUNDED)
            return true;
    return false;
}

/* A door hides its instruction's opcode, and the input goes by that. Each that takes input has a
 * door after it anyway. A cobegin that the interpreter is in has no notes. */
static void settle_door(const Program *bytecode, Plan *plans, int32_t index, Variant variant) {
    Plan *plan = &plans[index];
    plan->door &= !takes_input(&bytecode->code[index]) && !plan->lazy_from &&
                  (variant == VARIANT_ANNOUNCING ? plan->native : plan->reach == WORTH_ENTERING);
}

static void mark_fork(Plan *plans, ForkShape shape, const Program *bytecode, bool lazy) {
    for (int32_t i = shape.cobegin; i <= shape.coend + 1; i++) {
        Opcode op = bytecode->code[i].op;
        plans[i].lazy_from = lazy && i > shape.cobegin ? shape.cobegin : 0;
        if (op >= OP_COBEGIN && op <= OP_DISBAND)
            plans[i].native = lazy;
    }
}

static void plan_forks(const Program *bytecode, Plan *plans) {
    for (int32_t i = 0; i < bytecode->code_count; i++) {
        if (bytecode->code[i].op != OP_COBEGIN)
            continue;
        ForkShape shape = fork_shape(bytecode, i);
        mark_fork(plans, shape, bytecode, fork_can_be_lazy(bytecode, shape));
    }
}

Plan *plan_instructions(const Program *bytecode, Variant variant) {
    int32_t count = bytecode->code_count;
    Plan *plans = calloc((size_t)count + 1, sizeof *plans);
    if (!plans)
        return NULL;
    for (int32_t i = END_INSTRUCTION + 1; i < count; i++) {
        plans[i].native = has_translation(bytecode, &bytecode->code[i], variant);
        plans[i].served = plans[i].native && is_served(bytecode, &bytecode->code[i], variant);
    }
    if (variant == VARIANT_THREADS)
        plan_forks(bytecode, plans);
    for (int round = 0; round < WORTH_ENTERING; round++)
        for (int32_t i = count - 1; i > END_INSTRUCTION; i--)
            plans[i].reach = reach_from(bytecode, plans, i, variant);
    for (int32_t i = 0; i < bytecode->routine_count; i++)
        plans[bytecode->routines[i].entry].door = true;
    for (int32_t i = END_INSTRUCTION + 1; i < count; i++)
        mark_arrivals(bytecode, plans, i);
    bool may_skip_frames = variant == VARIANT_THREADS && !has_recursion(bytecode);
    for (int32_t i = 0; i < count; i++) {
        settle_door(bytecode, plans, i, variant);
        plans[i].tentative =
            may_skip_frames && is_call(&bytecode->code[i]) &&
            can_be_redone(bytecode, plans, &bytecode->routines[bytecode->code[i].b]);
        plans[i].brief = plans[i].native && bytecode->code[i].op == OP_ENTER &&
                         bytecode->code[i + 2].op == OP_LEAVE &&
                         left_after_call(bytecode, plans, i + 1, BRIEF_INSTRUCTIONS) >= 0;
    }
    return plans;
}

static void mark_crossings(const Layout *layout, Plan *plans, int32_t index, Variant variant) {
    const Program *bytecode = layout->bytecode;
    for (int32_t which = 0, next; (next = successor_of(bytecode, index, which)) != ABSENT; which++)
        if (layout->section_of[next] != layout->section_of[index]) {
            plans[next].entrance = plans[next].door = true;
            settle_door(bytecode, plans, next, variant);
        }
}

/* The way to a cobegin's notes is in C locals. */
static void give_up_cut_forks(const Layout *layout, Plan *plans) {
    for (int32_t i = 0; i < layout->bytecode->code_count; i++) {
        int32_t cobegin = plans[i].lazy_from;
        if (cobegin && layout->section_of[cobegin] != layout->section_of[i])
            mark_fork(plans, fork_shape(layout->bytecode, cobegin), layout->bytecode, false);
    }
}

void plan_sections(const Layout *layout, Plan *plans, Variant variant) {
    const Program *bytecode = layout->bytecode;
    give_up_cut_forks(layout, plans);
    for (int32_t i = END_INSTRUCTION + 1; i < bytecode->code_count; i++) {
        bool starts_routine = i == bytecode->routines[bytecode->sites[i].routine].entry;
        plans[i].entrance |= plans[i].door || starts_routine;
        mark_crossings(layout, plans, i, variant);
        if (layout->section_of[plans[i].hoisted_to] != layout->section_of[i])
            plans[i].hoisted_to = 0;
    }
}
