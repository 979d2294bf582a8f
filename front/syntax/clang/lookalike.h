#ifndef PEAL_FRONT_SYNTAX_CLANG_LOOKALIKE_H
#define PEAL_FRONT_SYNTAX_CLANG_LOOKALIKE_H

#include "front/syntax/clang/token.h"

/* A character that word processors, PDFs and other languages put for something of CLANG's. */
typedef struct {
    uint32_t code;
    TokenKind kind; /* TOKEN_STRING for a quotation mark, TOKEN_NAME for a ligature */
    const char *name;
    const char *letters; /* of a ligature; a soft hyphen is one of no letters */
} Lookalike;

/* NULL if the character is none. */
const Lookalike *lookalike_of(uint32_t code);

#endif
