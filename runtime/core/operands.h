/* The objects that an instruction's operands stand for. */
#ifndef PEAL_RUNTIME_CORE_OPERANDS_H
#define PEAL_RUNTIME_CORE_OPERANDS_H

#include "runtime/core/run.h"
#include "sync/condition.h"
#include "sync/synchroniser.h"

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

/* NULL if the subscript is out of range. */
static inline Condition *condition_of(const Sync *sync, const Instruction *instruction,
                                      const Slot *frame) {
    if (instruction->d == ABSENT)
        return &sync->conditions[instruction->c];
    uint64_t offset = subscript_offset(instruction, frame);
    return offset < (uint64_t)instruction->e ? &sync->conditions[instruction->c] + offset : NULL;
}

static inline Selection *selection_of(const SelectInfo *select, Slot *frame) {
    return (Selection *)&frame[select->record];
}

/* Fills in the first part of its Selection, and returns the time of the soonest open delay. */
static inline int64_t open_alternatives(const Run *run, const SelectInfo *select, Slot *frame) {
    Selection *selection = selection_of(select, frame);
    int64_t soonest = 0;
    selection->synchroniser = &run->sync.synchronisers[select->synchroniser];
    selection->retests = select->mark != ABSENT;
    selection->offer_count = 0;
    selection->on_timeout = selection->on_terminate = NO_ALTERNATIVE;
    for (int32_t i = 0; i < select->alternative_count; i++) {
        int32_t number = select->first_alternative + i;
        const Alternative *alternative = &run->bytecode->alternatives[number];
        if (alternative->guard != ABSENT && !frame[alternative->guard].value)
            continue;
        if (likely(alternative->kind == ALTERNATIVE_ACCEPT)) {
            Offer *offer = &selection->offers[selection->offer_count++];
            offer->entry = alternative->entry;
            offer->alternative = number;
        } else if (alternative->kind == ALTERNATIVE_TERMINATE) {
            selection->on_terminate = number;
        } else if (selection->on_timeout == NO_ALTERNATIVE ||
                   frame[alternative->delay].value < soonest) {
            selection->on_timeout = number;
            soonest = frame[alternative->delay].value;
        }
    }
    return soonest;
}

#endif
