/* Cuts the source into tokens. Where a character is wrong but its meaning is plain, the lexer
 * reports it and gives the token that was meant. */
#ifndef PEAL_FRONT_LEXER_H
#define PEAL_FRONT_LEXER_H

#include "front/compiler.h"

enum { FOREIGN_COMMENT_STYLES = 3 };

typedef struct {
    Compiler *compiler;
    const char *next;
    Position at;                               /* of next */
    bool never_closed[FOREIGN_COMMENT_STYLES]; /* saves searching the rest of the file again */
    bool in_cobegin;                           /* these two tell what a `||` was meant for */
    int32_t open_brackets;
} Lexer;

Lexer lexer_start(Compiler *c);
Token lexer_next(Lexer *lexer);

/* Skips white space and comments, and tells whether anything follows them. */
bool lexer_has_more(Lexer *lexer);

/* For the "when" and the "=>" of Ada and Pascal-FC, which get one message between them. */
void lexer_report_foreign_guard(Compiler *c, Position at);

#endif
