#include <string.h>

#include "front/syntax/clang/parser.h"

ExprSyntax *parser_new_expr(Parser *p, ExprForm kind, Position at) {
    ExprSyntax *e = PARSER_NEW(p, ExprSyntax);
    e->kind = kind;
    e->at = at;
    return e;
}

/* The parser loops over a chain of operators, but the later passes recurse down it. */
static void stand_on(Parser *p, ExprSyntax *parent, const ExprSyntax *child) {
    if (child && child->height >= parent->height)
        parent->height = child->height + 1;
    if (parent->height > MAX_EXPRESSION_DEPTH)
        report_fatal(p->compiler, parent->at,
                     "this expression is too long: the limit is %d operators in a chain",
                     MAX_EXPRESSION_DEPTH);
}

static ExprSyntax *unary(Parser *p, TokenKind sign, Position at, ExprSyntax *operand) {
    ExprSyntax *e = parser_new_expr(p, SYNTAX_UNARY, at);
    e->sign = sign;
    e->left = operand;
    parser_extend(p, &e->at);
    stand_on(p, e, operand);
    return e;
}

/* Takes the operator, and parses its right operand. */
static ExprSyntax *binary(Parser *p, ExprSyntax *left, ExprSyntax *operand(Parser *)) {
    ExprSyntax *e = parser_new_expr(p, SYNTAX_BINARY, p->token.at);
    e->sign = p->token.kind;
    e->left = left;
    stand_on(p, e, left);
    parser_advance(p);
    e->right = operand(p);
    e->at.range.start = left->at.range.start;
    parser_extend(p, &e->at);
    stand_on(p, e, e->right);
    return e;
}

bool token_starts_factor(const Token *token) {
    switch (token->kind) {
    case TOKEN_NAME:
    case TOKEN_NUMBER:
    case TOKEN_REAL:
    case TOKEN_STRING:
    case TOKEN_OPEN:
    case TOKEN_ODD:
    case TOKEN_RANDOM:
    case TOKEN_ACTIVEINSYSTEM:
    case TOKEN_READYINSYSTEM:
        return true;
    default:
        return false;
    }
}

static void reject_list(Parser *p) {
    report_hint(p->compiler,
                parser_error(p, p->token.at, "CLANG has no lists of values, and no sets"),
                "assign each element or field by itself");
}

static ExprSyntax *bracketed(Parser *p) {
    parser_descend(p);
    parser_expect(p, TOKEN_OPEN);
    ExprSyntax *e = parse_expression(p);
    if (parser_at(p, TOKEN_COMMA))
        reject_list(p);
    parser_expect(p, TOKEN_CLOSE);
    parser_ascend(p);
    return e;
}

/* Item = Expression ["$" | ":" Expression [":" Expression]] . */
ExprSyntax *parse_item(Parser *p) {
    ExprSyntax *value = parse_expression(p);
    if (!parser_at(p, TOKEN_COLON) && !parser_at(p, TOKEN_DOLLAR))
        return value;
    ExprSyntax *e = parser_new_expr(p, SYNTAX_ITEM, value->at);
    e->left = value;
    if (!parser_accept(p, TOKEN_DOLLAR)) {
        report_extension(p->compiler, p->token.at, "a width");
        parser_advance(p);
        e->right = parse_expression(p);
        e->third = parser_accept(p, TOKEN_COLON) ? parse_expression(p) : NULL;
    }
    parser_extend(p, &e->at);
    stand_on(p, e, e->left);
    stand_on(p, e, e->right);
    stand_on(p, e, e->third);
    return e;
}

/* "(" Item { "," Item } ")", since the callee may be `format` */
static ExprSyntax *arguments(Parser *p) {
    Position at = p->token.at;
    parser_advance(p);
    if (parser_accept(p, TOKEN_CLOSE)) {
        parser_extend(p, &at);
        parser_slip(p, at, "empty brackets", "a call with no arguments has no brackets");
        return NULL;
    }
    ExprSyntax *list = NULL, **tail = &list;
    parser_descend(p);
    do
        LIST_APPEND(tail, parse_item(p));
    while (parser_accept(p, TOKEN_COMMA));
    parser_ascend(p);
    parser_expect(p, TOKEN_CLOSE);
    return list;
}

