/* Declarations and blocks. */
#include "front/syntax/clang/parser.h"

typedef Decl *DeclarationParser(Parser *p, DeclKind kind);

/* Names */

static bool token_starts_block_owner(const Token *token) {
    return token->kind == TOKEN_PROCEDURE || token->kind == TOKEN_FUNCTION ||
           token->kind == TOKEN_MONITOR || token->kind == TOKEN_SYNCHRONISER;
}

bool token_starts_declaration(const Token *token) {
    return token->kind == TOKEN_CONST || token->kind == TOKEN_VAR ||
           token->kind == TOKEN_CONDITION || token->kind == TOKEN_ENTRY ||
           token_starts_block_owner(token);
}

static bool token_follows_declared_name(const Token *token) {
    return token->kind == TOKEN_COMMA || token->kind == TOKEN_SEMICOLON ||
           token->kind == TOKEN_OPEN_BRACKET || token->kind == TOKEN_EQUAL ||
           token->kind == TOKEN_COLON || token->kind == TOKEN_CLOSE;
}

/* Whether the parser could go on if a program took this reserved word for a name. */
static bool can_spare(TokenKind kind) {
    return kind >= FIRST_KEYWORD && kind != TOKEN_BEGIN && kind != TOKEN_END && kind != TOKEN_VAR &&
           kind != TOKEN_CONST && kind != TOKEN_PROCEDURE && kind != TOKEN_FUNCTION &&
           kind != TOKEN_IF && kind != TOKEN_THEN && kind != TOKEN_ELSE && kind != TOKEN_FORWARD;
}

static bool at_reserved_name(Parser *p) {
    if (!p->token.name || parser_at(p, TOKEN_NAME))
        return false;
    const Token *next = parser_peek(p, 1);
    return token_follows_declared_name(next) ||
           (can_spare(p->token.kind) && next->kind == TOKEN_OPEN);
}

bool parse_new_name(Parser *p, Ident *id) {
    bool reserved = at_reserved_name(p);
    if (reserved) {
        Compiler *c = p->compiler;
        report_hint(c, report_error(c, p->token.at, "'%s' is a reserved word", p->token.text),
                    "choose another name%s",
                    c->options.std_1984 ? "; only the first eight characters count" : "");
        if (can_spare(p->token.kind))
            p->token.name->token = TOKEN_NAME;
    } else if (!parser_at(p, TOKEN_NAME)) {
        parser_expected(p, "a name");
        *id = (Ident){.text = "", .at = p->token.at};
        return false;
    }
    p->token.name->declared = true;
    *id = parser_take_ident(p);
    return !reserved;
}

Decl *parser_new_decl(Parser *p, DeclKind kind) {
    Decl *d = PARSER_NEW(p, Decl);
    d->kind = kind;
    if (kind == DECL_CONSTANT || kind == DECL_TYPE || kind == DECL_VARIABLE ||
        kind == DECL_ROUTINE) {
        d->starred = parser_accept(p, TOKEN_STAR);
    } else if (parser_at(p, TOKEN_STAR)) {
        parser_slip(p, p->token.at, "this name cannot be starred",
                    "only a monitor's constants, types, variables and routines can be");
        parser_advance(p);
    }
    d->flawed = !parse_new_name(p, &d->id);
    if (d->id.name && kind != DECL_MEMBER && kind != DECL_USES)
        d->id.name->owner = p->owner;
    return d;
}

/* Recovery */

void parser_skip_suspect(Parser *p) {
    if (parser_at(p, TOKEN_NAME))
        p->token.name->suspect = true;
    parser_advance(p);
}

static void doubt_blocks_from(Parser *p, Position at) {
    if (!p->doubtful_from.line || position_before(at, p->doubtful_from))
        p->doubtful_from = at;
}

/* Followed by anything else, such a word is a plain name. */
static bool at_word_of_section(Parser *p, Word word) {
    if (!token_is_word(&p->token, word))
        return false;
    const Token *next = parser_peek(p, 1);
    return next->kind == TOKEN_NAME || (word == WORD_TYPE && next->kind == TOKEN_STAR);
}

