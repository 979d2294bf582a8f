/* The names that every program starts with, and the meaning of those that are routines. */
#include "front/check/checker.h"

typedef struct BuiltIn BuiltIn;

typedef struct {
    Checker *ck;
    const BuiltIn *callee;
    const ExprSyntax *arguments;
    Position at;
    const char *role; /* of an argument */
} Invocation;

struct BuiltIn {
    const char *name;
    int32_t least, most; /* arguments */
    Expr *(*value)(Invocation call);
    Stmt *(*statement)(Invocation call);
    Opcode op, real_op;
};

static Expr *first_argument(Invocation call) {
    return check_expression(call.ck, call.arguments);
}

static Expr *unary(Invocation call, Opcode op, const Type *type, Expr *operand) {
    return MAKE(call.ck, UNARY, .op = op, .at = call.at, .type = type, .left = operand);
}

static Expr *constant(Invocation call, const Type *type, int64_t value) {
    return expr_constant(call.ck->compiler, call.at, type, value);
}

/* Numbers */

static Expr *negation(Invocation call) {
    return check_not(call.ck, first_argument(call), call.at);
}

/* abs and sqr */
static Expr *of_number(Invocation call) {
    Expr *x = first_argument(call);
    if (!x->type || !check_converts(x, &type_real))
        return check_reject(call.ck, x, call.role, "a number");
    bool is_real = x->type->kind == TYPE_REAL;
    const Type *type = is_real ? &type_real : &type_integer;
    return expr_make(call.ck->compiler,
                     (Expr){call.callee->op == OP_MULTIPLY ? EXPR_SQUARE : EXPR_UNARY,
                            .op = is_real ? call.callee->real_op : call.callee->op, .at = call.at,
                            .type = type, .left = check_conversion(call.ck, x, type, call.role)});
}

static Expr *of_real(Invocation call) {
    return unary(call, call.callee->op, &type_real,
                 check_as(call.ck, call.arguments, &type_real, call.role));
}

/* An integer is whole already, and would lose digits as a real. */
static Expr *made_whole(Invocation call) {
    Expr *x = first_argument(call);
    if (x->type && x->type->kind == TYPE_INTEGER)
        return MAKE(call.ck, RETYPE, .at = call.at, .type = &type_integer, .left = x);
    return unary(call, call.callee->op, &type_integer,
                 check_conversion(call.ck, x, &type_real, call.role));
}

static Expr *extreme(Invocation call) {
    Checker *ck = call.ck;
    Expr *x = first_argument(call), *y = check_expression(ck, call.arguments->next);
    if (!x->type || !y->type)
        return FAILED(ck, call.at);
    const Type *type = check_unify(ck, &x, &y);
    if (type)
        return MAKE(ck, BINARY, .op = type == &type_real ? call.callee->real_op : call.callee->op,
                    .at = call.at, .type = type, .left = x, .right = y);
    ERROR_AT(ck, call.at,
             "type conflict: '%s' needs two numbers, or two values of one ordinal type, but the "
             "first is %s and the second is %s",
             call.callee->name, NOUN(ck, x->type), NOUN(ck, y->type));
    return FAILED(ck, call.at);
}

/* Ordinals */

static Expr *ordinal_number(Invocation call) {
    return MAKE(call.ck, RETYPE, .at = call.at, .type = &type_integer,
                .left = check_ordinal(call.ck, first_argument(call), call.role));
}

static Expr *character(Invocation call) {
    Compiler *c = call.ck->compiler;
    const Type *codes = type_new_subrange(c, &type_integer, type_char.low, type_char.high);
    Expr *code = expr_within(c, check_integer(call.ck, call.arguments, call.role), codes,
                             ", as the argument of 'chr' must be");
    return MAKE(call.ck, RETYPE, .at = call.at, .type = &type_char, .left = code);
}

