/* A compiled program, with what the runtime works out from it once for all of its runs. */
#ifndef PEAL_RUNTIME_CORE_PROGRAM_H
#define PEAL_RUNTIME_CORE_PROGRAM_H

#include "front/front.h"
#include "runtime/core/recipe.h"

struct PealProgram {
    Compilation compilation;
    const Program *bytecode; /* NULL if there were errors */
    PealLanguage language;
    Recipe recipe;             /* empty if there were errors */
    const void *linked_module; /* its native code, if `peal build` put it in this executable */
    /* What it has or does, anywhere in its text. */
    bool has_identities, has_extents, has_local_monitors, has_priorities, reads;
    bool shares;   /* a variable, so that it could race */
    bool loops;    /* in a `while` or a `repeat`, so that it could go on for ever */
    bool may_poll; /* in such a loop that has a way out */
    bool stops;    /* by stopconcurrency */
    bool draws, halts, restores, times_out;
    bool counts_ready, reads_clock, reads_workers;
    uint32_t *first_chunk_bytes; /* for each COBEGIN, by its index in the code */
};

/* peal_compile_with, for any purpose. */
PealProgram *program_compile(const char *name, const char *text, size_t length,
                             const PealLanguage *language, const PealSurroundings *surroundings,
                             Purpose purpose);

#endif