static bool at_declarations(Parser *p) {
    return token_starts_declaration(&p->token) || at_word_of_section(p, WORD_EVENT) ||
           at_word_of_section(p, WORD_TYPE) || at_word_of_section(p, WORD_USES);
}

static bool at_unit_end(Parser *p) {
    return p->owner && p->owner->kind == DECL_UNIT && parser_at(p, TOKEN_END) &&
           parser_peek(p, 1)->kind != TOKEN_SEMICOLON;
}

bool parser_at_section(Parser *p) {
    return at_declarations(p) || parser_at(p, TOKEN_BEGIN) || parser_at(p, TOKEN_EOF) ||
           at_unit_end(p);
}

bool parser_end_declaration(Parser *p) {
    bool whole = !p->recovering;
    if (!parser_expect(p, TOKEN_SEMICOLON) && !(whole && parser_at_new_line(p))) {
        for (; !parser_at_section(p) && !parser_accept(p, TOKEN_SEMICOLON); whole = false)
            parser_skip_suspect(p);
    }
    if (!parser_at(p, TOKEN_EOF))
        p->recovering = false;
    return whole;
}

/* Sections */

static void equals(Parser *p, const char *hint) {
    if (parser_at(p, TOKEN_BECOMES)) {
        parser_slip(p, p->token.at, "expected '=', but found ':='", hint);
        p->token.kind = TOKEN_EQUAL;
    }
    parser_expect(p, TOKEN_EQUAL);
}

/* Const = ["*"] name "=" Expression . */
static Decl *constant(Parser *p, DeclKind kind) {
    Decl *d = parser_new_decl(p, kind);
    if (parser_at(p, TOKEN_COLON)) {
        parser_slip(p, p->token.at, "a constant takes its type from its value",
                    "write 'const N = 10;', or for a variable 'var N: integer := 10;'");
        parse_annotation(p);
    }
    equals(p, "write 'const N = 10;'");
    d->value = parse_expression(p);
    return d;
}

/* TypeDef = ["*"] name "=" Type . */
static Decl *type_definition(Parser *p, DeclKind kind) {
    Decl *d = parser_new_decl(p, kind);
    if (parser_at(p, TOKEN_COLON)) {
        parser_slip(p, p->token.at, "expected '=', but found ':'", "write 'type Digit = 0..9;'");
        p->token.kind = TOKEN_EQUAL;
    }
    equals(p, "write 'type Digit = 0..9;'");
    d->type = parse_type(p);
    return d;
}

/* Expression ":" Expression */
static ExprSyntax *bound_pair(Parser *p) {
    static const char hint[] = "give the first and the last subscript, as in 'A[1:5]'";
    ExprSyntax *low = parse_simple(p);
    if (parser_at(p, TOKEN_DOTS))
        parser_slip(p, p->token.at, "expected ':', but found '..'", hint);
    if (parser_at(p, TOKEN_COLON) || parser_at(p, TOKEN_DOTS))
        return parse_range_after(p, low);
    if (parser_at(p, TOKEN_CLOSE_BRACKET))
        parser_slip(p, p->token.at, "expected ':', but found ']'", hint);
    else
        report_hint(p->compiler, parser_expected(p, "':'"), "%s", hint);
    return parser_new_expr(p, SYNTAX_ERROR, low->at);
}

/* Var = ["*"] name ["[" BoundPair { "," BoundPair } "]"] .  A condition has no star. */
static Decl *variable(Parser *p, DeclKind kind) {
    Decl *d = parser_new_decl(p, kind);
    if (!parser_accept(p, TOKEN_OPEN_BRACKET))
        return d;
    ExprSyntax **tail = &d->bounds;
    do
        LIST_APPEND(tail, bound_pair(p));
    while (parser_accept(p, TOKEN_COMMA));
    if (d->bounds->next)
        report_extension(p->compiler, d->bounds->next->at, "a second dimension");
    parser_expect(p, TOKEN_CLOSE_BRACKET);
    return d;
}