/* Any reserved word will do here, so that the checker can say what is wrong with C.wait. */
static Selector *member(Parser *p) {
    if (!p->token.name || parser_at(p, TOKEN_END)) {
        parser_expected(p, "a name after '.'");
        return NULL;
    }
    Selector *selector = PARSER_NEW(p, Selector);
    selector->member = parser_take_ident(p);
    return selector;
}

/* Expression [".." Expression] */
static Selector *subscript(Parser *p) {
    Selector *selector = PARSER_NEW(p, Selector);
    parser_descend(p);
    selector->index = parse_expression(p);
    selector->last = parser_accept(p, TOKEN_DOTS) ? parse_expression(p) : NULL;
    parser_ascend(p);
    return selector;
}

/* { "[" Expression { "," Expression } "]" | "." name }. Each is a step down for the later passes,
 * but the few of M.C[I].queue are not worth counting. */
static void selectors(Parser *p, ExprSyntax *e) {
    enum { UNCOUNTED = 3 };
    Selector **tail = &e->reference->selectors;
    for (int32_t count = 1, in_brackets = false;; count++) {
        in_brackets = in_brackets || parser_accept(p, TOKEN_OPEN_BRACKET);
        Selector *selector = in_brackets                   ? subscript(p)
                             : parser_accept(p, TOKEN_DOT) ? member(p)
                                                           : NULL;
        if (!selector)
            return;
        if (in_brackets && !parser_accept(p, TOKEN_COMMA)) {
            parser_expect(p, TOKEN_CLOSE_BRACKET);
            in_brackets = false;
        }
        selector->at = e->at;
        parser_extend(p, &selector->at);
        e->height += count > UNCOUNTED;
        stand_on(p, e, selector->index);
        stand_on(p, e, selector->last);
        LIST_APPEND(tail, selector);
    }
}

static bool at_selector(Parser *p) {
    return parser_at(p, TOKEN_OPEN_BRACKET) ||
           (parser_at(p, TOKEN_DOT) && parser_peek(p, 1)->kind == TOKEN_NAME);
}

/* Variable = name Selectors .          Call = Variable ["(" Argument { "," Argument } ")"] . */
ExprSyntax *parse_reference(Parser *p) {
    if (!parser_at(p, TOKEN_NAME)) {
        parser_expected(p, "a name");
        return parser_new_expr(p, SYNTAX_ERROR, p->token.at);
    }
    ExprSyntax *e = parser_new_expr(p, SYNTAX_REFERENCE, p->token.at);
    Reference *r = e->reference = PARSER_NEW(p, Reference);
    r->id = parser_take_ident(p);
    selectors(p, e);
    if (parser_at(p, TOKEN_OPEN))
        r->arguments = arguments(p);
    if (r->arguments && r->id.name->declared && at_selector(p))
        report_hint(p->compiler,
                    parser_error(p, p->token.at,
                                 "a call with arguments cannot have a field or a subscript"),
                    "assign its result to a variable first");
    parser_extend(p, &e->at);
    r->at = e->at;
    for (const ExprSyntax *argument = r->arguments; argument; argument = argument->next)
        stand_on(p, e, argument);
    return e;
}

static ExprSyntax *factor(Parser *p);

static ExprSyntax *nested_factor(Parser *p) {
    parser_descend(p);
    ExprSyntax *e = factor(p);
    parser_ascend(p);
    return e;
}

/* Any of these words may follow a variable that is called Not, unless it is a variable too. */
static bool at_operand_of_not(const Parser *p) {
    const Token *token = &p->token;
    bool may_follow =
        token->kind == TOKEN_NAME && (token_is_operator(token) || token_is_word(token, WORD_OF) ||
                                      token_is_word(token, WORD_ENROLL));
    return token_starts_factor(token) &&
           (!may_follow || (token->name->declared && !token_is_word(token, WORD_ENROLL)));
}

