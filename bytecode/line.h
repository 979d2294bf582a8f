/* A line of a program. Its number alone says little, since each of the files has one of those. */
#ifndef PEAL_BYTECODE_LINE_H
#define PEAL_BYTECODE_LINE_H

#include "bytecode/bytecode.h"

/* All zero is none. */
typedef struct {
    int32_t file, number;
} SourceLine;

static inline SourceLine site_line(const Site *site) {
    return (SourceLine){site->file, site->line};
}

static inline bool line_is_same(SourceLine a, SourceLine b) {
    return a.file == b.file && a.number == b.number;
}

static inline bool line_is_before(SourceLine a, SourceLine b) {
    return a.file != b.file ? a.file < b.file : a.number < b.number;
}

#endif
