/* The instructions on strings, for both engines. */
#ifndef PEAL_RUNTIME_IO_TEXT_H
#define PEAL_RUNTIME_IO_TEXT_H

#include <string.h>

#include "runtime/core/process.h"

enum { TEXT_TOO_LONG = -1 };

/* Runs one instruction on the registers in `frame`, where it also puts any result. Returns its
 * cost, for sched_charge. Only a FORMAT can fault: it then returns TEXT_TOO_LONG, and changes
 * nothing. */
typedef int64_t TextOperation(const Program *bytecode, const Instruction *instruction, Slot *frame);
TextOperation text_format, text_measure, text_compare, text_find;

/* How many bytes the pieces of a FORMAT make. */
int64_t text_length(const Program *bytecode, const Instruction *format, const Slot *frame);

static inline char *string_bytes(Slot *string) {
    return (char *)(string + 1);
}

/* Zeroes what it held beyond that, and returns how much that was. */
static inline size_t string_set_length(Slot *string, size_t room, size_t length) {
    size_t old = (size_t)string->value;
    old = old < room ? old : room;
    string->value = (int64_t)length;
    if (old <= length)
        return 0;
    memset(string_bytes(string) + length, 0, old - length);
    return old - length;
}

#endif