static Expr *neighbour(Invocation call) {
    Compiler *c = call.ck->compiler;
    Expr *x = check_ordinal(call.ck, first_argument(call), call.role);
    if (!x->type)
        return x;
    const Type *base = x->type->base;
    bool is_next = call.callee->op == OP_ADD;
    x = expr_within(c, x, type_new_subrange(c, base, base->low + !is_next, base->high - is_next),
                    is_next ? " has no successor" : " has no predecessor");
    return MAKE(call.ck, BINARY, .op = call.callee->op, .at = call.at, .type = base, .left = x,
                .right = constant(call, &type_integer, 1));
}

/* Bounds */

static const Type *type_named_by(Checker *ck, const ExprSyntax *syntax, bool *failed) {
    if (syntax->kind != SYNTAX_REFERENCE)
        return NULL;
    Resolved name = scope_resolve(ck, syntax->reference);
    if (name.symbol && name.symbol->kind != SYMBOL_TYPE)
        return NULL;
    const Type *type =
        name.symbol
            ? check_type(ck, &(TypeSyntax){SYNTAX_SIMPLE_TYPE, .simple = (ExprSyntax *)syntax},
                         NULL)
            : NULL;
    *failed = !type;
    return type;
}

/* Only an open array is evaluated for its bounds. */
static Expr *bound(Invocation call, bool is_high) {
    Checker *ck = call.ck;
    bool failed = false;
    const Type *type = type_named_by(ck, call.arguments, &failed);
    Expr *x = type ? constant(call, type, 0) : failed ? FAILED(ck, call.at) : first_argument(call);
    type = x->type;
    if (!type || type == &type_text || (!type->index && !type_is_ordinal(type)))
        return check_reject(ck, x, call.role, "an array or of an ordinal type");
    if (type->kind == TYPE_OPEN_ARRAY)
        return expr_make(ck->compiler, (Expr){is_high ? EXPR_HIGH : EXPR_LOW, .at = call.at,
                                              .type = type->index, .left = x});
    return constant(call, (type->index ? type->index : type)->base,
                    is_high ? type->high : type->low);
}

static Expr *lowest(Invocation call) {
    return bound(call, false);
}

static Expr *highest(Invocation call) {
    return bound(call, true);
}

/* Strings */

static Expr *text_argument(Invocation call, const ExprSyntax *syntax) {
    return check_text(call.ck, check_expression(call.ck, syntax), call.role);
}

static Expr *length(Invocation call) {
    Expr *x = first_argument(call);
    if (x->type && x->type->kind == TYPE_ARRAY)
        return constant(call, &type_integer, type_count(x->type));
    if (!x->type || x->type->kind != TYPE_OPEN_ARRAY)
        x = check_text(call.ck, x, call.role);
    return MAKE(call.ck, LENGTH, .at = call.at, .type = &type_integer, .left = x);
}

static Expr *cut(Invocation call) {
    const ExprSyntax *from = call.arguments->next;
    Expr *text = text_argument(call, call.arguments),
         *first = check_integer(call.ck, from, call.role);
    return MAKE(call.ck, CUT, .at = call.at, .type = &type_text, .left = text, .right = first,
                .third = check_integer(call.ck, from->next, call.role));
}

static Expr *position(Invocation call) {
    Expr *part = text_argument(call, call.arguments);
    return MAKE(call.ck, POS, .at = call.at, .type = &type_integer, .left = part,
                .right = text_argument(call, call.arguments->next));
}

static Expr *format(Invocation call) {
    Expr *join = MAKE(call.ck, JOIN, .at = call.at, .type = &type_text,
                      .arguments = check_items(call.ck, call.arguments));
    if (call.ck->in.constant)
        fold_format(call.ck->compiler, join);
    return join;
}

/* The runtime */

static Expr *query(Invocation call) {
    return MAKE(call.ck, QUERY, .op = call.callee->op, .at = call.at, .type = &type_integer);
}

static Expr *input_query(Invocation call) {
    return MAKE(call.ck, QUERY, .op = call.callee->op, .at = call.at, .type = &type_boolean);
}

