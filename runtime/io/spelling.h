/* The text that each piece of a WRITE, HALT, FORMAT or MEASURE stands for. */
#ifndef PEAL_RUNTIME_IO_SPELLING_H
#define PEAL_RUNTIME_IO_SPELLING_H

#include <math.h>
#include <string.h>

#include "base/numeral.h"
#include "runtime/core/process.h"

/* In units of the budget: how many bytes are copied for one, and what a real takes to spell. */
enum { BYTES_PER_COST = 32, REAL_COST = 512 };

/* Spaces, then bytes, then the digit 0. The first and last are only counted, as they can be many.
 */
typedef struct {
    size_t spaces;
    const char *bytes;
    size_t length;
    size_t zeros;
    int64_t cost; /* of working out the bytes */
} Spelling;

/* Goes through an instruction's pieces. */
typedef struct {
    const Piece *piece;
    int32_t left;
    const int32_t *registers;
    const Slot *frame;
} Speller;

static inline size_t spelling_length(const Spelling *spelling) {
    return spelling->spaces + spelling->length + spelling->zeros;
}

static inline Speller speller_of(const Program *bytecode, const Instruction *instruction,
                                 const Slot *frame) {
    return (Speller){instruction->e ? &bytecode->pieces[instruction->b] : NULL, instruction->e,
                     list_members(bytecode, instruction->c), frame};
}

static inline Slot speller_take(Speller *speller) {
    return speller->frame[*speller->registers++];
}

static inline Spelling spell_integer(char room[LONGEST_FIXED], int64_t value) {
    const char *start = integer_spell(value, room + LONGEST_INTEGER);
    return (Spelling){.bytes = start, .length = (size_t)(room + LONGEST_INTEGER - start)};
}

static inline Spelling spell_real(char room[LONGEST_FIXED], double value) {
    return (Spelling){.bytes = room, .length = real_spell(value, room), .cost = REAL_COST};
}

static inline Spelling spell_fixed(char room[LONGEST_FIXED], double value, int64_t decimals) {
    int known = decimals < MOST_DECIMALS ? (int)decimals : MOST_DECIMALS;
    return (Spelling){.bytes = room,
                      .length = real_spell_fixed(value, known, room),
                      .zeros = isfinite(value) ? (size_t)(decimals - known) : 0,
                      .cost = REAL_COST};
}

/* A race can leave an enumeration with a value that has no name. */
static inline Spelling spell_scalar(char room[LONGEST_FIXED], const Type *type, Slot slot) {
    if (type->kind == TYPE_CHAR) {
        *room = (char)slot.value;
        return (Spelling){.bytes = room, .length = 1};
    }
    if (type->kind == TYPE_REAL)
        return spell_real(room, slot.real);
    if (type->kind != TYPE_ENUMERATION || slot.value < 0 || slot.value > type->base->high)
        return spell_integer(room, slot.value);
    const char *name = type->base->names[slot.value];
    return (Spelling){.bytes = name, .length = strlen(name)};
}

/* The spelling may be in `room`. */
__attribute__((always_inline)) static inline Spelling speller_next(Speller *speller,
                                                                   char room[LONGEST_FIXED]) {
    const Piece *piece = speller->piece++;
    speller->left--;
    Spelling it = {0};
    if (piece->kind == PIECE_TEXT) {
        it.bytes = piece->text;
        it.length = (size_t)piece->length;
    } else if (piece->kind == PIECE_SPAN) {
        it.bytes = (const char *)speller_take(speller).bytes;
        it.length = (size_t)speller_take(speller).value;
    } else if (likely(!piece->has_decimals)) {
        it = spell_scalar(room, piece->type, speller_take(speller));
    } else {
        Slot decimals = speller->frame[speller->registers[1 + piece->has_width]];
        it = spell_fixed(room, speller_take(speller).real, decimals.value);
    }
    if (likely(!piece->has_width && !piece->has_decimals))
        return it;
    int64_t width = piece->has_width ? speller_take(speller).value : 0;
    speller->registers += piece->has_decimals;
    if (unlikely(width > WIDEST_ITEM)) /* a race has torn a subrange, which needed no check */
        width = WIDEST_ITEM;
    if (width > (int64_t)spelling_length(&it))
        it.spaces = (size_t)width - spelling_length(&it);
    return it;
}

#endif
