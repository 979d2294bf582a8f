/* Types, and lists of formals. */
#include "front/syntax/clang/parser.h"

static TypeSyntax *new_type(Parser *p, TypeForm kind) {
    TypeSyntax *type = PARSER_NEW(p, TypeSyntax);
    type->kind = kind;
    type->at = p->token.at;
    return type;
}

/* name { "," name }, added to a list. Returns the first. */
static Decl *members(Parser *p, Decl ***tail) {
    Decl **first = *tail;
    do {
        Decl *member = parser_new_decl(p, DECL_MEMBER);
        member->continues_line = *tail != first;
        LIST_APPEND(*tail, member);
    } while (parser_accept(p, TOKEN_COMMA));
    return *first;
}

/* A range can start with a bracket too, as (Low)..9 and (N - 1)..N do. */
static bool at_enumeration(Parser *p) {
    if (!parser_at(p, TOKEN_OPEN) || !parser_peek(p, 1)->name)
        return false;
    TokenKind second = parser_peek(p, 2)->kind;
    if (second != TOKEN_CLOSE)
        return second == TOKEN_COMMA;
    const Token *third = parser_peek(p, 3);
    return third->kind != TOKEN_DOTS && !token_is_operator(third);
}

/* "(" name { "," name } ")" */
static TypeSyntax *enumeration(Parser *p) {
    TypeSyntax *type = new_type(p, SYNTAX_ENUMERATION);
    Decl **tail = &type->members;
    parser_advance(p);
    members(p, &tail);
    parser_expect(p, TOKEN_CLOSE);
    return type;
}

static ExprSyntax *index_type(Parser *p) {
    ExprSyntax *index = parse_range(p);
    if (!parser_at(p, TOKEN_COLON))
        return index;
    parser_slip(p, p->token.at, "expected '..', but found ':'", "write 'array [1..5] of integer'");
    return parse_range_after(p, index);
}

/* "array" ["[" Index { "," Index } "]"] "of" Type */
static TypeSyntax *array(Parser *p) {
    TypeSyntax *type = new_type(p, SYNTAX_OPEN_ARRAY);
    parser_advance(p);
    if (parser_accept(p, TOKEN_OPEN_BRACKET)) {
        type->kind = SYNTAX_ARRAY;
        ExprSyntax **tail = &type->simple;
        do
            LIST_APPEND(tail, index_type(p));
        while (parser_accept(p, TOKEN_COMMA));
        parser_expect(p, TOKEN_CLOSE_BRACKET);
    }
    if (!parser_accept_word(p, WORD_OF))
        parser_expected(p, "'of'");
    type->element = parse_type(p);
    return type;
}

static bool at_fields_end(Parser *p) {
    return parser_at(p, TOKEN_END) || parser_at_section(p);
}

/* Moves to the next field, if there is one. */
static bool next_field(Parser *p) {
    if (parser_at(p, TOKEN_END))
        return false;
    if (!parser_expect(p, TOKEN_SEMICOLON) && !(parser_at(p, TOKEN_NAME) && parser_at_new_line(p)))
        while (!at_fields_end(p) && !parser_accept(p, TOKEN_SEMICOLON))
            parser_advance(p);
    return !at_fields_end(p) && parser_peek(p, 1)->kind != TOKEN_EQUAL;
}

/* "record" Field { ";" Field } [";"] "end", where Field = name { "," name } ":" Type . */
static TypeSyntax *record(Parser *p) {
    Token opener = p->token;
    TypeSyntax *type = new_type(p, SYNTAX_RECORD);
    Decl **tail = &type->members;
    parser_advance(p);
    if (parser_at(p, TOKEN_END) && parser_peek(p, 1)->kind != TOKEN_COLON) {
        parser_error(p, p->token.at, "a record needs at least one field");
        parser_advance(p);
        return type;
    }
    do {
        if (token_is_word(&p->token, WORD_CASE) && parser_peek(p, 1)->kind == TOKEN_NAME)
            parser_error(p, p->token.at, "a CLANG record has no variants: give it all the fields");
        Decl *first = members(p, &tail);
        if (!parser_accept(p, TOKEN_COLON))
            report_hint(p->compiler, parser_expected(p, "':'"),
                        "a field has a type, as in 'N: integer' or 'A: array [1..5] of real'");
        first->type = parse_type(p);
    } while (next_field(p));
    parser_close(p, TOKEN_END, &opener);
    return type;
}

