/* Sequential statements, and recovery from errors within a list of statements. */
#include <string.h>

#include "front/syntax/clang/parser.h"

StmtSyntax *parser_new_stmt(Parser *p, StmtForm kind) {
    StmtSyntax *s = PARSER_NEW(p, StmtSyntax);
    s->kind = kind;
    s->at = p->token.at;
    return s;
}

/* A statement that starts at the current keyword, which it takes. */
static StmtSyntax *start(Parser *p, StmtForm kind) {
    StmtSyntax *s = parser_new_stmt(p, kind);
    parser_advance(p);
    return s;
}

/* Recovery */

static bool at_closer(Parser *p) {
    switch (p->token.kind) {
    case TOKEN_END:
    case TOKEN_EOF:
    case TOKEN_PROCEDURE:
    case TOKEN_FUNCTION:
    case TOKEN_MONITOR:
    case TOKEN_SYNCHRONISER:
        return true;
    case TOKEN_UNTIL:
    case TOKEN_FOREVER:
        return p->open_repeats > 0;
    case TOKEN_COEND:
        return p->open_cobegins > 0;
    case TOKEN_DOT:
        return parser_peek(p, 1)->kind == TOKEN_EOF;
    default:
        return false;
    }
}

/* No variable or procedure of that name could be followed by these. A bracket settles nothing. */
static bool at_word_and_value(Parser *p, Word word) {
    if (!token_is_word(&p->token, word))
        return false;
    const Token *next = parser_peek(p, 1);
    return (token_starts_factor(next) && next->kind != TOKEN_OPEN) || next->kind == TOKEN_MINUS ||
           next->kind == TOKEN_PLUS;
}

static bool at_case(Parser *p) {
    return at_word_and_value(p, WORD_CASE);
}

static bool at_atomic(Parser *p) {
    return at_word_and_value(p, WORD_WHEN) ||
           (token_is_word(&p->token, WORD_ATOMIC) && token_starts_statement(parser_peek(p, 1)));
}

/* Whether a statement starts here beyond doubt: a name may be just part of an expression. */
static bool at_sure_statement(Parser *p) {
    if (parser_at(p, TOKEN_NAME))
        return parser_peek(p, 1)->kind == TOKEN_BECOMES || at_case(p) || at_atomic(p);
    return token_starts_statement(&p->token);
}

static bool at_landmark(Parser *p) {
    return parser_at(p, TOKEN_SEMICOLON) || at_closer(p) || at_sure_statement(p);
}

static bool at_statement_end(Parser *p) {
    return at_landmark(p) || parser_at(p, TOKEN_ELSE) || parser_at_new_line(p) ||
           parser_at_after(p);
}

bool parser_resume_at(Parser *p, TokenKind kind) {
    if (parser_expect(p, kind))
        return true;
    while (!parser_accept(p, kind) && !at_landmark(p))
        parser_advance(p);
    return false;
}

ExprSyntax *parse_expression_before(Parser *p, TokenKind follower) {
    ExprSyntax *e = parse_expression(p);
    if (parser_at(p, TOKEN_BECOMES)) {
        parser_slip(p, p->token.at, "':=' assigns, and cannot stand here", "to compare, write '='");
        parser_advance(p);
        parse_expression(p);
        e->kind = SYNTAX_ERROR;
    }
    if (!parser_resume_at(p, follower) || p->recovering)
        e->kind = SYNTAX_ERROR;
    return e;
}

void parser_close(Parser *p, TokenKind closer, const Token *opener) {
    if (parser_accept(p, closer))
        return;
    Compiler *c = p->compiler;
    const char *what = closer == TOKEN_UNTIL ? "'until' or 'forever'"
                                             : arena_format(c->scratch, "'%s'", token_text(closer));
    report_hint(c, parser_expected(p, what), "the '%s' on line %d is still open",
                opener->kind == TOKEN_NAME ? opener->name->key : token_text(opener->kind),
                opener->at.line);
    /* An `end` in line with the opener was meant for it, unless it ends the program. */
    bool in_line = p->token.at.line == opener->at.line || p->token.at.column == opener->at.column;
    if (parser_at(p, TOKEN_END) && in_line && parser_peek(p, 1)->kind != TOKEN_DOT)
        parser_advance(p);
}

