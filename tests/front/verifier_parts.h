/* What the parts of the bytecode verifier share. */
#ifndef PEAL_TESTS_FRONT_VERIFIER_PARTS_H
#define PEAL_TESTS_FRONT_VERIFIER_PARTS_H

#include "bytecode/liveness.h"

typedef struct {
    const Program *program;
    const Routine *routine;
    const char *flaw;
} Verifier;

#define REQUIRE(v, rule) require(v, rule, #rule)

static inline bool require(Verifier *v, bool holds, const char *rule) {
    if (!holds && !v->flaw)
        v->flaw = rule;
    return holds;
}

static inline bool below(int32_t index, int32_t count) {
    return index >= 0 && index < count;
}

/* A RegisterKind, or ABSENT for a slot that is no register. */
static inline int kind_of(const Verifier *v, int32_t slot) {
    int32_t number = register_in_slot(v->program, v->routine, slot);
    return number == ABSENT ? ABSENT
                            : (int)v->program->registers[v->routine->first_register + number].kind;
}

static inline bool is_transfer(const Instruction *in) {
    return in->op >= OP_SEND && in->op <= OP_RECEIVE_WHOLE;
}

/* The one in whose code a CHOSEN stands. */
static inline const Alternative *alternative_at(const Program *program, const Instruction *chosen) {
    const SelectInfo *select = &program->selects[chosen->b];
    int32_t number = select->first_alternative + select->alternative_count - 1;
    while (number > select->first_alternative &&
           program->alternatives[number].target > chosen - program->code)
        number--;
    return &program->alternatives[number];
}

/* Every access of the routine keeps within its variable, or within a scratch that is in scope. Its
 * operands must be of the right kinds. */
void verify_memory(Verifier *v);

/* On every path each atomic statement is ended once, and holds nothing that blocks or is unguarded.
 */
void verify_atomics(Verifier *v);

#endif
