/* The statements cobegin, accept and select, and those of channels. */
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

ExprSyntax *parse_call_priority(Parser *p) {
    if (!token_is_word(&p->token, WORD_PRIORITY) || !token_starts_factor(parser_peek(p, 1)))
        return NULL;
    report_extension(p->compiler, p->token.at, "'priority'");
    p->compiler->has_call_priorities = true;
    parser_advance(p);
    return parse_expression(p);
}

/* Send = Variable "!" Expression .     Receive = Variable "?" Variable . */
bool parse_communication(Parser *p, StmtSyntax *s, ExprSyntax *channel) {
    if (!parser_at(p, TOKEN_SEND) && !parser_at(p, TOKEN_RECEIVE))
        return false;
    report_extension(p->compiler, p->token.at, "a channel");
    s->kind = parser_at(p, TOKEN_SEND) ? SYNTAX_SEND : SYNTAX_RECEIVE;
    s->target = channel;
    parser_advance(p);
    s->value = parse_expression(p);
    parser_extend(p, &s->at);
    return true;
}

/* Accept = "accept" name ["[" Expression "]"] [Formals] "then" Statement .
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
    if (parser_accept(p, TOKEN_OPEN_BRACKET)) {
        s->value = parse_expression(p);
        parser_expect(p, TOKEN_CLOSE_BRACKET);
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

bool parser_at_after(Parser *p) {
    return p->open_alternatives > 0 && token_is_word(&p->token, WORD_AFTER);
}

/* Accept ["after" Statement] */
static void accepting(Parser *p, ChoiceSyntax *choice) {
    p->open_alternatives++;
    choice->operation = parse_statement(p);
    p->open_alternatives--;
    if (!token_is_word(&p->token, WORD_AFTER))
        return;
    report_extension(p->compiler, p->token.at, "'after'");
    parser_advance(p);
    choice->body = parse_statement(p);
}

/* Whether a name starts a variable that could be a channel. */
static bool at_channel(Parser *p) {
    TokenKind next = parser_peek(p, 1)->kind;
    return parser_at(p, TOKEN_NAME) && (next == TOKEN_SEND || next == TOKEN_RECEIVE ||
                                        next == TOKEN_OPEN_BRACKET || next == TOKEN_DOT);
}

static bool reject_alternative(Parser *p, Position at) {
    report_hint(p->compiler, parser_error(p, at, "accept expected after a guard"),
                "an alternative is 'Guard: accept E then Statement'%s",
                p->compiler->options.std_1984 ? "" : ", or has 'C ! X' or 'C ? X'");
    return false;
}

/* (Send | Receive) ["then" Statement], from after the channel. */
static bool communicating(Parser *p, ChoiceSyntax *choice, ExprSyntax *channel) {
    StmtSyntax *s = choice->operation = parser_new_stmt(p, SYNTAX_CALL);
    s->at = channel->at;
    if (!parse_communication(p, s, channel)) {
        reject_alternative(p, channel->at);
        if (parser_accept(p, TOKEN_BECOMES))
            parse_expression(p);
        return false;
    }
    choice->kind = s->kind == SYNTAX_SEND ? ALTERNATIVE_SEND : ALTERNATIVE_RECEIVE;
    bool is_whole = !p->recovering;
    if (parser_accept(p, TOKEN_THEN))
        choice->body = parse_statement(p);
    return is_whole;
}

/* Alternative = Accept ["after" Statement] | (Send | Receive) ["then" Statement] | Delay |
 * "terminate" . */
static ChoiceSyntax *alternative(Parser *p, ChoiceSyntax *choice) {
    bool is_whole = true;
    if (at_channel(p)) {
        is_whole = communicating(p, choice, parse_reference(p));
    } else if (token_is_word(&p->token, WORD_TERMINATE)) {
        report_extension(p->compiler, p->token.at, "'terminate'");
        choice->kind = ALTERNATIVE_TERMINATE;
        parser_advance(p);
    } else if (at_delay(p)) {
        report_extension(p->compiler, p->token.at, "'delay'");
        choice->kind = ALTERNATIVE_DELAY;
        choice->body = delay(p, &choice->delay);
    } else if (parser_at(p, TOKEN_ACCEPT) || PARSER_REPAIR(p, TOKEN_ACCEPT)) {
        accepting(p, choice);
    } else {
        is_whole = reject_alternative(p, p->token.at);
        parse_statement(p);
    }
    parser_extend(p, &choice->at);
    return is_whole ? choice : NULL;
}

