#ifndef PEAL_FRONT_COMMON_POSITION_H
#define PEAL_FRONT_COMMON_POSITION_H

#include <stdbool.h>

#include "bytecode/source.h"

/* A piece of the source, and the character in it that a message points at: the operator of an
 * expression that has one, and otherwise the first. All zero is nowhere. */
typedef struct {
    int32_t line, column;
    int32_t file;
    SourceRange range;
} Position;

static inline Position position_between(int32_t file, SourcePoint start, SourcePoint end) {
    return (Position){start.line, start.column, file, {start, end}};
}

static inline Position position_at(int32_t file, int32_t line, int32_t column) {
    return position_between(file, (SourcePoint){line, column}, (SourcePoint){line, column});
}

/* The gap just after it. */
static inline Position position_after(Position at) {
    return position_between(at.file, at.range.end, at.range.end);
}

static inline bool position_before(Position a, Position b) {
    if (a.file != b.file)
        return a.file < b.file;
    return a.line != b.line ? a.line < b.line : a.column < b.column;
}

#endif