static void one_dimension(Parser *p, Decl *d, const char *what) {
    if (!d->bounds)
        return;
    report_extension(p->compiler, d->bounds->at, what);
    if (d->bounds->next)
        report_error(p->compiler, d->bounds->next->at, "%s has only one dimension", what);
    d->bounds->next = NULL;
}

/* [":" Type] [":=" Expression], for each name of the line. */
static void type_and_value(Parser *p, Decl *line) {
    if (parser_at(p, TOKEN_NAME) && !parser_at_new_line(p))
        report_hint(p->compiler, parser_expected(p, "';'"),
                    "commas separate names, and a type follows ':', as in 'var X, Y: real;'");
    line->type = parse_annotation(p);
    if (parser_at(p, TOKEN_EQUAL)) {
        parser_slip(p, p->token.at, "expected ':=', but found '='", "write 'var N := 10;'");
        p->token.kind = TOKEN_BECOMES;
    }
    if (parser_at(p, TOKEN_BECOMES)) {
        report_extension(p->compiler, p->token.at, "a first value");
        parser_advance(p);
        line->value = parse_expression(p);
    }
}

/* name [Bounds] [Formals]. A routine has no bounds. */
static Decl *entry(Parser *p, DeclKind kind) {
    int32_t errors = p->compiler->error_count;
    Decl *d = kind == DECL_ROUTINE ? parser_new_decl(p, kind) : variable(p, kind);
    one_dimension(p, d, kind == DECL_ENTRY ? "a family of entries" : "an array of synchronisers");
    d->formals = parse_formals(p);
    d->flawed |= p->compiler->error_count > errors;
    return d;
}

/* Element { "," Element } ";", where the first of a line of variables has what they share. */
static Decl *line(Parser *p, DeclKind kind, DeclarationParser *element) {
    Decl *list = element(p, kind);
    for (Decl *last = list;
         kind != DECL_CONSTANT && kind != DECL_TYPE && parser_accept(p, TOKEN_COMMA);) {
        last = last->next = element(p, kind);
        last->continues_line = true;
    }
    if (kind == DECL_VARIABLE)
        type_and_value(p, list);
    if (!parser_end_declaration(p))
        for (Decl *d = list; d; d = d->next)
            d->flawed = true;
    return list;
}

/* A name goes on with the section, unless what follows shows it to be something else: `event E`,
 * a misspelt keyword, or a statement that lacks its `begin`. */
static bool at_another_line(Parser *p) {
    if (parser_at(p, TOKEN_STAR))
        return true;
    if (!parser_at(p, TOKEN_NAME))
        return can_spare(p->token.kind) && token_follows_declared_name(parser_peek(p, 1));
    const Token *next = parser_peek(p, 1);
    if (next->kind == TOKEN_BECOMES)
        return p->token.name->owner != p->owner;
    return token_follows_declared_name(next) || next->kind == TOKEN_OPEN ||
           (!token_starts_statement(next) && next->kind != TOKEN_STAR);
}

/* Consts = "const" Const { Const } .     Vars = "var" VarLine { VarLine } .
 * Types, Conditions and Entries are alike.  "event" and "uses" have just one line. */
static Decl *section(Parser *p, DeclKind kind, DeclarationParser *element) {
    parser_advance(p);
    Decl *list = line(p, kind, element);
    list->opens_section = true;
    for (Decl *last = list; kind != DECL_EVENT && kind != DECL_USES && at_another_line(p);) {
        while (last->next)
            last = last->next;
        last->next = line(p, kind, element);
    }
    return list;
}

/* Routines, monitors and synchronisers */

/* ("procedure" | "function") ["*"] name [Formals] [":" Type] ";" (Block | "forward") ";"
 * "synchroniser" name [Bounds] [Formals] ";" Block ";" */