static ChoiceSyntax *new_choice(Parser *p) {
    ChoiceSyntax *choice = PARSER_NEW(p, ChoiceSyntax);
    choice->at = p->token.at;
    return choice;
}

static void lacks_guard(Parser *p, ChoiceSyntax *choice) {
    parser_slip(p, choice->at, "this alternative has no guard", "put 'noguard:' before it");
    choice->guard = parser_new_expr(p, SYNTAX_ERROR, choice->at);
}

static ChoiceSyntax *guarded_alternative(Parser *p, ChoiceSyntax *choice, ExprSyntax *guard) {
    if (guard && (parser_at(p, TOKEN_SEND) || parser_at(p, TOKEN_RECEIVE))) {
        lacks_guard(p, choice);
        return communicating(p, choice, guard) ? choice : NULL;
    }
    choice->guard = guard;
    if (!parser_resume_at(p, TOKEN_COLON) && guard)
        guard->kind = SYNTAX_ERROR;
    return alternative(p, choice);
}

static void skip_when(Parser *p) {
    if (parser_at(p, TOKEN_NAME) && !p->token.name->declared &&
        strcmp(p->token.name->key, "when") == 0) {
        lexer_report_foreign_guard(p->compiler, p->token.at);
        parser_advance(p);
    }
}

static StmtSyntax *no_body(Parser *p) {
    (void)p;
    return NULL;
}

static StmtSyntax *replicators(Parser *p) {
    StmtSyntax *list = NULL, **tail = &list;
    int32_t depth = p->depth;
    while (parser_at(p, TOKEN_FOR)) {
        report_extension(p->compiler, p->token.at, "'for' in a select");
        parser_descend(p);
        LIST_APPEND(tail, parse_for(p, no_body));
    }
    p->depth = depth;
    return list;
}

/* Choice = { "for" name ":=" Expression "to" Expression "do" } (Expression | "noguard") ":"
 * Alternative . */
static ChoiceSyntax *choice(Parser *p) {
    StmtSyntax *loops = replicators(p);
    skip_when(p);
    ChoiceSyntax *choice = new_choice(p);
    choice->replicators = loops;
    if (parser_at(p, TOKEN_ACCEPT) ||
        (token_is_word(&p->token, WORD_TERMINATE) && !p->token.name->declared)) {
        lacks_guard(p, choice);
        return alternative(p, choice);
    }
    return guarded_alternative(p, choice,
                               parser_accept(p, TOKEN_NOGUARD) ? NULL : parse_expression(p));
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
        !parser_at(p, TOKEN_FOR) && !parser_at(p, TOKEN_ACCEPT) && !parser_at(p, TOKEN_MINUS) &&
        !parser_at(p, TOKEN_PLUS))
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

/* Call ["priority" Expression] ["then" Statement] ("else" Statement | ";" Delay) */
static void client_select(Parser *p, StmtSyntax *s, Reference *call) {
    s->kind = SYNTAX_TRY_ENTRY;
    s->reference = call;
    s->priority = parse_call_priority(p);
    if (parser_accept(p, TOKEN_THEN))
        s->body = parse_statement(p);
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
    ChoiceSyntax *choice = new_choice(p);
    ExprSyntax *first = parse_expression(p);
    bool call_ends = parser_at(p, TOKEN_ELSE) || parser_at(p, TOKEN_SEMICOLON) ||
                     parser_at(p, TOKEN_END) || parser_at(p, TOKEN_THEN) ||
                     token_is_word(&p->token, WORD_PRIORITY);
    if (first->kind == SYNTAX_REFERENCE && call_ends && !s->in_order)
        client_select(p, s, first->reference);
    else
        server_select(p, s, guarded_alternative(p, choice, first));
}

/* ["pri"] "select" Choice { ";" Choice } [";"] ["else" Statement [";"]] "end"
 * "select" Call ("else" Statement | ";" Delay) [";"] "end" */
StmtSyntax *parse_select(Parser *p) {
    StmtSyntax *s = parser_new_stmt(p, SYNTAX_SELECT);
    s->in_order = parser_accept_word(p, WORD_PRI);
    if (s->in_order)
        report_extension(p->compiler, s->at, "'pri'");
    Token opener = p->token;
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