static Expr *update(Invocation call) {
    return check_update(call.ck, call.callee->op, call.callee->name, call.arguments, call.at);
}

static Stmt *primitive(Invocation call) {
    return STMT(call.ck, PRIMITIVE, .op = call.callee->op, .at = call.at,
                .value =
                    call.arguments ? check_integer(call.ck, call.arguments, "an argument") : NULL);
}

/* Other statements */

static Stmt *assertion(Invocation call) {
    return STMT(call.ck, ASSERT, .at = call.at,
                .value = check_boolean(call.ck, call.arguments, "an assertion"));
}

static Stmt *awaiting(Invocation call) {
    return check_await(call.ck, call.arguments, call.at);
}

static Stmt *increase(Invocation call) {
    Checker *ck = call.ck;
    const ExprSyntax *amount = call.arguments->next;
    Expr *target = check_ordinal(ck, check_target(ck, call.arguments, TARGET_ASSIGN), call.role);
    return STMT(ck, INCREASE, .op = call.callee->op, .at = call.at, .target = target,
                .value = amount ? check_integer(ck, amount, "the amount")
                                : constant(call, &type_integer, 1));
}

static Stmt *breaking(Invocation call) {
    return check_jump(call.ck, STMT_BREAK, call.at);
}

static Stmt *continuing(Invocation call) {
    return check_jump(call.ck, STMT_CONTINUE, call.at);
}

static Stmt *exiting(Invocation call) {
    return check_exit(call.ck, call.arguments, call.at);
}

static Stmt *block_read(Invocation call) {
    return check_read_block(call.ck, call.arguments, call.at);
}

static const BuiltIn built_ins[] = {
    {"not", 1, 1, .value = negation},
    {"abs", 1, 1, .value = of_number, .op = OP_ABS, OP_ABS_REAL},
    {"sqr", 1, 1, .value = of_number, .op = OP_MULTIPLY, OP_MULTIPLY_REAL},
    {"sqrt", 1, 1, .value = of_real, .op = OP_SQRT},
    {"sin", 1, 1, .value = of_real, .op = OP_SIN},
    {"cos", 1, 1, .value = of_real, .op = OP_COS},
    {"arctan", 1, 1, .value = of_real, .op = OP_ARCTAN},
    {"exp", 1, 1, .value = of_real, .op = OP_EXP},
    {"ln", 1, 1, .value = of_real, .op = OP_LN},
    {"trunc", 1, 1, .value = made_whole, .op = OP_TRUNC},
    {"round", 1, 1, .value = made_whole, .op = OP_ROUND},
    {"min", 2, 2, .value = extreme, .op = OP_MINIMUM, OP_MINIMUM_REAL},
    {"max", 2, 2, .value = extreme, .op = OP_MAXIMUM, OP_MAXIMUM_REAL},
    {"ord", 1, 1, .value = ordinal_number},
    {"chr", 1, 1, .value = character},
    {"succ", 1, 1, .value = neighbour, .op = OP_ADD},
    {"pred", 1, 1, .value = neighbour, .op = OP_SUBTRACT},
    {"low", 1, 1, .value = lowest},
    {"high", 1, 1, .value = highest},
    {"length", 1, 1, .value = length},
    {"copy", 3, 3, .value = cut},
    {"pos", 2, 2, .value = position},
    {"format", 1, INT32_MAX, .value = format},
    {"eof", 0, 0, .value = input_query, .op = OP_AT_EOF},
    {"eoln", 0, 0, .value = input_query, .op = OP_AT_EOLN},
    {"seekeof", 0, 0, .value = input_query, .op = OP_SEEK_EOF},
    {"workers", 0, 0, .value = query, .op = OP_WORKERS},
    {"clock", 0, 0, .value = query, .op = OP_CLOCK},
    {"me", 0, 0, .value = query, .op = OP_ME},
    {"cas", 3, 3, .value = update, .op = OP_CAS},
    {"exchange", 2, 2, .value = update, .op = OP_EXCHANGE},
    {"fetchadd", 2, 2, .value = update, .op = OP_FETCH_ADD},
    {"delay", 1, 1, .statement = primitive, OP_DELAY},
    {"stopme", 0, 0, .statement = primitive, OP_END},
    {"suspendme", 0, 0, .statement = primitive, OP_SUSPEND},
    {"makeready", 1, 1, .statement = primitive, OP_RESUME},
    {"transfer", 1, 1, .statement = primitive, OP_TRANSFER},
    {"assert", 1, 1, .statement = assertion},
    {"await", 1, 1, .statement = awaiting},
    {"inc", 1, 2, .statement = increase, OP_ADD},
    {"dec", 1, 2, .statement = increase, OP_SUBTRACT},
    {"break", 0, 0, .statement = breaking},
    {"continue", 0, 0, .statement = continuing},
    {"exit", 0, 1, .statement = exiting},
    {"readblock", 2, 2, .statement = block_read},
};