static void skip_late_declaration(Parser *p) {
    parser_error(p, p->token.at, "declarations must come before the 'begin' of their block");
    while (!parser_at(p, TOKEN_SEMICOLON) && !at_closer(p))
        parser_skip_suspect(p);
}

/* Neither a semicolon nor a closer follows a statement. */
static void recover_between_statements(Parser *p, TokenKind closer) {
    if (parser_at(p, TOKEN_ELSE)) {
        report_hint(p->compiler, parser_error(p, p->token.at, "this 'else' belongs to no 'if'"),
                    "there is no ';' before 'else', and 'then' takes just one statement");
        parser_advance(p);
    } else if (token_starts_declaration(&p->token)) {
        skip_late_declaration(p);
    } else if (PARSER_REPAIR(p, closer, TOKEN_ELSE)) {
        p->recovering = parser_at(p, TOKEN_ELSE);
    } else if (at_sure_statement(p) || (parser_at(p, TOKEN_NAME) && parser_at_new_line(p))) {
        parser_error(p, p->previous_end, "missing ';' between statements");
    } else {
        if (!p->recovering)
            parser_expected(p,
                            arena_format(p->compiler->scratch, "';' or '%s'", token_text(closer)));
        do
            parser_advance(p);
        while (!at_landmark(p));
    }
}

/* Element { ";" Element }, up to any closer. */
StmtSyntax *parse_sequence(Parser *p, StatementParser *element, TokenKind closer) {
    StmtSyntax *list = NULL, **tail = &list;
    for (;;) {
        LIST_APPEND(tail, element(p));
        if (parser_accept(p, TOKEN_SEMICOLON))
            p->recovering = false;
        else if (at_closer(p))
            return list;
        else
            recover_between_statements(p, closer);
    }
}

/* Structured statements */

/* Compound = "begin" Statement { ";" Statement } "end" . */
static StmtSyntax *compound(Parser *p) {
    Token opener = p->token;
    StmtSyntax *s = start(p, SYNTAX_COMPOUND);
    s->body = parse_sequence(p, parse_statement, TOKEN_END);
    parser_close(p, TOKEN_END, &opener);
    return s->body ? s : NULL;
}

static bool at_foreign_else_if(const Parser *p) {
    return (token_is_word(&p->token, WORD_ELSEIF) || token_is_word(&p->token, WORD_ELSIF) ||
            token_is_word(&p->token, WORD_ELIF)) &&
           !p->token.name->declared;
}

/* "if" Expression "then" Statement ["else" Statement] */
static StmtSyntax *if_statement(Parser *p) {
    StmtSyntax *s = start(p, SYNTAX_IF);
    s->value = parse_expression_before(p, TOKEN_THEN);
    s->body = parse_statement(p);
    PARSER_REPAIR(p, TOKEN_ELSE);
    if (parser_accept(p, TOKEN_ELSE) || at_foreign_else_if(p))
        s->otherwise = parse_statement(p);
    return s;
}

/* "while" Expression "do" Statement */
static StmtSyntax *while_statement(Parser *p) {
    StmtSyntax *s = start(p, SYNTAX_WHILE);
    s->value = parse_expression_before(p, TOKEN_DO);
    s->body = parse_statement(p);
    return s;
}

/* "repeat" Statement { ";" Statement } ("until" Expression | "forever") */
static StmtSyntax *repeat_statement(Parser *p) {
    Token opener = p->token;
    StmtSyntax *s = start(p, SYNTAX_REPEAT);
    p->open_repeats++;
    s->body = parse_sequence(p, parse_statement, TOKEN_UNTIL);
    p->open_repeats--;
    if (parser_accept(p, TOKEN_UNTIL)) {
        s->value = parse_expression(p);
        if (p->recovering || !at_statement_end(p))
            s->value->kind = SYNTAX_ERROR;
    } else if (!parser_accept(p, TOKEN_FOREVER)) {
        parser_close(p, TOKEN_UNTIL, &opener);
    }
    return s;
}