/* `not` is a name that a program may declare, so `not X` is parsed as the call not(X). */
static ExprSyntax *named_factor(Parser *p) {
    ExprSyntax *e = parse_reference(p);
    Reference *r = e->reference;
    if (r->id.name->word == WORD_NOT && !r->arguments && !r->selectors && at_operand_of_not(p)) {
        r->prefix = true;
        r->arguments = nested_factor(p);
        parser_extend(p, &e->at);
        r->at = e->at;
        stand_on(p, e, r->arguments);
    }
    return e;
}

static ExprSyntax *literal(Parser *p, ExprForm kind) {
    ExprSyntax *e = parser_new_expr(p, kind, p->token.at);
    e->value = p->token.value;
    e->text = p->token.text;
    parser_advance(p);
    return e;
}

static ExprSyntax *query(Parser *p) {
    ExprSyntax *e = parser_new_expr(p, SYNTAX_QUERY, p->token.at);
    e->sign = p->token.kind;
    parser_advance(p);
    if (e->sign == TOKEN_RANDOM && parser_at(p, TOKEN_OPEN)) {
        parser_slip(p, p->token.at, "'random' takes no argument",
                    "for a number from 0 to N - 1, write 'random mod N'");
        arguments(p);
    }
    return e;
}

static ExprSyntax *missing_factor(Parser *p) {
    Position at = p->token.at;
    bool is_fraction = parser_at(p, TOKEN_DOT) && parser_peek(p, 1)->kind == TOKEN_NUMBER;
    if (parser_at(p, TOKEN_OPEN_BRACKET))
        reject_list(p);
    Diagnostic *error = parser_expected(p, "an expression");
    if (is_fraction)
        report_hint(p->compiler, error, "a real needs a digit before its point, as in '0.5'");
    else if (parser_at(p, TOKEN_DOLLAR))
        report_hint(p->compiler, error, "numbers are written in decimal");
    parser_accept(p, TOKEN_INVALID);
    return parser_new_expr(p, SYNTAX_ERROR, at);
}

/* Factor = number | real | string | Variable | Call | "(" Expression ")" | "odd" "(" Expression ")"
 *        | "random" | "activeinsystem" | "readyinsystem" . */
static ExprSyntax *factor(Parser *p) {
    Position at = p->token.at;
    switch (p->token.kind) {
    case TOKEN_NAME:
        return named_factor(p);
    case TOKEN_NUMBER:
        return literal(p, SYNTAX_NUMBER);
    case TOKEN_REAL:
        return literal(p, SYNTAX_REAL);
    case TOKEN_STRING:
        return literal(p, SYNTAX_STRING);
    case TOKEN_OPEN: {
        ExprSyntax *e = bracketed(p);
        e->bracketed = true;
        e->at.range.start = at.range.start;
        parser_extend(p, &e->at);
        return e;
    }
    case TOKEN_ODD:
        parser_advance(p);
        return unary(p, TOKEN_ODD, at, bracketed(p));
    case TOKEN_RANDOM:
    case TOKEN_ACTIVEINSYSTEM:
    case TOKEN_READYINSYSTEM:
        return query(p);
    case TOKEN_MINUS:
        parser_slip(p, at, "a sign cannot follow an operator", "use brackets, as in 'A * (-B)'");
        parser_advance(p);
        return unary(p, TOKEN_MINUS, at, nested_factor(p));
    default:
        return missing_factor(p);
    }
}

/* What it is if it follows an operand. */
static TokenKind as_operator(const Token *token) {
    switch (token->kind == TOKEN_NAME ? token->name->word : WORD_NONE) {
    case WORD_DIV:
        return TOKEN_DIV;
    case WORD_XOR:
        return TOKEN_XOR;
    case WORD_SHL:
        return TOKEN_SHL;
    case WORD_SHR:
        return TOKEN_SHR;
    default:
        return token->kind;
    }
}

static bool multiplies(TokenKind kind) {
    return kind == TOKEN_STAR || kind == TOKEN_SLASH || kind == TOKEN_DIV || kind == TOKEN_MOD ||
           kind == TOKEN_AND || kind == TOKEN_SHL || kind == TOKEN_SHR;
}

