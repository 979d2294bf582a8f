/* The parser's view of the tokens, and its ways of complaining. */
#include "front/syntax/clang/parser.h"

#include "front/common/spelling.h"

void parser_advance(Parser *p) {
    p->previous_end = position_after(p->token.at);
    if (p->ahead_count == 0) {
        p->token = lexer_next(&p->lexer);
        return;
    }
    p->token = p->ahead[0];
    p->ahead_count--;
    for (int i = 0; i < p->ahead_count; i++)
        p->ahead[i] = p->ahead[i + 1];
}

const Token *parser_peek(Parser *p, int distance) {
    while (p->ahead_count < distance)
        p->ahead[p->ahead_count++] = lexer_next(&p->lexer);
    return &p->ahead[distance - 1];
}

bool parser_accept(Parser *p, TokenKind kind) {
    if (!parser_at(p, kind))
        return false;
    parser_advance(p);
    return true;
}

bool parser_accept_word(Parser *p, Word word) {
    return token_is_word(&p->token, word) && parser_accept(p, TOKEN_NAME);
}

Ident parser_take_ident(Parser *p) {
    Ident id = {p->token.name, p->token.text, p->token.at};
    parser_advance(p);
    return id;
}

Diagnostic *parser_error(Parser *p, Position at, const char *format, ...) {
    bool explained = p->recovering || parser_at(p, TOKEN_INVALID);
    p->recovering = true;
    if (explained)
        return NULL;
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *error = report_verror(p->compiler, at, format, arguments);
    va_end(arguments);
    return error;
}

static const char *describe(Parser *p) {
    switch (p->token.kind) {
    case TOKEN_EOF:
        return "the end of the file";
    case TOKEN_INVALID:
    case TOKEN_NUMBER:
    case TOKEN_REAL:
        return "a number";
    case TOKEN_STRING:
        return "a string";
    default:
        return arena_format(p->compiler->scratch, "'%s'",
                            p->token.name ? p->token.text : token_text(p->token.kind));
    }
}

Diagnostic *parser_expected(Parser *p, const char *what) {
    if (p->recovering)
        return NULL;
    Position at = parser_at(p, TOKEN_EOF) ? p->previous_end : p->token.at;
    return parser_error(p, at, "expected %s, but found %s", what, describe(p));
}

bool parser_expect(Parser *p, TokenKind kind) {
    if (kind >= FIRST_KEYWORD)
        PARSER_REPAIR(p, kind);
    if (parser_accept(p, kind))
        return true;
    if (kind < FIRST_KEYWORD && parser_at_new_line(p))
        parser_error(p, p->previous_end, "missing '%s'", token_text(kind));
    else if (!p->recovering)
        parser_expected(p, arena_format(p->compiler->scratch, "'%s'", token_text(kind)));
    return false;
}

void parser_slip(Parser *p, Position at, const char *message, const char *hint) {
    if (!p->recovering)
        report_habit(p->compiler, at, message, hint);
}

bool parser_repair(Parser *p, const TokenKind *keywords) {
    if (p->recovering || !token_is_word(&p->token, WORD_NONE) || p->token.name->declared)
        return false;
    Guess guess = {.written = p->token.text};
    for (; *keywords != TOKEN_EOF; keywords++)
        spelling_consider(&guess, token_text(*keywords));
    if (!guess.best)
        return false;
    Compiler *c = p->compiler;
    report_hint(c, report_error(c, p->token.at, "unexpected, undeclared word '%s'", p->token.text),
                "did you mean '%s'?", guess.best);
    p->token.kind = names_intern(p->lexer.names, guess.best)->token;
    return true;
}

void parser_descend(Parser *p) {
    if (++p->depth > MAX_NESTING)
        report_fatal(p->compiler, p->token.at,
                     "nested too deeply: the limit is %d statements and brackets within each other",
                     MAX_NESTING);
}

void parser_ascend(Parser *p) {
    p->depth--;
}
