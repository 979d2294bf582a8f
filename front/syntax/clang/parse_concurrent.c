/* The statements cobegin, accept and select. */
#include <string.h>

#include "front/syntax/clang/parser.h"

/* Enroll = "enroll" name { "," name } . */
static ExprSyntax *enroll(Parser *p) {
    report_extension(p->compiler, p->token.at, "'enroll'");
    parser_advance(p);
    ExprSyntax *list = NULL, **tail = &list;
    int32_t count = 0;
    do {
        if (count++ == MAX_ENROLMENTS)
            report_fatal(p->compiler, p->token.at,
                         "too many events after one 'enroll': the limit is %d", MAX_ENROLMENTS);
        LIST_APPEND(tail, parse_reference(p));
    } while (parser_accept(p, TOKEN_COMMA));
    return list;
}

static StmtSyntax *not_a_call(Parser *p, Position at) {
    if (!p->recovering)
        report_hint(p->compiler,
                    report_error(p->compiler, at, "only procedure calls allowed in a cobegin"),
                    "put the statement in a procedure, and call that");
    return NULL;
}

/* Call [Enroll] ["priority" Expression] */
static StmtSyntax *launched_call(Parser *p) {
    StmtSyntax *s = parser_new_stmt(p, SYNTAX_LAUNCH);
    s->reference = parse_reference(p)->reference;
    if (parser_accept(p, TOKEN_BECOMES)) {
        parser_extend(p, &s->at);
        not_a_call(p, s->at);
        parse_expression(p);
        return NULL;
    }
    if (token_is_word(&p->token, WORD_ENROLL))
        s->items = enroll(p);
    if (token_is_word(&p->token, WORD_PRIORITY)) {
        report_extension(p->compiler, p->token.at, "'priority'");
        parser_advance(p);
        s->value = parse_expression(p);
    }
    parser_extend(p, &s->at);
    return p->recovering ? NULL : s;
}

/* Launch = "for" name ":=" Expression ("to" | "downto") Expression "do" Launch
 *        | Call [Enroll] ["priority" Expression] . */
static StmtSyntax *launch(Parser *p) {
    if (!token_starts_statement(&p->token))
        return NULL;
    p->recovering = false;
    if (parser_at(p, TOKEN_NAME))
        return launched_call(p);
    if (!parser_at(p, TOKEN_FOR)) {
        not_a_call(p, p->token.at);
        parse_statement(p);
        return NULL;
    }
    report_extension(p->compiler, p->token.at, "'for' in a cobegin");
    parser_descend(p);
    StmtSyntax *s = parse_for(p, launch);
    parser_ascend(p);
    return s;
}

/* A procedure may be called Enroll, and be launched with `enroll E` or `priority N` after it. */
static bool at_team_enroll(Parser *p) {
    if (!token_is_word(&p->token, WORD_ENROLL) || parser_peek(p, 1)->kind != TOKEN_NAME)
        return false;
    const Token *next = parser_peek(p, 1);
    if (!token_is_word(next, WORD_ENROLL) && !token_is_word(next, WORD_PRIORITY))
        return true;
    TokenKind after = parser_peek(p, 2)->kind;
    return after == TOKEN_COMMA || after == TOKEN_SEMICOLON;
}

/* Cobegin = "cobegin" [Enroll ";"] [Launch] { ";" [Launch] } "coend" . */
StmtSyntax *parse_cobegin(Parser *p) {
    Token opener = p->token;
    StmtSyntax *s = parser_new_stmt(p, SYNTAX_COBEGIN);
    parser_advance(p);
    if (at_team_enroll(p)) {
        s->items = enroll(p);
        parser_expect(p, TOKEN_SEMICOLON);
    }
    p->open_cobegins++;
    s->body = parse_sequence(p, launch, TOKEN_COEND);
    p->open_cobegins--;
    parser_close(p, TOKEN_COEND, &opener);
    return s;
}

/* Accept = "accept" name [Formals] "then" Statement .
 * After a syntax error it has no reference, and its formals are not matched with the entry's. */
StmtSyntax *parse_accept(Parser *p) {
    StmtSyntax *s = parser_new_stmt(p, SYNTAX_ACCEPT);
    int32_t errors = p->compiler->error_count;
    parser_advance(p);
    if (parser_at(p, TOKEN_NAME)) {
        s->reference = PARSER_NEW(p, Reference);
        s->reference->id = parser_take_ident(p);
    } else {
        parser_expected(p, "a name (entry point expected)");
    }
    s->formals = parse_formals(p);
    if (parser_at(p, TOKEN_DO)) {
        parser_slip(p, p->token.at, "expected 'then', but found 'do'",
                    "in CLANG, write 'accept E then Statement'");
        p->token.kind = TOKEN_THEN;
    }
    parser_resume_at(p, TOKEN_THEN);
    if (p->compiler->error_count > errors)
        s->reference = NULL;
    s->body = parse_statement(p);
    return s;
}

static bool at_delay(Parser *p) {
    return token_is_word(&p->token, WORD_DELAY) && parser_peek(p, 1)->kind == TOKEN_OPEN;
}

/* Delay = "delay" "(" Expression ")" "then" Statement . */
static StmtSyntax *delay(Parser *p, ExprSyntax **milliseconds) {
    parser_advance(p);
    parser_advance(p);
    *milliseconds = parse_expression_before(p, TOKEN_CLOSE);
    parser_resume_at(p, TOKEN_THEN);
    return parse_statement(p);
}

