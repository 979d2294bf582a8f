/* What each instruction that takes input makes of the bytes that have come so far. */
#ifndef PEAL_RUNTIME_IO_SCAN_H
#define PEAL_RUNTIME_IO_SCAN_H

#include "runtime/core/outcome.h"
#include "runtime/core/process.h"

/* What is to be passed over, if it comes next. */
typedef enum { SKIP_NOTHING, SKIP_BYTE_ORDER_MARK, SKIP_LINE_FEED } Skip;

typedef struct {
    const char *bytes;
    size_t start, end; /* of what is unread. The byte before that is kept, if there was one */
    size_t searched;   /* there is no line end from `start` up to here */
    Skip skip;
    bool ended;            /* no more will come */
    bool closed_last_line; /* a readln has, though it had no line end */
    bool passed_lone_cr;   /* a readln has, perhaps where a line was meant to end */

    /* These follow from the program's text. */
    bool cr_ends_lines, reads_blocks;
} Scanner;

Scanner scanner_for(const Program *bytecode);

/* Returns OUTCOME_BLOCKED if it must see more. It has then at most passed over what it would not
 * have kept, and can be called again. So the result never depends on how the bytes arrive. */
Outcome scan(Scanner *scanner, const Instruction *read, Slot *frame);

/* All of a `readln(S)`, if the line fits the string and something has come after it. Else it
 * returns false, having changed nothing. There must be nothing to skip. */
bool scan_whole_line(Scanner *scanner, Slot *string, size_t room);

static inline bool is_white_space(char byte) {
    return byte == ' ' || (byte >= '\t' && byte <= '\r');
}

#endif
