/* What the compiler knows of the characters beyond ASCII. All text here is valid UTF-8. */
#ifndef PEAL_FRONT_UNICODE_H
#define PEAL_FRONT_UNICODE_H

#include "front/token.h"

enum { FIRST_NON_ASCII = 0x80 };

/* A character that word processors, PDFs and other languages put for something of CLANG's. */
typedef struct {
    uint32_t code;
    TokenKind kind; /* TOKEN_STRING for a quotation mark, TOKEN_NAME for a ligature */
    const char *name;
    const char *letters; /* of a ligature; a soft hyphen is one of no letters */
} Lookalike;

static inline bool unicode_is_continuation(char byte) {
    return ((unsigned char)byte & 0xC0) == 0x80;
}

/* The length in bytes of the first character, and its code. */
int unicode_length(const char *text);
uint32_t unicode_decode(const char *text);

bool unicode_is_space(uint32_t code);
bool unicode_is_letter(uint32_t code);
bool unicode_is_control(uint32_t code);

/* The columns that a terminal gives it. */
int unicode_width(uint32_t code);

const Lookalike *unicode_lookalike(uint32_t code);

#endif
