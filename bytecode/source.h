/* The files that a program was compiled from, and parts of them. */
#ifndef PEAL_BYTECODE_SOURCE_H
#define PEAL_BYTECODE_SOURCE_H

#include <stdint.h>

enum { MAIN_FILE = 0 };

typedef struct {
    const char *name;       /* any bytes, as they were given: for files and JSON */
    const char *shown_name; /* escaped: for messages */
    const char *text;       /* decoded to UTF-8, with LF line ends and a final NUL */
} SourceFile;

/* Both count from 1, and columns count characters. */
typedef struct {
    int32_t line, column;
} SourcePoint;

/* `end` is just past its last character. */
typedef struct {
    SourcePoint start, end;
} SourceRange;

/* Where a range starts and ends within a line that it touches. */

static inline int32_t range_first_column(SourceRange range, int32_t line) {
    return range.start.line == line ? range.start.column : 1;
}

static inline int32_t range_end_column(SourceRange range, int32_t line) {
    return range.end.line == line ? range.end.column : INT32_MAX;
}

#endif