static bool adds(TokenKind kind) {
    return kind == TOKEN_PLUS || kind == TOKEN_MINUS || kind == TOKEN_OR || kind == TOKEN_XOR;
}

static bool compares(TokenKind kind) {
    return kind >= TOKEN_EQUAL && kind <= TOKEN_GREATER;
}

bool token_is_operator(const Token *token) {
    return multiplies(as_operator(token)) || adds(as_operator(token)) || compares(token->kind);
}

static ExprSyntax *operation(Parser *p, ExprSyntax *left, ExprSyntax *operand(Parser *)) {
    TokenKind sign = as_operator(&p->token);
    if ((sign == TOKEN_AND && parser_peek(p, 1)->kind == TOKEN_THEN) ||
        (sign == TOKEN_OR && parser_peek(p, 1)->kind == TOKEN_ELSE)) {
        Position at = p->token.at;
        sign = sign == TOKEN_AND ? TOKEN_AND_THEN : TOKEN_OR_ELSE;
        parser_advance(p);
        p->token.at = position_between(at.file, at.range.start, p->token.at.range.end);
    }
    if (sign != p->token.kind)
        report_extension(p->compiler, p->token.at,
                         arena_format(p->compiler->scratch, "'%s'", token_text(sign)));
    p->token.kind = sign;
    return binary(p, left, operand);
}

static ExprSyntax *term_after(Parser *p, ExprSyntax *e) {
    while (multiplies(as_operator(&p->token)))
        e = operation(p, e, factor);
    return e;
}

/* Term = Factor { ("*" | "/" | "div" | "mod" | "and" ["then"] | "shl" | "shr") Factor } . */
static ExprSyntax *term(Parser *p) {
    return term_after(p, factor(p));
}

static ExprSyntax *simple_after(Parser *p, ExprSyntax *e) {
    while (adds(as_operator(&p->token)))
        e = operation(p, e, term);
    return e;
}

/* Simple = ["+" | "-"] Term { ("+" | "-" | "or" ["else"] | "xor") Term } . */
ExprSyntax *parse_simple(Parser *p) {
    Position at = p->token.at;
    if (parser_accept(p, TOKEN_PLUS))
        return simple_after(p, unary(p, TOKEN_PLUS, at, term(p)));
    if (parser_accept(p, TOKEN_MINUS))
        return simple_after(p, unary(p, TOKEN_MINUS, at, term(p)));
    return simple_after(p, term(p));
}

static ExprSyntax *relation_after(Parser *p, ExprSyntax *e) {
    if (parser_at(p, TOKEN_NAME) && !p->token.name->declared && !strcmp(p->token.name->key, "in"))
        report_hint(p->compiler, parser_error(p, p->token.at, "CLANG has no 'in'"),
                    "compare with each value or bound, or use 'case'");
    if (!compares(p->token.kind))
        return e;
    e = binary(p, e, parse_simple);
    if (!compares(p->token.kind))
        return e;
    parser_slip(p, p->token.at, "a comparison cannot follow another",
                "put each in brackets, as in '(A < B) and (B < C)'");
    while (compares(p->token.kind))
        e = binary(p, e, parse_simple);
    return parser_new_expr(p, SYNTAX_ERROR, e->at);
}

/* Expression = Simple [("=" | "<>" | "<" | "<=" | ">" | ">=") Simple] . */
ExprSyntax *parse_expression(Parser *p) {
    return relation_after(p, parse_simple(p));
}

ExprSyntax *parse_expression_after(Parser *p, ExprSyntax *first) {
    return relation_after(p, simple_after(p, term_after(p, first)));
}

ExprSyntax *parse_range_after(Parser *p, ExprSyntax *low) {
    ExprSyntax *e = binary(p, low, parse_simple);
    e->kind = SYNTAX_RANGE;
    e->at = position_between(e->at.file, e->at.range.start, e->at.range.end);
    return e;
}

ExprSyntax *parse_range(Parser *p) {
    ExprSyntax *low = parse_simple(p);
    return parser_at(p, TOKEN_DOTS) ? parse_range_after(p, low) : low;
}