static bool becomes(Parser *p) {
    if (!parser_at(p, TOKEN_EQUAL))
        return parser_expect(p, TOKEN_BECOMES);
    parser_slip(p, p->token.at, "expected ':=', but found '='", "':=' assigns, and '=' compares");
    parser_advance(p);
    return true;
}

/* "for" name "in" Variable "do" Statement, from its "in". */
static StmtSyntax *drain(Parser *p, StmtSyntax *s) {
    report_extension(p->compiler, p->token.at, "a channel");
    parser_advance(p);
    s->kind = SYNTAX_DRAIN;
    s->value = s->target;
    s->target = parse_expression_before(p, TOKEN_DO);
    s->body = parse_statement(p);
    return s;
}

/* "for" name ":=" Expression ("to" | "downto") Expression "do" Body */
StmtSyntax *parse_for(Parser *p, StatementParser *body) {
    StmtSyntax *s = start(p, SYNTAX_FOR);
    if (parser_at(p, TOKEN_VAR) && parser_peek(p, 1)->kind == TOKEN_NAME) {
        parser_slip(p, p->token.at, "a for statement cannot declare its variable",
                    "declare it before the 'begin' of its block");
        parser_advance(p);
        p->token.name->suspect = true;
    }
    s->target = parse_reference(p);
    if (body == parse_statement && token_is_word(&p->token, WORD_IN) &&
        parser_peek(p, 1)->kind == TOKEN_NAME)
        return drain(p, s);
    becomes(p);
    s->value = parse_expression(p);
    PARSER_REPAIR(p, TOKEN_TO, TOKEN_DOWNTO);
    s->op = parser_accept(p, TOKEN_DOWNTO) ? OP_FOR_DOWN : OP_FOR_UP;
    if (s->op == OP_FOR_UP)
        parser_expect(p, TOKEN_TO);
    s->limit = parse_expression_before(p, TOKEN_DO);
    if (p->recovering)
        s->target->kind = s->value->kind = SYNTAX_ERROR;
    s->body = body(p);
    parser_extend(p, &s->at);
    return s;
}

static StmtSyntax *for_statement(Parser *p) {
    return parse_for(p, parse_statement);
}

/* Simple statements */

/* Leaves out a statement that was, or is about to be, cut short by an error. */
static StmtSyntax *if_whole(Parser *p, StmtSyntax *s) {
    return !p->recovering && at_statement_end(p) ? s : NULL;
}

/* "(" Element { "," Element } ")" */
static ExprSyntax *items(Parser *p, ExprSyntax *element(Parser *)) {
    ExprSyntax *list = NULL, **tail = &list;
    Position at = p->token.at;
    if (!parser_expect(p, TOKEN_OPEN))
        return NULL;
    if (parser_accept(p, TOKEN_CLOSE)) {
        parser_extend(p, &at);
        parser_slip(p, at, "empty brackets", "with nothing to put in them, leave them out");
        return NULL;
    }
    do
        LIST_APPEND(tail, element(p));
    while (parser_accept(p, TOKEN_COMMA));
    parser_expect(p, TOKEN_CLOSE);
    return list;
}

/* ("read" | "readln") ["(" Variable ["$"] { "," Variable ["$"] } ")"]
 * ("write" | "writeln" | "halt") ["(" Item { "," Item } ")"] */
static StmtSyntax *input_or_output(Parser *p) {
    TokenKind keyword = p->token.kind;
    StmtSyntax *s =
        start(p, keyword == TOKEN_READ || keyword == TOKEN_READLN ? SYNTAX_READ : SYNTAX_WRITE);
    s->op = keyword == TOKEN_HALT ? OP_HALT : OP_WRITE;
    s->ends_line = keyword == TOKEN_READLN || keyword == TOKEN_WRITELN;
    if (parser_at(p, TOKEN_OPEN))
        s->items = items(p, parse_item);
    return if_whole(p, s);
}