/* Accept | "terminate" | Delay */
static ChoiceSyntax *alternative(Parser *p, Position at, ExprSyntax *guard) {
    ChoiceSyntax *choice = PARSER_NEW(p, ChoiceSyntax);
    *choice = (ChoiceSyntax){.kind = ALTERNATIVE_ACCEPT, .at = at, .guard = guard};
    if (token_is_word(&p->token, WORD_TERMINATE)) {
        report_extension(p->compiler, p->token.at, "'terminate'");
        choice->kind = ALTERNATIVE_TERMINATE;
        parser_advance(p);
    } else if (at_delay(p)) {
        report_extension(p->compiler, p->token.at, "'delay'");
        choice->kind = ALTERNATIVE_DELAY;
        choice->body = delay(p, &choice->delay);
    } else if (parser_at(p, TOKEN_ACCEPT) || PARSER_REPAIR(p, TOKEN_ACCEPT)) {
        choice->body = parse_statement(p);
    } else {
        report_hint(p->compiler, parser_error(p, p->token.at, "accept expected after a guard"),
                    "an alternative is 'Guard: accept E then Statement'");
        parse_statement(p);
        return NULL;
    }
    parser_extend(p, &choice->at);
    return choice;
}

static ChoiceSyntax *guarded_alternative(Parser *p, Position at, ExprSyntax *guard) {
    if (!parser_resume_at(p, TOKEN_COLON) && guard)
        guard->kind = SYNTAX_ERROR;
    return alternative(p, at, guard);
}

static void skip_when(Parser *p) {
    if (parser_at(p, TOKEN_NAME) && !p->token.name->declared &&
        strcmp(p->token.name->key, "when") == 0) {
        lexer_report_foreign_guard(p->compiler, p->token.at);
        parser_advance(p);
    }
}

/* Choice = (Expression | "noguard") ":" (Accept | "terminate" | Delay) . */
static ChoiceSyntax *choice(Parser *p) {
    skip_when(p);
    Position at = p->token.at;
    if (parser_at(p, TOKEN_ACCEPT) ||
        (token_is_word(&p->token, WORD_TERMINATE) && !p->token.name->declared)) {
        parser_slip(p, at, "this alternative has no guard", "put 'noguard:' before it");
        return alternative(p, at, parser_new_expr(p, SYNTAX_ERROR, at));
    }
    return guarded_alternative(p, at, parser_accept(p, TOKEN_NOGUARD) ? NULL : parse_expression(p));
}

/* Moves to the next alternative, if there is one. */
static bool next_choice(Parser *p) {
    bool separated = parser_accept(p, TOKEN_SEMICOLON);
    if (parser_at(p, TOKEN_OR)) {
        parser_slip(p, p->token.at, "'or' does not separate the alternatives of a select",
                    "in CLANG, write ';' between them");
        separated = parser_accept(p, TOKEN_OR);
    }
    if (separated)
        p->recovering = false;
    if (!token_starts_factor(&p->token) && !parser_at(p, TOKEN_NOGUARD) &&
        !parser_at(p, TOKEN_ACCEPT) && !parser_at(p, TOKEN_MINUS) && !parser_at(p, TOKEN_PLUS))
        return false;
    if (!separated)
        parser_error(p, p->previous_end, "missing ';' between alternatives");
    return true;
}

/* Choice { ";" Choice } [";"] ["else" Statement] */
static void server_select(Parser *p, StmtSyntax *s, ChoiceSyntax *first) {
    ChoiceSyntax **tail = &s->choices;
    LIST_APPEND(tail, first);
    while (next_choice(p))
        LIST_APPEND(tail, choice(p));
    if (parser_at(p, TOKEN_ELSE)) {
        s->else_at = p->token.at;
        parser_advance(p);
        s->otherwise = parse_statement(p);
    }
}

/* Call ("else" Statement | ";" Delay) */
static void client_select(Parser *p, StmtSyntax *s, Reference *call) {
    s->kind = SYNTAX_TRY_ENTRY;
    s->reference = call;
    bool separated = parser_accept(p, TOKEN_SEMICOLON);
    if (separated && at_delay(p))
        s->otherwise = delay(p, &s->value);
    else if (parser_accept(p, TOKEN_ELSE))
        s->otherwise = parse_statement(p);
    else
        parser_expected(p, "'else' or '; delay(MS) then'");
}

static void select_body(Parser *p, StmtSyntax *s) {
    skip_when(p);
    if (!parser_at(p, TOKEN_NAME) || token_is_word(&p->token, WORD_TERMINATE)) {
        server_select(p, s, choice(p));
        return;
    }
    Position at = p->token.at;
    ExprSyntax *first = parse_expression(p);
    bool call_ends =
        parser_at(p, TOKEN_ELSE) || parser_at(p, TOKEN_SEMICOLON) || parser_at(p, TOKEN_END);
    if (first->kind == SYNTAX_REFERENCE && call_ends)
        client_select(p, s, first->reference);
    else
        server_select(p, s, guarded_alternative(p, at, first));
}

/* "select" Choice { ";" Choice } [";"] ["else" Statement [";"]] "end"
 * "select" Call ("else" Statement | ";" Delay) [";"] "end" */
StmtSyntax *parse_select(Parser *p) {
    Token opener = p->token;
    StmtSyntax *s = parser_new_stmt(p, SYNTAX_SELECT);
    parser_advance(p);
    select_body(p, s);
    parser_accept(p, TOKEN_SEMICOLON);
    if (!parser_accept(p, TOKEN_END)) {
        parser_close(p, TOKEN_END, &opener);
        parse_sequence(p, parse_statement, TOKEN_END);
        p->recovering = !parser_accept(p, TOKEN_END);
    }
    return s;
}
