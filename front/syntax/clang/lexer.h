/* Cuts the source into tokens. Where a character is wrong but its meaning is plain, the lexer
 * reports it and gives the token that was meant. */
#ifndef PEAL_FRONT_SYNTAX_CLANG_LEXER_H
#define PEAL_FRONT_SYNTAX_CLANG_LEXER_H

#include "front/common/compiler.h"
#include "front/syntax/clang/token.h"

typedef struct {
    Compiler *compiler;
    NameTable *names;
    const char *next;
    int32_t file;
    SourcePoint at;       /* of next */
    bool has_no_c_closer; /* saves searching the rest of the file again */
    bool in_cobegin;      /* these two tell what a `||` was meant for */
    int32_t open_brackets;
} Lexer;

Lexer lexer_start(Compiler *c, NameTable *names, int32_t file);
Token lexer_next(Lexer *lexer);

/* Skips all that is left, and returns where it is, from the first thing that is neither white space
 * nor a comment. That is nowhere if there is no such thing. */
Position lexer_skip_rest(Lexer *lexer);

/* For the "when" and the "=>" of Ada and Pascal-FC, which get one message between them. */
void lexer_report_foreign_guard(Compiler *c, Position at);

#endif
