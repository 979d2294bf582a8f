/* Bytecode as text, for people. */
#ifndef PEAL_BYTECODE_LISTING_H
#define PEAL_BYTECODE_LISTING_H

#include "base/arena.h"
#include "bytecode/bytecode.h"

typedef struct {
    Arena *arena; /* in which the text grows */
    const Program *program;
    ArenaText text;
} Listing;

#define LISTING_ADD(listing, ...)                                                                  \
    arena_append_format((listing)->arena, &(listing)->text, __VA_ARGS__)

/* Each adds one line. */
void listing_add_heading(Listing *listing, const Routine *routine);
void listing_add_instruction(Listing *listing, int32_t index);

#endif
