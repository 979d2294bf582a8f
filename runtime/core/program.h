/* A compiled program, with what the runtime works out from it once for all of its runs. */
#ifndef PEAL_RUNTIME_PROGRAM_H
#define PEAL_RUNTIME_PROGRAM_H

#include "front/front.h"
#include "runtime/peal.h"

struct PealProgram {
    Compilation compilation;
    const Program *bytecode; /* NULL if there were errors */
    PealLanguage language;
    const void *linked_module; /* its native code, if `peal build` put it in this executable */
    bool has_identities, has_priorities, reads;
    uint32_t *first_chunk_bytes; /* for each COBEGIN, by its place in the code */
};

static inline const int32_t *list_members(const Program *program, int32_t list) {
    return &program->lists[list + 1];
}

static inline int32_t list_length(const Program *program, int32_t list) {
    return program->lists[list];
}

static inline const Site *site_of(const Program *program, const Instruction *instruction) {
    return &program->sites[instruction - program->code];
}

#endif
