/* What the parts of the recursive-descent parser share.
 *
 * After an error the parser is `recovering` and says nothing more until a statement or declaration
 * starts. What it half understood is left out of the tree or marked as flawed, so that the checker
 * has nothing to add. */
#ifndef PEAL_FRONT_SYNTAX_CLANG_PARSER_H
#define PEAL_FRONT_SYNTAX_CLANG_PARSER_H

#include "front/syntax/clang/lexer.h"
#include "front/syntax/clang/tree.h"

enum { LOOKAHEAD = 3 };

typedef struct {
    Compiler *compiler;
    Lexer lexer;
    Token token;
    Token ahead[LOOKAHEAD];
    int ahead_count;
    Position previous_end; /* the gap after the last token taken */
    bool recovering;
    Position doubtful_from; /* the ends may not match their blocks after this; line 0 if they do */
    Decl *owner;            /* of the block in hand */
    int32_t depth, block_depth, unit_depth;
    int32_t open_repeats, open_cobegins, open_alternatives;
} Parser;

#define PARSER_NEW(p, Type) ARENA_NEW((p)->compiler->syntax_arena, Type)

static inline bool token_is_word(const Token *token, Word word) {
    return token->kind == TOKEN_NAME && token->name->word == word;
}

static inline bool parser_at(const Parser *p, TokenKind kind) {
    return p->token.kind == kind;
}

static inline bool parser_at_new_line(const Parser *p) {
    return p->token.at.line > p->previous_end.line;
}

/* Makes a position reach to the end of the last token taken. */
static inline void parser_extend(const Parser *p, Position *at) {
    if (position_before(*at, p->previous_end))
        at->range.end = p->previous_end.range.end;
}

/* parser.c */

void parser_advance(Parser *p);
const Token *parser_peek(Parser *p, int distance);
bool parser_accept(Parser *p, TokenKind kind);
bool parser_accept_word(Parser *p, Word word);
bool parser_expect(Parser *p, TokenKind kind);
Ident parser_take_ident(Parser *p);

/* Reports, unless already recovering, and starts to recover. */
Diagnostic *parser_error(Parser *p, Position at, const char *format, ...) PRINTF_LIKE(3, 4);
Diagnostic *parser_expected(Parser *p, const char *what);

/* Reports a slip whose meaning is plain, so that parsing goes on as if it were right. The same
 * slip again gets no message of its own. */
void parser_slip(Parser *p, Position at, const char *message, const char *hint);

/* If the token is a misspelling of one of the keywords, which end with TOKEN_EOF, reports it and
 * turns it into that keyword. */
bool parser_repair(Parser *p, const TokenKind *keywords);
#define PARSER_REPAIR(p, ...) parser_repair(p, (const TokenKind[]){__VA_ARGS__, TOKEN_EOF})

void parser_descend(Parser *p);
void parser_ascend(Parser *p);

/* parse_expression.c */

bool token_starts_factor(const Token *token);
ExprSyntax *parser_new_expr(Parser *p, ExprForm kind, Position at);
ExprSyntax *parse_expression(Parser *p);
ExprSyntax *parse_simple(Parser *p);
ExprSyntax *parse_reference(Parser *p);
ExprSyntax *parse_item(Parser *p);

/* Simple [".." Simple]. The second takes whatever sign stands for the dots. */
ExprSyntax *parse_range(Parser *p);
ExprSyntax *parse_range_after(Parser *p, ExprSyntax *low);

/* Whether the token could go on from an operand. */
bool token_is_operator(const Token *token);

/* The rest of an expression whose first factor has been parsed. */
ExprSyntax *parse_expression_after(Parser *p, ExprSyntax *first);

/* parse_statement.c */

typedef StmtSyntax *StatementParser(Parser *p);

bool token_starts_statement(const Token *token);
StmtSyntax *parser_new_stmt(Parser *p, StmtForm kind);
StmtSyntax *parse_statement(Parser *p);
StmtSyntax *parse_sequence(Parser *p, StatementParser *element, TokenKind closer);
StmtSyntax *parse_for(Parser *p, StatementParser *body);

/* An expression and the keyword or colon that must follow it. */
ExprSyntax *parse_expression_before(Parser *p, TokenKind follower);

/* Expects a keyword within a statement, and skips to it if it is not far off. */
bool parser_resume_at(Parser *p, TokenKind kind);

/* Expects the keyword that matches the opener. */
void parser_close(Parser *p, TokenKind closer, const Token *opener);

/* parse_concurrent.c */

StmtSyntax *parse_cobegin(Parser *p);
StmtSyntax *parse_accept(Parser *p);
StmtSyntax *parse_select(Parser *p);
bool parser_at_after(Parser *p);

/* What follows a channel, if it is a send or a receive. */
bool parse_communication(Parser *p, StmtSyntax *s, ExprSyntax *channel);

/* ["priority" Expression] */
ExprSyntax *parse_call_priority(Parser *p);

/* parse_type.c */

TypeSyntax *parse_type(Parser *p);

/* [":" Type] */
TypeSyntax *parse_annotation(Parser *p);
Formal *parse_formals(Parser *p);

/* parse_declaration.c */

bool token_starts_declaration(const Token *token);
void parse_declarations(Parser *p, Decl *owner);
void parse_block(Parser *p, Decl *owner);

/* Takes the name that is being declared. Returns false if its uses are not to be judged. */
bool parse_new_name(Parser *p, Ident *id);
Decl *parser_new_decl(Parser *p, DeclKind kind);

/* Ends a declaration or a heading. Returns false if something had to be skipped. */
bool parser_end_declaration(Parser *p);
bool parser_at_section(Parser *p);

/* Skips a token that may have been meant to declare a name. */
void parser_skip_suspect(Parser *p);

/* parse_file.c */

/* A name after `uses`. Parses the unit, unless that has been done. */
Decl *parse_used_unit(Parser *p, DeclKind kind);

#endif