static Decl *routine(Parser *p, DeclKind kind) {
    bool is_function = parser_at(p, TOKEN_FUNCTION);
    parser_advance(p);
    Decl *d = entry(p, kind);
    d->is_function = is_function;
    if (!is_function && parser_at(p, TOKEN_COLON))
        parser_slip(p, p->token.at, "only a function has a result",
                    "write 'function', or leave the type out");
    d->type = parse_annotation(p);
    d->flawed |= !parser_end_declaration(p);
    if (kind == DECL_ROUTINE && parser_at(p, TOKEN_NAME) &&
        parser_peek(p, 1)->kind == TOKEN_SEMICOLON)
        PARSER_REPAIR(p, TOKEN_FORWARD);
    d->is_forward = kind == DECL_ROUTINE && parser_accept(p, TOKEN_FORWARD);
    if (!d->is_forward)
        parse_block(p, d);
    return d;
}

/* "urgent" | "wait" | "return" | "continue" */
static SignalKind discipline(Parser *p) {
    if (parser_accept(p, TOKEN_WAIT))
        return SIGNAL_WAIT;
    if (parser_accept_word(p, WORD_RETURN))
        return SIGNAL_RETURN;
    if (parser_accept_word(p, WORD_URGENT))
        return SIGNAL_URGENT;
    if (!parser_accept_word(p, WORD_CONTINUE))
        parser_expected(p, "'urgent', 'wait', 'return' or 'continue'");
    return SIGNAL_CONTINUE; /* which forbids nothing, so suits an error too */
}

/* ["type"] name [Bounds | "(" name { "," name } ")"] */
static Decl *monitor_heading(Parser *p) {
    bool is_type = token_is_word(&p->token, WORD_TYPE) && parser_peek(p, 1)->kind == TOKEN_NAME;
    if (is_type) {
        report_extension(p->compiler, p->token.at, "a monitor type");
        parser_advance(p);
    }
    Decl *d = is_type ? parser_new_decl(p, DECL_MONITOR) : variable(p, DECL_MONITOR);
    one_dimension(p, d, "an array of monitors");
    d->is_type = is_type;
    d->formals = is_type ? parse_formals(p) : NULL;
    for (const Formal *f = d->formals; f; f = f->next)
        if (f->type || f->kind != FORMAL_VALUE)
            parser_slip(p, f->id.at, "the formals of a monitor type are constants",
                        "give just their names, as in 'monitor type Buffer(Size)'");
    p->compiler->has_instances |= is_type || d->bounds;
    return d;
}

/* Monitor = "monitor" Heading ["signal" Discipline] ";" Block ";" . */
static Decl *monitor(Parser *p) {
    parser_advance(p);
    Decl *d = monitor_heading(p);
    d->signal = p->compiler->options.signal;
    if (parser_at(p, TOKEN_SIGNAL)) {
        report_extension(p->compiler, p->token.at, "a choice of signalling discipline");
        parser_advance(p);
        d->signal = discipline(p);
    }
    parser_end_declaration(p);
    parse_block(p, d);
    return d;
}

static Decl *block_owner(Parser *p) {
    if (++p->block_depth > MAX_BLOCK_NESTING)
        report_fatal(p->compiler, p->token.at,
                     "nested too deeply: the limit is %d routines within each other",
                     MAX_BLOCK_NESTING);
    Decl *d = parser_at(p, TOKEN_MONITOR)        ? monitor(p)
              : parser_at(p, TOKEN_SYNCHRONISER) ? routine(p, DECL_SYNCHRONISER)
                                                 : routine(p, DECL_ROUTINE);
    p->block_depth--;
    p->recovering |= p->doubtful_from.line && parser_at(p, TOKEN_DOT);
    parser_end_declaration(p);
    return d;
}

/* Blocks */

/* Makes sense, if it can, of a name where a section should start. */
static void repair_section(Parser *p) {
    const Token *next = parser_peek(p, 1);
    if (token_is_word(&p->token, WORD_PROCESS) && next->kind == TOKEN_NAME) {
        parser_slip(p, p->token.at, "CLANG has no 'process' declarations",
                    "declare a 'procedure', and start it between 'cobegin' and 'coend'");
        if (token_is_word(next, WORD_TYPE))
            parser_advance(p);
        p->token.kind = TOKEN_PROCEDURE;
    } else if (!at_declarations(p) && (token_starts_statement(next) || next->kind == TOKEN_STAR ||
                                       next->kind == TOKEN_END)) {
        PARSER_REPAIR(p, TOKEN_BEGIN, TOKEN_VAR, TOKEN_CONST, TOKEN_PROCEDURE, TOKEN_FUNCTION,
                      TOKEN_MONITOR, TOKEN_SYNCHRONISER, TOKEN_CONDITION, TOKEN_ENTRY);
    }
}

