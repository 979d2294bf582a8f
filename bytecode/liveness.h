/* Which of a routine's registers hold a value that is still needed, before each instruction. */
#ifndef PEAL_BYTECODE_LIVENESS_H
#define PEAL_BYTECODE_LIVENESS_H

#include "bytecode/bytecode.h"

typedef struct {
    const Program *bytecode;
    const Routine *routine;
    bool for_reports; /* a value is needed even if only a failed assertion or a stackdump would show
                         it */
    size_t words;     /* in one set */
    uint64_t *sets;   /* one for each instruction, with a bit for each register */
} Liveness;

/* Both fail only if memory runs out. The second leaves out what only a report needs: the verifier
 * has its reports from a replay, and so need not tell states apart by that. */
bool liveness_compute(Liveness *liveness, const Program *bytecode, const Routine *routine);
bool liveness_compute_essential(Liveness *liveness, const Program *bytecode,
                                const Routine *routine);
void liveness_free(Liveness *liveness);

/* `number` counts the routine's registers from 0. */
bool liveness_needs(const Liveness *liveness, int32_t instruction, int32_t number);

/* The number of the register in a slot, or ABSENT if the slot is not a register. */
int32_t register_in_slot(const Program *bytecode, const Routine *routine, int32_t slot);

/* The instructions that can come after code[index] in its routine, for `which` from 0 up, and then
 * ABSENT. */
int32_t successor_of(const Program *bytecode, int32_t index, int32_t which);

static inline int32_t operand_of(const Instruction *instruction, int which) {
    return (int32_t[]){instruction->a, instruction->b, instruction->c, instruction->d,
                       instruction->e}[which];
}

#endif
