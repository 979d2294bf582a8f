/* Declarations, blocks and the program. */
#include "front/syntax/clang/parser.h"

typedef Decl *DeclarationParser(Parser *p, DeclKind kind);

static void block(Parser *p, Decl *owner);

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

/* Takes the name that is being declared. Returns false if its uses are not to be judged. */
static bool new_name(Parser *p, Ident *id) {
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

static Decl *new_decl(Parser *p, DeclKind kind) {
    Decl *d = PARSER_NEW(p, Decl);
    d->kind = kind;
    if (kind == DECL_CONSTANT || kind == DECL_VARIABLE || kind == DECL_ROUTINE) {
        d->starred = parser_accept(p, TOKEN_STAR);
    } else if (parser_at(p, TOKEN_STAR)) {
        parser_slip(p, p->token.at, "this name cannot be starred",
                    "only a monitor's constants, variables and routines can be");
        parser_advance(p);
    }
    d->flawed = !new_name(p, &d->id);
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

static bool at_section(const Parser *p) {
    return token_starts_declaration(&p->token) || parser_at(p, TOKEN_BEGIN) ||
           parser_at(p, TOKEN_EOF);
}

/* Ends a declaration or a heading. Returns false if something had to be skipped. */
static bool semicolon(Parser *p) {
    bool whole = !p->recovering;
    if (!parser_expect(p, TOKEN_SEMICOLON) && !(whole && parser_at_new_line(p))) {
        for (; !at_section(p) && !parser_accept(p, TOKEN_SEMICOLON); whole = false)
            parser_skip_suspect(p);
    }
    if (!parser_at(p, TOKEN_EOF))
        p->recovering = false;
    return whole;
}

static const char *advice_on_type(const Parser *p) {
    if (token_is_word(&p->token, WORD_ARRAY))
        return "in CLANG an array is declared as 'var A[1:5];'";
    if (parser_at(p, TOKEN_CONDITION))
        return "in CLANG a condition is declared as 'condition C;'";
    return "everything is an integer, semaphores too: write 'var X, Y;', and "
           "'procedure P(X, var Y, var Z);', where each 'var' covers one name";
}

/* Skips a Pascal type after a colon, and reports it unless one message has covered it. */
static bool skip_type(Parser *p, bool covered) {
    Position at = p->token.at;
    if (!parser_accept(p, TOKEN_COLON))
        return false;
    if (!covered)
        parser_slip(p, at, "CLANG declarations have no types", advice_on_type(p));
    while (!parser_at(p, TOKEN_SEMICOLON) && !parser_at(p, TOKEN_CLOSE) &&
           (!at_section(p) || parser_at(p, TOKEN_CONDITION)))
        parser_advance(p);
    return true;
}

/* Formals */

/* ["var" | "event"] name */
static Formal *formal(Parser *p) {
    Formal *f = PARSER_NEW(p, Formal);
    if (parser_accept(p, TOKEN_VAR)) {
        f->kind = STORAGE_REFERENCE;
    } else if (token_is_word(&p->token, WORD_EVENT) && parser_peek(p, 1)->kind == TOKEN_NAME) {
        report_extension(p->compiler, p->token.at, "an event");
        parser_advance(p);
        f->kind = STORAGE_EVENT_REFERENCE;
    }
    f->flawed = !new_name(p, &f->id);
    return f->id.name ? f : NULL;
}

/* Pascal's semicolon is known from the one that ends a heading by the formal after it. */
static bool formal_separator(Parser *p, bool typed) {
    if (typed || !parser_at(p, TOKEN_SEMICOLON))
        return parser_accept(p, TOKEN_COMMA) || (typed && parser_accept(p, TOKEN_SEMICOLON));
    const Token *next = parser_peek(p, 1);
    if (next->at.line > p->token.at.line || (next->kind != TOKEN_NAME && next->kind != TOKEN_VAR))
        return false;
    parser_slip(p, p->token.at, "expected ',', but found ';'",
                "commas separate parameters, as in 'P(A, var B, var C)'");
    parser_advance(p);
    return true;
}

/* [Formals], where Formals = "(" Formal { "," Formal } ")" . */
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
    bool typed = false;
    do {
        LIST_APPEND(tail, formal(p));
        typed |= skip_type(p, typed);
    } while (formal_separator(p, typed));
    if (parser_at(p, TOKEN_OPEN_BRACKET))
        parser_error(p, p->token.at, "a whole array cannot be a parameter");
    if (!parser_expect(p, TOKEN_CLOSE))
        while (!parser_accept(p, TOKEN_CLOSE) && !parser_at(p, TOKEN_SEMICOLON) &&
               !parser_at(p, TOKEN_THEN) && !parser_at(p, TOKEN_BEGIN) && !parser_at(p, TOKEN_EOF))
            parser_skip_suspect(p);
    for (Formal *f = list; f; f = f->next)
        f->flawed |= typed || p->recovering;
    return list;
}

/* Sections */

/* Const = ["*"] name "=" Constant .  The checker sees to it that a Constant has no operators. */
static Decl *constant(Parser *p, DeclKind kind) {
    Decl *d = new_decl(p, kind);
    if (parser_at(p, TOKEN_BECOMES)) {
        parser_slip(p, p->token.at, "expected '=', but found ':='", "write 'const N = 10;'");
        p->token.kind = TOKEN_EQUAL;
    }
    parser_expect(p, TOKEN_EQUAL);
    d->value = parse_simple(p);
    return d;
}

/* Bounds = "[" Constant ":" Constant "]" . */
static void bounds(Parser *p, Decl *d) {
    static const char hint[] = "give the first and the last subscript, as in 'A[1:5]'";
    d->low = parse_simple(p);
    if (parser_at(p, TOKEN_DOTS)) {
        parser_slip(p, p->token.at, "expected ':', but found '..'", hint);
        p->token.kind = TOKEN_COLON;
    }
    if (parser_at(p, TOKEN_CLOSE_BRACKET)) {
        parser_slip(p, p->token.at, "expected ':', but found ']'", hint);
        parser_advance(p);
        d->flawed = true;
        return;
    }
    if (!parser_accept(p, TOKEN_COLON))
        report_hint(p->compiler, parser_expected(p, "':'"), "%s", hint);
    d->high = parse_simple(p);
    if (parser_at(p, TOKEN_COMMA))
        parser_error(p, p->token.at, "an array has only one dimension");
    parser_expect(p, TOKEN_CLOSE_BRACKET);
}

/* Var = ["*"] name [Bounds] .  A condition is the same but for the star. */
static Decl *variable(Parser *p, DeclKind kind) {
    Decl *d = new_decl(p, kind);
    if (parser_accept(p, TOKEN_OPEN_BRACKET))
        bounds(p, d);
    if (parser_at(p, TOKEN_BECOMES) || parser_at(p, TOKEN_EQUAL)) {
        parser_slip(p, p->token.at, "a declaration cannot give a value",
                    "variables start at 0: assign any other value after 'begin'");
        parser_advance(p);
        parse_expression(p);
    }
    return d;
}

/* name [Formals] */
static Decl *entry(Parser *p, DeclKind kind) {
    int32_t errors = p->compiler->error_count;
    Decl *d = new_decl(p, kind);
    d->formals = parse_formals(p);
    d->flawed |= p->compiler->error_count > errors;
    return d;
}

/* Element { "," Element } ";" */
static Decl *line(Parser *p, DeclKind kind, DeclarationParser *element) {
    Decl *list = element(p, kind);
    for (Decl *last = list; kind != DECL_CONSTANT && parser_accept(p, TOKEN_COMMA);)
        last = last->next = element(p, kind);
    bool typed = skip_type(p, false);
    if (!semicolon(p) || typed)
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
        return !p->token.name->declared;
    return token_follows_declared_name(next) || next->kind == TOKEN_OPEN ||
           (!token_starts_statement(next) && next->kind != TOKEN_STAR);
}

/* Consts = "const" Const { Const } .     Vars = "var" VarLine { VarLine } .
 * Conditions and Entries are alike.      Events = "event" name { "," name } ";" . */
static Decl *section(Parser *p, DeclKind kind, DeclarationParser *element) {
    parser_advance(p);
    Decl *list = line(p, kind, element);
    list->opens_section = true;
    for (Decl *last = list; kind != DECL_EVENT && at_another_line(p);) {
        while (last->next)
            last = last->next;
        last->next = line(p, kind, element);
    }
    return list;
}

/* Routines, monitors and synchronisers */

/* ("procedure" | "function") ["*"] name [Formals] ";" (Block | "forward") ";"
 * "synchroniser" name [Formals] ";" Block ";" */
static Decl *routine(Parser *p, DeclKind kind) {
    bool is_function = parser_at(p, TOKEN_FUNCTION);
    parser_advance(p);
    Decl *d = entry(p, kind);
    d->is_function = is_function;
    d->flawed |= skip_type(p, d->flawed);
    d->flawed |= !semicolon(p);
    if (kind == DECL_ROUTINE && parser_at(p, TOKEN_NAME) &&
        parser_peek(p, 1)->kind == TOKEN_SEMICOLON)
        PARSER_REPAIR(p, TOKEN_FORWARD);
    d->is_forward = kind == DECL_ROUTINE && parser_accept(p, TOKEN_FORWARD);
    if (!d->is_forward)
        block(p, d);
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

/* Monitor = "monitor" name ["signal" Discipline] ";" Block ";" . */
static Decl *monitor(Parser *p) {
    parser_advance(p);
    Decl *d = new_decl(p, DECL_MONITOR);
    d->signal = p->compiler->options.signal;
    if (parser_at(p, TOKEN_SIGNAL)) {
        report_extension(p->compiler, p->token.at, "a choice of signalling discipline");
        parser_advance(p);
        d->signal = discipline(p);
    }
    semicolon(p);
    block(p, d);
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
    semicolon(p);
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
    } else if (token_starts_statement(next) || next->kind == TOKEN_STAR ||
               next->kind == TOKEN_END) {
        PARSER_REPAIR(p, TOKEN_BEGIN, TOKEN_VAR, TOKEN_CONST, TOKEN_PROCEDURE, TOKEN_FUNCTION,
                      TOKEN_MONITOR, TOKEN_SYNCHRONISER, TOKEN_CONDITION, TOKEN_ENTRY);
    }
}

static bool at_events(Parser *p) {
    return token_is_word(&p->token, WORD_EVENT) && parser_peek(p, 1)->kind == TOKEN_NAME;
}

static bool at_body(Parser *p) {
    if (parser_at(p, TOKEN_NAME))
        return p->token.name->declared;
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
    if (token_is_word(&p->token, WORD_TYPE))
        parser_error(p, p->token.at, "CLANG has no 'type' declarations: all values are integers");
    else if (token_is_word(&p->token, WORD_EXPORT))
        parser_error(p, p->token.at, "CLANG has no 'export': put a star, as in 'procedure *P'");
    else
        report_hint(p->compiler, parser_expected(p, "a declaration or 'begin'"),
                    "a declaration starts with a word such as 'var', 'const' or 'procedure'");
    do
        parser_skip_suspect(p);
    while (!at_section(p));
}

/* Consts | Vars | Conditions | Entries | Events | Routine | Monitor | Synchroniser */
static Decl *declarations(Parser *p) {
    if (token_starts_declaration(&p->token) || at_events(p))
        p->recovering = false;
    if (token_starts_block_owner(&p->token))
        return block_owner(p);
    if (at_events(p)) {
        report_extension(p->compiler, p->token.at, "an event");
        return section(p, DECL_EVENT, new_decl);
    }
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

/* Block = { Declarations } Compound . */
static void block(Parser *p, Decl *owner) {
    for (Decl **tail = &owner->declarations;;) {
        if (parser_at(p, TOKEN_NAME))
            repair_section(p);
        if (!at_events(p) && at_body(p))
            break;
        for (*tail = declarations(p); *tail;)
            tail = &(*tail)->next;
    }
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

/* "program" name ";" */
static void heading(Parser *p, Decl *program) {
    program->id = (Ident){.text = "", .at = p->token.at};
    if (!parser_at(p, TOKEN_PROGRAM) && !PARSER_REPAIR(p, TOKEN_PROGRAM)) {
        report_hint(p->compiler, parser_expected(p, "'program'"),
                    "a CLANG program starts with 'program Name;'");
        while (!at_section(p) && !parser_at(p, TOKEN_PROGRAM))
            parser_skip_suspect(p);
    }
    if (!parser_accept(p, TOKEN_PROGRAM))
        return;
    new_name(p, &program->id);
    if (program->id.name)
        program->id.name->declared = false; /* nothing can refer to it */
    if (parser_at(p, TOKEN_OPEN))
        parser_error(p, p->token.at, "a CLANG program has no parameters: write 'program %s;'",
                     program->id.text);
    semicolon(p);
}

/* As in Pascal, the program ends at its full stop whatever follows. */
static void full_stop(Parser *p) {
    Compiler *c = p->compiler;
    if (parser_at(p, TOKEN_DOT)) {
        Position rest = c->error_count == 0 ? lexer_skip_rest(&p->lexer) : (Position){0};
        if (rest.line)
            report_warning(c, rest, "the text after the final 'end.' is ignored");
    } else if (!p->doubtful_from.line) {
        report_hint(c, parser_expected(p, "'.' after the program's last 'end'"), "%s",
                    parser_at(p, TOKEN_EOF) || parser_peek(p, 1)->kind == TOKEN_EOF
                        ? "a program finishes with 'end.'"
                        : "if the program goes on, an 'end' too many has closed it");
    }
}

/* Program = "program" name ";" Block "." . */
Tree parse_program(Compiler *c, int32_t file) {
    Parser p = {.compiler = c, .lexer = lexer_start(c, file), .token.at = position_at(file, 1, 1)};
    parser_advance(&p);
    if (parser_at(&p, TOKEN_EOF))
        report_fatal(c, p.previous_end, "the file is empty: it holds no program");
    Decl *program = PARSER_NEW(&p, Decl);
    program->kind = DECL_PROGRAM;
    heading(&p, program);
    block(&p, program);
    full_stop(&p);
    c->doubtful_from = p.doubtful_from;
    return (Tree){program, p.lexer.names};
}