/* ("wait" | "signal") "(" Variable ")" */
static StmtSyntax *semaphore_statement(Parser *p) {
    Opcode op = parser_at(p, TOKEN_WAIT) ? OP_WAIT : OP_SIGNAL;
    StmtSyntax *s = start(p, SYNTAX_SEMAPHORE);
    s->op = op;
    parser_expect(p, TOKEN_OPEN);
    s->target = parse_expression(p);
    parser_expect(p, TOKEN_CLOSE);
    return if_whole(p, s);
}

/* "save" "(" Variable { "," Variable } ")" */
static StmtSyntax *save_statement(Parser *p) {
    StmtSyntax *s = start(p, SYNTAX_SAVE);
    s->items = items(p, parse_expression);
    return if_whole(p, s);
}

/* "restore" */
static StmtSyntax *restore_statement(Parser *p) {
    return start(p, SYNTAX_RESTORE);
}

/* "stopconcurrency" | "switch" | "stackdump" */
static StmtSyntax *primitive_statement(Parser *p) {
    Opcode op = parser_at(p, TOKEN_SWITCH)      ? OP_GIVE_WAY
                : parser_at(p, TOKEN_STACKDUMP) ? OP_DUMP_STACK
                                                : OP_STOP_ALL;
    StmtSyntax *s = start(p, SYNTAX_PRIMITIVE);
    s->op = op;
    return s;
}

/* `await` is a name that a program may declare, so `await C` is parsed as the call await(C). In
 * `await (A) or (B)`, what looked like the argument was only the first factor. */
static void await_condition(Parser *p, Reference *r, Position after_name) {
    if (r->id.name->word != WORD_AWAIT || r->selectors)
        return;
    ExprSyntax *first = r->arguments;
    if (first && !first->next) {
        first->at.range = (SourceRange){after_name.range.start, r->at.range.end};
        r->arguments = parse_expression_after(p, first);
    } else if (!first && (token_starts_factor(&p->token) || parser_at(p, TOKEN_MINUS) ||
                          parser_at(p, TOKEN_PLUS))) {
        r->arguments = parse_expression(p);
    }
    parser_extend(p, &r->at);
    r->prefix = r->arguments != first;
}

static ExprSyntax *labels(Parser *p) {
    ExprSyntax *list = NULL, **tail = &list;
    do
        LIST_APPEND(tail, parse_range(p));
    while (parser_accept(p, TOKEN_COMMA));
    return list;
}

/* Arm = (Expression | Range) { "," (Expression | Range) } ":" Statement . */
static Arm *arm(Parser *p) {
    Arm *arm = PARSER_NEW(p, Arm);
    if (at_sure_statement(p))
        report_hint(
            p->compiler,
            parser_error(p, p->token.at, "expected the label of an arm, but found a statement"),
            "an arm has one statement, so several need 'begin' and 'end'; and a case has its own "
            "'end'");
    else
        arm->labels = labels(p);
    if (!parser_resume_at(p, TOKEN_COLON) || p->recovering)
        arm->labels = NULL;
    arm->body = parse_statement(p);
    return arm;
}

/* Moves to the next arm, if there is one. */
static bool next_arm(Parser *p) {
    if (!parser_at(p, TOKEN_SEMICOLON) && !parser_at(p, TOKEN_ELSE) && !at_closer(p)) {
        if (parser_at_new_line(p)) {
            parser_error(p, p->previous_end, "missing ';' between the arms of a case");
            return token_starts_factor(&p->token) || token_is_operator(&p->token);
        }
        parser_expected(p, "';' or 'end'");
        while (!parser_at(p, TOKEN_SEMICOLON) && !at_closer(p))
            parser_advance(p);
    }
    bool separated = false;
    for (; parser_accept(p, TOKEN_SEMICOLON); separated = true)
        p->recovering = false;
    if (parser_at(p, TOKEN_NAME) && !p->token.name->declared &&
        !strcmp(p->token.name->key, "otherwise")) {
        parser_slip(p, p->token.at, "CLANG has no 'otherwise'", "write 'else'");
        p->token.kind = TOKEN_ELSE;
    }
    return separated && !parser_at(p, TOKEN_ELSE) && !at_closer(p);
}