/* False after an error. */
static bool begin_call(Checker *ck, Resolved name, bool wants_value, Invocation *call) {
    const BuiltIn *callee = &built_ins[name.symbol->index];
    const Reference *r = name.reference;
    *call = (Invocation){ck, callee, r->arguments, r->at,
                         arena_format(ck->compiler->scratch, "%s argument of '%s'",
                                      callee->most > 1 ? "this" : "the", callee->name)};
    bool looks_like_variable = callee->least > 0 && !r->arguments;
    if (looks_like_variable && (name.rest || wants_value))
        HINT(ck,
             ERROR_AT(ck, r->at,
                      "wrong number of parameters: the predeclared '%s' takes some, and as a "
                      "variable it is undeclared",
                      r->id.text),
             "to use the name, declare it");
    else if (wants_value != (callee->value != NULL))
        ERROR_AT(ck, r->at, "type conflict: '%s' is %s", callee->name,
                 wants_value ? "a statement, and has no value" : "a value, not a procedure");
    else if (check_no_selectors(ck, name))
        return check_arity(ck, r, r->id.text, callee->least, callee->most);
    check_parts_loosely(ck, r);
    return false;
}

Expr *check_built_in_value(Checker *ck, Resolved name) {
    Invocation call;
    return begin_call(ck, name, true, &call) ? call.callee->value(call) : FAILED(ck, call.at);
}

Stmt *check_built_in_statement(Checker *ck, Resolved name, Position at) {
    Invocation call;
    if (!begin_call(ck, name, false, &call))
        return NULL;
    call.at = at;
    return call.callee->statement(call);
}

static Symbol *predeclare(Checker *ck, SymbolKind kind, const char *name) {
    Symbol *s = scope_new_symbol(ck, kind, (Ident){.text = name});
    scope_bind(ck, names_intern(ck->names, name), s);
    return s;
}

static void predeclare_constant(Checker *ck, const char *name, const Type *type, int64_t value) {
    predeclare(ck, SYMBOL_CONSTANT, name)->constant =
        expr_constant(ck->compiler, (Position){0}, type, value);
}

void check_predeclare(Checker *ck) {
    enum { USUAL_ROOM = 255 };
    Type *string = type_new_string(ck->compiler, USUAL_ROOM);
    string->name = "string";
    const Type *const types[] = {
        &type_integer,   &type_boolean,         &type_char, &type_real, string,
        &type_semaphore, &type_binary_semaphore};
    for (size_t i = 0; i < COUNT_OF(types); i++)
        predeclare(ck, SYMBOL_TYPE, types[i]->name)->type = types[i];
    predeclare_constant(ck, "false", &type_boolean, false);
    predeclare_constant(ck, "true", &type_boolean, true);
    predeclare_constant(ck, "maxint", &type_integer, INT64_MAX);
    for (size_t i = 0; i < COUNT_OF(built_ins); i++)
        predeclare(ck, SYMBOL_BUILT_IN, built_ins[i].name)->index = (int32_t)i;
}