static bool at_body(Parser *p) {
    if (parser_at(p, TOKEN_NAME))
        return p->token.name->declared && !at_declarations(p);
    return token_starts_statement(&p->token) || parser_at(p, TOKEN_EOF);
}

/* Whether this may be a heading without its keyword, or a body without its begin. */
static bool at_broken_block(Parser *p) {
    if (!parser_at(p, TOKEN_NAME))
        return parser_at(p, TOKEN_END) || parser_at(p, TOKEN_STAR);
    return parser_peek(p, 1)->kind != TOKEN_NAME;
}

static void skip_to_section(Parser *p) {
    if (at_broken_block(p))
        doubt_blocks_from(p, p->token.at);
    if (token_is_word(&p->token, WORD_EXPORT))
        parser_error(p, p->token.at, "CLANG has no 'export': put a star, as in 'procedure *P'");
    else
        report_hint(p->compiler, parser_expected(p, "a declaration or 'begin'"),
                    "a declaration starts with a word such as 'var', 'const' or 'procedure'");
    do
        parser_skip_suspect(p);
    while (!parser_at_section(p));
}

static Decl *section_of_word(Parser *p) {
    Word word = p->token.name->word;
    report_extension(p->compiler, p->token.at,
                     word == WORD_EVENT  ? "an event"
                     : word == WORD_TYPE ? "a type"
                                         : "a unit");
    if (word == WORD_USES)
        return section(p, DECL_USES, parse_used_unit);
    return word == WORD_TYPE ? section(p, DECL_TYPE, type_definition)
                             : section(p, DECL_EVENT, parser_new_decl);
}

/* Consts | Types | Vars | Conditions | Entries | Events | Uses | Routine | Monitor | Synchroniser
 */
static Decl *declarations(Parser *p) {
    if (at_declarations(p))
        p->recovering = false;
    if (token_starts_block_owner(&p->token))
        return block_owner(p);
    if (parser_at(p, TOKEN_NAME) && at_declarations(p))
        return section_of_word(p);
    switch (p->token.kind) {
    case TOKEN_CONST:
        return section(p, DECL_CONSTANT, constant);
    case TOKEN_VAR:
        return section(p, DECL_VARIABLE, variable);
    case TOKEN_CONDITION:
        return section(p, DECL_CONDITION, variable);
    case TOKEN_ENTRY:
        return section(p, DECL_ENTRY, entry);
    default:
        skip_to_section(p);
        return NULL;
    }
}

void parse_declarations(Parser *p, Decl *owner) {
    Decl *outer = p->owner;
    p->owner = owner;
    for (Decl **tail = &owner->declarations;;) {
        if (parser_at(p, TOKEN_NAME))
            repair_section(p);
        if (at_body(p) || at_unit_end(p))
            break;
        for (*tail = declarations(p); *tail;)
            tail = &(*tail)->next;
    }
    p->owner = outer;
}

/* Block = { Declarations } Compound . */
void parse_block(Parser *p, Decl *owner) {
    parse_declarations(p, owner);
    Token opener = p->token;
    opener.kind = TOKEN_BEGIN;
    if (parser_expect(p, TOKEN_BEGIN))
        p->recovering = false;
    else
        doubt_blocks_from(p, opener.at);
    owner->body = parse_sequence(p, parse_statement, TOKEN_END);
    if (parser_at(p, TOKEN_END))
        owner->end = p->token.at;
    else if (p->block_depth > (token_starts_block_owner(&p->token) ? 1 : 0))
        doubt_blocks_from(p, opener.at); /* it may have swallowed the body of an outer block */
    parser_close(p, TOKEN_END, &opener);
}
