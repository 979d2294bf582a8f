/* The compiler: source text in, diagnostics and bytecode out. */
#ifndef PEAL_FRONT_FRONT_H
#define PEAL_FRONT_FRONT_H

#include "front/common/diagnostic.h"
#include "front/common/options.h"

typedef struct {
    Program *program;              /* NULL if there was an error; the caller frees it */
    const Diagnostic *diagnostics; /* in order of position */
    size_t diagnostic_count;
    const char *listing;    /* what $L+, $T+ and $O+ asked for, or ""; not escaped */
    const char *misdefined; /* what is wrong with a Definition, or NULL; there is then no program */
    struct Arena *arena;    /* owns all but the program */
} Compilation;

/* Returns false only if memory ran out, and then there is nothing to free. */
bool front_compile(Compilation *result, const char *file_name, const char *text, size_t length,
                   const FrontOptions *options);

/* Frees the diagnostics and the listing, and leaves the program alone. */
void front_release(Compilation *compilation);

#endif
