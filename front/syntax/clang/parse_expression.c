#include "front/syntax/clang/parser.h"

Expr *parser_new_expr(Parser *p, ExprKind kind, Position at) {
    Expr *e = PARSER_NEW(p, Expr);
    e->kind = kind;
    e->at = at;
    return e;
}

/* The parser loops over a chain of operators, but the later passes recurse down it. */
static void stand_on(Parser *p, Expr *parent, const Expr *child) {
    if (child && child->height >= parent->height)
        parent->height = child->height + 1;
    if (parent->height > MAX_EXPRESSION_DEPTH)
        report_fatal(p->compiler, parent->at,
                     "this expression is too long: the limit is %d operators in a chain",
                     MAX_EXPRESSION_DEPTH);
}

static Expr *unary(Parser *p, Opcode op, Position at, Expr *operand) {
    Expr *e = parser_new_expr(p, EXPR_UNARY, at);
    e->op = op;
    e->left = operand;
    parser_extend(p, &e->at);
    stand_on(p, e, operand);
    return e;
}

/* Takes the operator, and parses its right operand. */
static Expr *binary(Parser *p, Expr *left, Expr *operand(Parser *)) {
    Expr *e = parser_new_expr(p, EXPR_BINARY, p->token.at);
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

static Expr *bracketed(Parser *p, TokenKind opener, TokenKind closer) {
    parser_descend(p);
    parser_expect(p, opener);
    Expr *e = parse_expression(p);
    if (closer == TOKEN_CLOSE_BRACKET && parser_at(p, TOKEN_COMMA))
        parser_error(p, p->token.at, "an array has only one dimension");
    parser_expect(p, closer);
    parser_ascend(p);
    return e;
}

/* "(" Expression { "," Expression } ")" */
static Expr *arguments(Parser *p) {
    Position at = p->token.at;
    parser_advance(p);
    if (parser_accept(p, TOKEN_CLOSE)) {
        parser_extend(p, &at);
        parser_slip(p, at, "empty brackets", "a call with no arguments has no brackets");
        return NULL;
    }
    Expr *list = NULL, **tail = &list;
    parser_descend(p);
    do
        LIST_APPEND(tail, parse_expression(p));
    while (parser_accept(p, TOKEN_COMMA));
    parser_ascend(p);
    parser_expect(p, TOKEN_CLOSE);
    return list;
}

static const Ident *selector(Parser *p) {
    Ident *id = PARSER_NEW(p, Ident);
    *id = parser_take_ident(p);
    return id;
}

/* Any reserved word will do here, so that the checker can say what is wrong with C.wait. */
static const Ident *after_dot(Parser *p) {
    if (p->token.name && !parser_at(p, TOKEN_END))
        return selector(p);
    parser_expected(p, "a name after '.'");
    return NULL;
}

/* Qualified = name ["." name] .          Variable = Qualified ["[" Expression "]"] .
 * Call = Qualified ["(" Expression { "," Expression } ")"] .
 * Also Variable "." and an operation, with any argument. */
Expr *parse_reference(Parser *p) {
    if (!parser_at(p, TOKEN_NAME)) {
        parser_expected(p, "a name");
        return parser_new_expr(p, EXPR_ERROR, p->token.at);
    }
    Expr *e = parser_new_expr(p, EXPR_REFERENCE, p->token.at);
    Reference *r = e->reference = PARSER_NEW(p, Reference);
    r->id = parser_take_ident(p);
    if (parser_at(p, TOKEN_DOT) && parser_peek(p, 1)->kind == TOKEN_NAME) {
        parser_advance(p);
        r->member = selector(p);
    }
    if (parser_at(p, TOKEN_OPEN_BRACKET))
        r->index = bracketed(p, TOKEN_OPEN_BRACKET, TOKEN_CLOSE_BRACKET);
    if (parser_accept(p, TOKEN_DOT))
        r->operation = after_dot(p);
    if (parser_at(p, TOKEN_OPEN))
        r->arguments = arguments(p);
    parser_extend(p, &e->at);
    r->at = e->at;
    stand_on(p, e, r->index);
    for (const Expr *argument = r->arguments; argument; argument = argument->next)
        stand_on(p, e, argument);
    return e;
}

static Expr *factor(Parser *p);

static Expr *nested_factor(Parser *p) {
    parser_descend(p);
    Expr *e = factor(p);
    parser_ascend(p);
    return e;
}

/* `not` is a name that a program may declare, so `not X` is parsed as the call not(X). */
static Expr *named_factor(Parser *p) {
    Expr *e = parse_reference(p);
    Reference *r = e->reference;
    if (r->id.name->word == WORD_NOT && !r->arguments && !r->index && !r->member &&
        token_starts_factor(&p->token) && !token_is_word(&p->token, WORD_ENROLL)) {
        r->prefix = true;
        r->arguments = nested_factor(p);
        parser_extend(p, &e->at);
        r->at = e->at;
        stand_on(p, e, r->arguments);
    }
    return e;
}

static Expr *literal(Parser *p, ExprKind kind) {
    Expr *e = parser_new_expr(p, kind, p->token.at);
    e->value = p->token.value;
    e->text = p->token.text;
    parser_advance(p);
    return e;
}

static Expr *query(Parser *p, Opcode op) {
    Expr *e = parser_new_expr(p, EXPR_QUERY, p->token.at);
    e->op = op;
    parser_advance(p);
    if (op != OP_RANDOM)
        return e;
    e->value = RANDOM_RANGE;
    if (parser_at(p, TOKEN_OPEN)) {
        parser_slip(p, p->token.at, "'random' takes no argument",
                    "for a number from 0 to N - 1, write 'random mod N'");
        arguments(p);
    }
    return e;
}

/* Factor = number | Variable | Call | "(" Expression ")" | "odd" "(" Expression ")"
 *        | Variable "." ("queue" | "qlength") | "random" | "activeinsystem" | "readyinsystem" .
 * The checker sees to it that a string stands only as an item. */
static Expr *factor(Parser *p) {
    Position at = p->token.at;
    switch (p->token.kind) {
    case TOKEN_NAME:
        return named_factor(p);
    case TOKEN_NUMBER:
        return literal(p, EXPR_NUMBER);
    case TOKEN_STRING:
        return literal(p, EXPR_STRING);
    case TOKEN_OPEN: {
        Expr *e = bracketed(p, TOKEN_OPEN, TOKEN_CLOSE);
        e->bracketed = true;
        e->at.range.start = at.range.start;
        parser_extend(p, &e->at);
        return e;
    }
    case TOKEN_ODD:
        parser_advance(p);
        return unary(p, OP_ODD, at, bracketed(p, TOKEN_OPEN, TOKEN_CLOSE));
    case TOKEN_RANDOM:
        return query(p, OP_RANDOM);
    case TOKEN_ACTIVEINSYSTEM:
        return query(p, OP_ACTIVE);
    case TOKEN_READYINSYSTEM:
        return query(p, OP_READY);
    case TOKEN_MINUS:
        parser_slip(p, at, "a sign cannot follow an operator", "use brackets, as in 'A * (-B)'");
        parser_advance(p);
        return unary(p, OP_NEGATE, at, nested_factor(p));
    default:
        parser_expected(p, "an expression");
        parser_accept(p, TOKEN_INVALID);
        return parser_new_expr(p, EXPR_ERROR, at);
    }
}

static bool at_multiplying_operator(Parser *p) {
    if (token_is_word(&p->token, WORD_DIV) && !p->token.name->declared) {
        parser_slip(p, p->token.at, "CLANG has no 'div'", "write '/', which divides integers");
        p->token.kind = TOKEN_SLASH;
    }
    return parser_at(p, TOKEN_STAR) || parser_at(p, TOKEN_SLASH) || parser_at(p, TOKEN_MOD) ||
           parser_at(p, TOKEN_AND);
}

static Expr *term_after(Parser *p, Expr *e) {
    while (at_multiplying_operator(p))
        e = binary(p, e, factor);
    return e;
}

/* Term = Factor { ("*" | "/" | "mod" | "and") Factor } . */
static Expr *term(Parser *p) {
    return term_after(p, factor(p));
}

static Expr *simple_after(Parser *p, Expr *e) {
    while (parser_at(p, TOKEN_PLUS) || parser_at(p, TOKEN_MINUS) || parser_at(p, TOKEN_OR))
        e = binary(p, e, term);
    return e;
}

/* Simple = ["+" | "-"] Term { ("+" | "-" | "or") Term } . */
Expr *parse_simple(Parser *p) {
    Position at = p->token.at;
    if (parser_accept(p, TOKEN_PLUS))
        return simple_after(p, unary(p, OP_MOVE, at, term(p)));
    if (parser_accept(p, TOKEN_MINUS))
        return simple_after(p, unary(p, OP_NEGATE, at, term(p)));
    return simple_after(p, term(p));
}

static bool at_relation(const Parser *p) {
    return p->token.kind >= TOKEN_EQUAL && p->token.kind <= TOKEN_GREATER;
}

static Expr *relation_after(Parser *p, Expr *e) {
    if (!at_relation(p))
        return e;
    e = binary(p, e, parse_simple);
    if (!at_relation(p))
        return e;
    parser_slip(p, p->token.at, "a comparison cannot follow another",
                "put each in brackets, as in '(A < B) and (B < C)'");
    while (at_relation(p))
        e = binary(p, e, parse_simple);
    return parser_new_expr(p, EXPR_ERROR, e->at);
}

/* Expression = Simple [("=" | "<>" | "<" | "<=" | ">" | ">=") Simple] . */
Expr *parse_expression(Parser *p) {
    return relation_after(p, parse_simple(p));
}

Expr *parse_expression_after(Parser *p, Expr *first) {
    return relation_after(p, simple_after(p, term_after(p, first)));
}
