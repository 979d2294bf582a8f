#include "bytecode/liveness.h"

#include <stdlib.h>
#include <string.h>

int32_t register_in_slot(const Program *bytecode, const Routine *routine, int32_t slot) {
    const Register *registers = &bytecode->registers[routine->first_register];
    for (int32_t low = 0, high = routine->register_count; low < high;) {
        int32_t middle = low + (high - low) / 2;
        if (registers[middle].slot == slot)
            return middle;
        if (registers[middle].slot < slot)
            low = middle + 1;
        else
            high = middle;
    }
    return ABSENT;
}

static int32_t dispatch_target(const Program *bytecode, const SelectInfo *select, int32_t which) {
    if (which < select->alternative_count)
        return bytecode->alternatives[select->first_alternative + which].target;
    which -= select->alternative_count;
    if (select->else_target != ABSENT && which-- == 0)
        return select->else_target;
    return which == 0 ? select->retest_target : ABSENT;
}

int32_t successor_of(const Program *bytecode, int32_t index, int32_t which) {
    const Instruction *instruction = &bytecode->code[index];
    const OpcodeInfo *info = &opcode_info[instruction->op];
    if (instruction->op == OP_DISPATCH)
        return dispatch_target(bytecode, &bytecode->selects[instruction->b], which);
    if (!(info->flags & OPFLAG_ENDS) && which-- == 0)
        return index + 1;
    return which == 0 && info->roles[2] == ROLE_JUMP ? instruction->c : ABSENT;
}

static uint64_t *set_before(const Liveness *liveness, int32_t instruction) {
    return &liveness->sets[(size_t)(instruction - liveness->routine->entry) * liveness->words];
}

static void mark(const Liveness *liveness, uint64_t *set, int32_t slot, bool live) {
    int32_t number = register_in_slot(liveness->bytecode, liveness->routine, slot);
    if (number == ABSENT)
        return;
    uint64_t bit = (uint64_t)1 << (number % 64);
    set[number / 64] = live ? set[number / 64] | bit : set[number / 64] & ~bit;
}

/* Marks what the instruction reads as live, or what it writes as dead. */
static void mark_operands(const Liveness *liveness, uint64_t *set, const Instruction *instruction,
                          bool reads) {
    for (int which = 0; which < OPERAND_COUNT; which++) {
        OperandRole role = opcode_info[instruction->op].roles[which];
        int32_t operand = operand_of(instruction, which);
        if (reads ? role == ROLE_IN || role == ROLE_INOUT || role == ROLE_BASE : role == ROLE_OUT)
            mark(liveness, set, operand, reads);
        if (role != (reads ? ROLE_INS : ROLE_OUTS) ||
            (instruction->op == OP_ASSERT && !liveness->for_reports))
            continue;
        for (int32_t i = 0; i < list_length(liveness->bytecode, operand); i++)
            mark(liveness, set, list_members(liveness->bytecode, operand)[i], reads);
    }
}

/* A stackdump, here or in any routine that this one calls, prints every variable. */
static void mark_variables(const Liveness *liveness, uint64_t *set) {
    const Variable *variables = &liveness->bytecode->variables[liveness->routine->first_variable];
    for (int32_t i = 0; i < liveness->routine->variable_count; i++)
        for (int32_t j = 0; !variables[i].in_memory && j < variables[i].length; j++)
            mark(liveness, set, variables[i].slot + j, true);
}

static bool update(const Liveness *liveness, int32_t index, uint64_t *set) {
    const Program *bytecode = liveness->bytecode;
    size_t bytes = liveness->words * sizeof *set;
    memset(set, 0, bytes);
    for (int32_t which = 0, next; (next = successor_of(bytecode, index, which)) != ABSENT; which++)
        for (size_t word = 0; word < liveness->words; word++)
            set[word] |= set_before(liveness, next)[word];
    mark_operands(liveness, set, &bytecode->code[index], false);
    mark_operands(liveness, set, &bytecode->code[index], true);
    if (liveness->for_reports && bytecode->uses[OP_DUMP_STACK])
        mark_variables(liveness, set);
    bool changed = memcmp(set_before(liveness, index), set, bytes) != 0;
    memcpy(set_before(liveness, index), set, bytes);
    return changed;
}

static bool compute(Liveness *liveness, const Program *bytecode, const Routine *routine,
                    bool for_reports) {
    size_t words = (size_t)routine->register_count / 64 + 1;
    size_t instructions = (size_t)(routine->end - routine->entry);
    *liveness =
        (Liveness){bytecode, routine, for_reports, words, calloc((instructions + 2) * words, 8)};
    if (!liveness->sets)
        return false;
    uint64_t *scratch = set_before(liveness, routine->end + 1);
    for (bool changed = true; changed;) {
        changed = false;
        for (int32_t index = routine->end - 1; index >= routine->entry; index--)
            changed |= update(liveness, index, scratch);
    }
    return true;
}

bool liveness_compute(Liveness *liveness, const Program *bytecode, const Routine *routine) {
    return compute(liveness, bytecode, routine, true);
}

bool liveness_compute_essential(Liveness *liveness, const Program *bytecode,
                                const Routine *routine) {
    return compute(liveness, bytecode, routine, false);
}

void liveness_free(Liveness *liveness) {
    free(liveness->sets);
}

bool liveness_needs(const Liveness *liveness, int32_t instruction, int32_t number) {
    return set_before(liveness, instruction)[number / 64] >> (number % 64) & 1;
}
