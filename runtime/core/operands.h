/* The objects that an instruction's operands stand for. */
#ifndef PEAL_RUNTIME_CORE_OPERANDS_H
#define PEAL_RUNTIME_CORE_OPERANDS_H

#include "runtime/core/run.h"

static inline Slot *place_of(const Run *run, const Instruction *instruction, Slot *frame) {
    int32_t base = instruction->b;
    return (base == BASE_GLOBAL  ? run->globals
            : base == BASE_FRAME ? frame
                                 : frame[base].reference) +
           instruction->c;
}

/* Of the bounds of an array or a slice. */
static inline bool is_less_than_empty(int64_t first, int64_t last) {
    return last < first && last != first - 1;
}

/* How far the subscript in R[d] is from the first. It is in range if this is below e. */
static inline uint64_t subscript_offset(const Instruction *instruction, const Slot *frame) {
    return (uint64_t)frame[instruction->d].value - (uint64_t)instruction->k;
}

static inline void list_gather(const Program *bytecode, int32_t list, const Slot *frame,
                               Slot *values) {
    for (int32_t i = 0; i < list_length(bytecode, list); i++)
        values[i] = frame[list_members(bytecode, list)[i]];
}

/* For the registers of a SLICE. An empty one may start just past the last element. */
static inline bool slice_fits(const int32_t *registers, const Slot *frame) {
    int64_t first = frame[registers[0]].value, last = frame[registers[1]].value;
    int64_t low = frame[registers[2]].value;
    uint64_t count = (uint64_t)frame[registers[3]].value, skipped = (uint64_t)first - (uint64_t)low;
    if (first < low || skipped > count)
        return false;
    return last < first ? last == first - 1 : (uint64_t)last - (uint64_t)first < count - skipped;
}

/* NULL if its subscript is out of range. */
static inline void *part_of(const Run *run, const Instruction *instruction, Slot *frame) {
    Slot *place = place_of(run, instruction, frame);
    if (instruction->d == ABSENT)
        return place;
    uint64_t offset = subscript_offset(instruction, frame);
    return offset < (uint64_t)instruction->e ? place + offset * instruction->stride : NULL;
}

#endif