static void advise_on_foreign_type(Parser *p) {
    if (parser_at(p, TOKEN_CONDITION))
        parser_error(p, p->token.at, "'condition' is no type: declare one as 'condition C;'");
    else if ((token_is_word(&p->token, WORD_SET) || token_is_word(&p->token, WORD_FILE)) &&
             token_is_word(parser_peek(p, 1), WORD_OF))
        parser_error(p, p->token.at, "CLANG has no '%s of': %s", p->token.name->key,
                     token_is_word(&p->token, WORD_SET) ? "use an array of boolean"
                                                        : "it reads only its standard input");
    else if (!token_starts_factor(&p->token) && !token_is_operator(&p->token))
        parser_expected(p, "a type");
    parser_accept(p, TOKEN_CONDITION);
}

static bool was_channel(const Parser *p, const ExprSyntax *e) {
    return token_is_word(&p->token, WORD_OF) && e->kind == SYNTAX_REFERENCE &&
           !e->reference->selectors && e->reference->id.name->word == WORD_CHANNEL &&
           !(e->reference->arguments && e->reference->arguments->next);
}

/* Qualified [Arguments] | "string" "[" Expression "]" | Range | "channel" ["(" Expression ")"] "of"
 * Type */
static TypeSyntax *simple_type(Parser *p) {
    TypeSyntax *type = new_type(p, SYNTAX_SIMPLE_TYPE);
    advise_on_foreign_type(p);
    type->simple = p->recovering ? parser_new_expr(p, SYNTAX_ERROR, type->at) : parse_range(p);
    if (was_channel(p, type->simple) && parser_accept_word(p, WORD_OF)) {
        type->kind = SYNTAX_CHANNEL;
        type->simple = type->simple->reference->arguments;
        type->element = parse_type(p);
    }
    return type;
}

/* No constant of that name could be followed by these. */
static bool at_atomic_type(Parser *p) {
    if (!token_is_word(&p->token, WORD_ATOMIC))
        return false;
    const Token *next = parser_peek(p, 1);
    return token_starts_factor(next) && !token_is_operator(next);
}

/* "atomic" Type */
static TypeSyntax *atomic_type(Parser *p) {
    TypeSyntax *type = new_type(p, SYNTAX_ATOMIC_TYPE);
    parser_advance(p);
    type->element = parse_type(p);
    return type;
}

static TypeSyntax *any_type(Parser *p) {
    if (token_is_word(&p->token, WORD_PACKED) && parser_peek(p, 1)->kind == TOKEN_NAME) {
        parser_slip(p, p->token.at, "CLANG has no 'packed'",
                    "leave it out: chars are packed anyway");
        parser_advance(p);
    }
    if (at_atomic_type(p))
        return atomic_type(p);
    if (at_enumeration(p))
        return enumeration(p);
    if (token_is_word(&p->token, WORD_RECORD) && parser_peek(p, 1)->name &&
        (parser_peek(p, 1)->kind != TOKEN_END || !p->token.name->declared))
        return record(p);
    if (token_is_word(&p->token, WORD_ARRAY) && (parser_peek(p, 1)->kind == TOKEN_OPEN_BRACKET ||
                                                 token_is_word(parser_peek(p, 1), WORD_OF)))
        return array(p);
    return simple_type(p);
}

/* Makes it an error, of which the checker says no more. */
static void spoil(Parser *p, TypeSyntax *type) {
    *type = (TypeSyntax){SYNTAX_SIMPLE_TYPE, type->at, parser_new_expr(p, SYNTAX_ERROR, type->at),
                         .members = type->kind == SYNTAX_ENUMERATION ? type->members : NULL};
}

TypeSyntax *parse_type(Parser *p) {
    parser_descend(p);
    TypeSyntax *type = any_type(p);
    parser_ascend(p);
    parser_extend(p, &type->at);
    if (p->recovering)
        spoil(p, type);
    return type;
}