/* "case" Expression "of" Arm { ";" Arm } [";"] ["else" Statement [";"]] "end", from its "of". As in
 * Turbo Pascal, `else` may have several statements. */
static StmtSyntax *case_statement(Parser *p, StmtSyntax *s, Token opener) {
    s->kind = SYNTAX_CASE;
    report_extension(p->compiler, opener.at, "'case'");
    if (!parser_accept_word(p, WORD_OF))
        parser_expected(p, "'of'");
    if (p->recovering)
        s->value->kind = SYNTAX_ERROR;
    Arm **tail = &s->arms;
    do
        LIST_APPEND(tail, arm(p));
    while (next_arm(p));
    if (parser_at(p, TOKEN_ELSE)) {
        s->else_at = p->token.at;
        parser_advance(p);
        s->otherwise = parse_sequence(p, parse_statement, TOKEN_END);
    }
    parser_close(p, TOKEN_END, &opener);
    return s;
}

static bool looks_like_case(const Parser *p, const Reference *r) {
    return r->id.name->word == WORD_CASE && !r->selectors && r->arguments && !r->arguments->next &&
           (token_is_word(&p->token, WORD_OF) || token_is_operator(&p->token));
}

/* "atomic" Statement | "when" Expression "do" Statement, from after any condition */
static StmtSyntax *atomic_statement(Parser *p, StmtSyntax *s) {
    s->kind = SYNTAX_ATOMIC;
    report_extension(p->compiler, s->reference->id.at, s->value ? "'when'" : "'atomic'");
    s->body = parse_statement(p);
    return s;
}

static bool looks_like_when(const Parser *p, const Reference *r) {
    return r->id.name->word == WORD_WHEN && !r->selectors && r->arguments && !r->arguments->next &&
           (parser_at(p, TOKEN_DO) || token_is_operator(&p->token));
}

static StmtSyntax *skip_with(Parser *p) {
    parser_slip(p, p->token.at, "CLANG has no 'with'",
                "name the record each time, as in 'R.Field'");
    while (!parser_accept(p, TOKEN_DO) && !parser_at(p, TOKEN_SEMICOLON) && !at_closer(p))
        parser_advance(p);
    parse_statement(p);
    return NULL;
}

/* Variable ":=" Expression | Call | Variable "." Operation | Case | Atomic | When */
static StmtSyntax *named_statement(Parser *p) {
    if (token_is_word(&p->token, WORD_WITH) && !p->token.name->declared &&
        parser_peek(p, 1)->kind == TOKEN_NAME)
        return skip_with(p);
    if (token_is_word(&p->token, WORD_PRI) && parser_peek(p, 1)->kind == TOKEN_SELECT)
        return parse_select(p);
    StmtSyntax *s = parser_new_stmt(p, SYNTAX_CALL);
    Token first = p->token;
    if (at_case(p)) {
        s->reference = PARSER_NEW(p, Reference);
        s->reference->id = parser_take_ident(p);
        s->value = parse_expression(p);
        return case_statement(p, s, first);
    }
    if (at_atomic(p)) {
        s->reference = PARSER_NEW(p, Reference);
        s->reference->id = parser_take_ident(p);
        s->value = token_is_word(&first, WORD_WHEN) ? parse_expression_before(p, TOKEN_DO) : NULL;
        return atomic_statement(p, s);
    }
    Position after_name = parser_peek(p, 1)->at;
    ExprSyntax *e = parse_reference(p);
    s->reference = e->reference;
    if (looks_like_case(p, s->reference)) {
        s->value = parse_expression_after(p, s->reference->arguments);
        return case_statement(p, s, first);
    }
    if (looks_like_when(p, s->reference)) {
        s->value = parse_expression_after(p, s->reference->arguments);
        if (!parser_resume_at(p, TOKEN_DO) || p->recovering)
            s->value->kind = SYNTAX_ERROR;
        return atomic_statement(p, s);
    }
    await_condition(p, s->reference, after_name);
    s->priority = parse_call_priority(p);
    if (s->priority || parse_communication(p, s, e))
        return if_whole(p, s);
    if (parser_at(p, TOKEN_BECOMES) || parser_at(p, TOKEN_EQUAL)) {
        becomes(p);
        s->kind = SYNTAX_ASSIGN;
        s->target = e;
        s->value = parse_expression(p);
    } else if (s->reference->id.name->word == WORD_RETURN && !at_statement_end(p)) {
        parse_expression(p); /* leaves a call of `return`, on which the checker has advice */
    }
    return if_whole(p, s);
}

