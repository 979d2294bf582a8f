/* Cuts the source into tokens. Where a character is wrong but its meaning is plain, the lexer
 * reports it and gives the token that was meant. */
#ifndef PEAL_FRONT_LEXER_H
#define PEAL_FRONT_LEXER_H

#include "front/compiler.h"

typedef struct {
    Compiler *compiler;
    const char *next;
    Position at; /* of next */
} Lexer;

Lexer lexer_start(Compiler *c);
Token lexer_next(Lexer *lexer);

/* Skips white space and comments, and tells whether anything follows them. */
bool lexer_has_more(Lexer *lexer);

#endif