TypeSyntax *parse_annotation(Parser *p) {
    if (!parser_at(p, TOKEN_COLON))
        return NULL;
    bool is_refused = report_extension(p->compiler, p->token.at, "a type");
    parser_advance(p);
    TypeSyntax *type = parse_type(p);
    if (is_refused)
        spoil(p, type);
    return type;
}

/* Formals */

/* ["var" | "event"] name */
static Formal *formal(Parser *p) {
    Formal *f = PARSER_NEW(p, Formal);
    if (parser_at(p, TOKEN_CONST) && parser_peek(p, 1)->kind == TOKEN_NAME) {
        parser_slip(p, p->token.at, "CLANG has no 'const' parameters", "leave the word out");
        parser_advance(p);
    }
    if (parser_accept(p, TOKEN_VAR)) {
        f->kind = FORMAL_VAR;
    } else if (token_is_word(&p->token, WORD_EVENT) && parser_peek(p, 1)->kind == TOKEN_NAME) {
        report_extension(p->compiler, p->token.at, "an event");
        parser_advance(p);
        f->kind = FORMAL_EVENT;
    }
    f->flawed = !parse_new_name(p, &f->id);
    return f->id.name ? f : NULL;
}

/* Group = Formal { "," Formal } [":" Type] .  With a type, a var covers every name after it. */
static void group(Parser *p, Formal ***tail) {
    Formal **first = *tail;
    do
        LIST_APPEND(*tail, formal(p));
    while (parser_accept(p, TOKEN_COMMA));
    TypeSyntax *type = parse_annotation(p);
    bool after_var = false;
    for (Formal *f = *first; f; f = f->next) {
        f->type = f->kind == FORMAL_EVENT ? NULL : type;
        if (after_var && f->type)
            f->kind = FORMAL_VAR;
        f->follows_var = after_var && !type;
        after_var |= f->kind == FORMAL_VAR;
    }
}

/* A semicolon that ends a heading which lacks its bracket has no formal after it. */
static bool next_group(Parser *p) {
    if (parser_at(p, TOKEN_COMMA)) {
        parser_slip(p, p->token.at, "expected ';', but found ','",
                    "after a type, ';' separates parameters, as in 'P(X: real; N: integer)'");
        return parser_accept(p, TOKEN_COMMA);
    }
    if (!parser_at(p, TOKEN_SEMICOLON) || p->recovering)
        return false;
    TokenKind next = parser_peek(p, 1)->kind;
    bool is_sure = next == TOKEN_NAME || parser_peek(p, 1)->at.line == p->token.at.line;
    if (next != TOKEN_NAME && next != TOKEN_VAR && (next != TOKEN_CONST || !is_sure))
        return false;
    report_extension(p->compiler, p->token.at, "';' between parameters");
    return parser_accept(p, TOKEN_SEMICOLON);
}

/* [Formals], where Formals = "(" Group { ";" Group } ")" . */
Formal *parse_formals(Parser *p) {
    Position at = p->token.at;
    if (!parser_accept(p, TOKEN_OPEN))
        return NULL;
    if (parser_accept(p, TOKEN_CLOSE)) {
        parser_extend(p, &at);
        parser_slip(p, at, "empty brackets", "with no parameters, leave them out");
        return NULL;
    }
    Formal *list = NULL, **tail = &list;
    do
        group(p, &tail);
    while (next_group(p));
    if (parser_at(p, TOKEN_OPEN_BRACKET))
        report_hint(p->compiler,
                    parser_error(p, p->token.at, "a parameter has no bounds after its name"),
                    "give it a type, as in 'A: array of integer'");
    if (!parser_expect(p, TOKEN_CLOSE))
        while (!parser_accept(p, TOKEN_CLOSE) && !parser_at(p, TOKEN_SEMICOLON) &&
               !parser_at(p, TOKEN_THEN) && !parser_at(p, TOKEN_BEGIN) && !parser_at(p, TOKEN_EOF))
            parser_skip_suspect(p);
    for (Formal *f = list; f; f = f->next)
        f->flawed |= p->recovering;
    return list;
}
