/* The text that each piece of a WRITE, HALT, FORMAT or MEASURE stands for. */
#ifndef PEAL_RUNTIME_IO_SPELLING_H
#define PEAL_RUNTIME_IO_SPELLING_H

#include "base/numeral.h"
#include "runtime/core/process.h"

enum { BYTES_PER_COST = 32 }; /* that can be copied for a unit of the budget */

/* Spaces, then bytes, then the digit 0. The first and last are only counted, as they can be many.
 */
typedef struct {
    size_t spaces;
    const char *bytes;
    size_t length;
    size_t zeros;
    int64_t cost; /* of working out the bytes */
} Spelling;

/* Goes through an instruction's pieces. A spelling lasts until the next is made. */
typedef struct {
    const Piece *piece, *end;
    const int32_t *registers;
    const Slot *frame;
    char room[LONGEST_FIXED];
} Speller;

static inline size_t spelling_length(const Spelling *spelling) {
    return spelling->spaces + spelling->length + spelling->zeros;
}

static inline void speller_start(Speller *speller, const Program *bytecode,
                                 const Instruction *instruction, const Slot *frame) {
    speller->piece = instruction->e ? &bytecode->pieces[instruction->b] : NULL;
    speller->end = instruction->e ? speller->piece + instruction->e : NULL;
    speller->registers = list_members(bytecode, instruction->c);
    speller->frame = frame;
}

static inline bool speller_has_more(const Speller *speller) {
    return speller->piece != speller->end;
}

static inline Slot speller_take(Speller *speller) {
    return speller->frame[*speller->registers++];
}

/* For speller_next. A negative number of decimals means as many as it takes. */
Spelling spell_real(char room[LONGEST_FIXED], double value, int64_t decimals);
Spelling spell_name(char room[LONGEST_FIXED], const Type *enumeration, int64_t value);

static inline Spelling spell_integer(char room[LONGEST_FIXED], int64_t value) {
    const char *start = integer_spell(value, room + LONGEST_INTEGER);
    return (Spelling){.bytes = start, .length = (size_t)(room + LONGEST_INTEGER - start)};
}

__attribute__((always_inline)) static inline Spelling speller_next(Speller *speller) {
    const Piece *piece = speller->piece++;
    Slot first = piece->kind == PIECE_TEXT ? (Slot){0} : speller_take(speller);
    int64_t count = piece->kind == PIECE_SPAN ? speller_take(speller).value : 0;
    int64_t width = piece->has_width ? speller_take(speller).value : 0;
    int64_t decimals = piece->has_decimals ? speller_take(speller).value : -1;
    Spelling it;
    if (piece->kind == PIECE_TEXT) {
        it = (Spelling){.bytes = piece->text, .length = (size_t)piece->length};
    } else if (piece->kind == PIECE_SPAN) {
        it = (Spelling){.bytes = (const char *)first.bytes, .length = (size_t)count};
    } else if (piece->type->kind == TYPE_CHAR) {
        speller->room[0] = (char)first.value;
        it = (Spelling){.bytes = speller->room, .length = 1};
    } else if (piece->type->kind == TYPE_REAL) {
        it = spell_real(speller->room, first.real, decimals);
    } else if (piece->type->kind == TYPE_ENUMERATION) {
        it = spell_name(speller->room, piece->type->base, first.value);
    } else {
        it = spell_integer(speller->room, first.value);
    }
    if (width > (int64_t)spelling_length(&it))
        it.spaces = (size_t)width - spelling_length(&it);
    return it;
}

#endif