static StatementParser *parser_for(const Token *token) {
    static StatementParser *const parsers[TOKEN_KIND_COUNT] = {
        [TOKEN_NAME] = named_statement,
        [TOKEN_BEGIN] = compound,
        [TOKEN_IF] = if_statement,
        [TOKEN_WHILE] = while_statement,
        [TOKEN_REPEAT] = repeat_statement,
        [TOKEN_FOR] = for_statement,
        [TOKEN_COBEGIN] = parse_cobegin,
        [TOKEN_WAIT] = semaphore_statement,
        [TOKEN_SIGNAL] = semaphore_statement,
        [TOKEN_SAVE] = save_statement,
        [TOKEN_RESTORE] = restore_statement,
        [TOKEN_ACCEPT] = parse_accept,
        [TOKEN_SELECT] = parse_select,
        [TOKEN_READ] = input_or_output,
        [TOKEN_READLN] = input_or_output,
        [TOKEN_WRITE] = input_or_output,
        [TOKEN_WRITELN] = input_or_output,
        [TOKEN_HALT] = input_or_output,
        [TOKEN_STOPCONCURRENCY] = primitive_statement,
        [TOKEN_SWITCH] = primitive_statement,
        [TOKEN_STACKDUMP] = primitive_statement,
    };
    return parsers[token->kind];
}

bool token_starts_statement(const Token *token) {
    return parser_for(token) != NULL;
}

/* A name that neither a call nor an assignment could go on from may be a misspelt keyword. */
static void repair_keyword(Parser *p) {
    if (!parser_at(p, TOKEN_NAME) || p->token.name->declared || at_case(p) || at_atomic(p))
        return;
    const Token *next = parser_peek(p, 1);
    if (at_foreign_else_if(p) && next->kind != TOKEN_BECOMES) {
        report_habit(p->compiler, p->token.at,
                     arena_format(p->compiler->scratch, "CLANG has no '%s'", p->token.text),
                     "write 'else if', with no ';' before it");
        p->token.kind = TOKEN_IF;
    } else if (token_starts_statement(next) || next->kind == TOKEN_NOGUARD ||
               (token_starts_factor(next) && next->kind != TOKEN_OPEN)) {
        PARSER_REPAIR(p, TOKEN_BEGIN, TOKEN_IF, TOKEN_WHILE, TOKEN_REPEAT, TOKEN_FOR, TOKEN_COBEGIN,
                      TOKEN_ACCEPT, TOKEN_SELECT, p->open_repeats ? TOKEN_UNTIL : TOKEN_EOF);
    }
}

/* `after` may follow an empty statement, unless it could be the start of one itself. */
static bool at_empty_before_after(Parser *p) {
    return parser_at_after(p) &&
           (!p->token.name->declared || token_starts_statement(parser_peek(p, 1)));
}

StmtSyntax *parse_statement(Parser *p) {
    if (at_empty_before_after(p))
        return NULL;
    repair_keyword(p);
    StatementParser *parse = parser_for(&p->token);
    if (!parse)
        return NULL;
    p->recovering = false;
    parser_descend(p);
    StmtSyntax *s = parse(p);
    parser_ascend(p);
    if (s)
        parser_extend(p, &s->at);
    return s;
}
