/* Input and output. */
#include "front/check/checker.h"

/* Writing */

static const Type type_width = {TYPE_INTEGER,     .slots = 1,          .parts = 1,
                                .low = INT64_MIN, .high = WIDEST_ITEM, .base = &type_integer};
static const Type type_decimals = {TYPE_INTEGER, .slots = 1, .parts = 1, .high = WIDEST_ITEM,
                                   .base = &type_integer};

static Expr *check_printable(Checker *ck, const ExprSyntax *syntax) {
    if (syntax->kind == SYNTAX_STRING && !syntax->bracketed)
        return MAKE(ck, LITERAL, .at = syntax->at, .type = &type_text, .value = syntax->value,
                    .text = syntax->text);
    Expr *e = check_expression(ck, syntax);
    if (!e->type || type_is_scalar(e->type) || e->type->kind == TYPE_STRING)
        return e;
    HINT(ck,
         ERROR_AT(ck, e->at, "type conflict: an item must be a scalar or a string, and this is %s",
                  NOUN(ck, e->type)),
         "write %s", type_is_array(e->type) ? "each element, with its subscript" : "each field");
    return FAILED(ck, e->at);
}

static Expr *check_byte(Checker *ck, const ExprSyntax *syntax) {
    Expr *e = check_expression(ck, syntax);
    if (e->type && e->type->kind == TYPE_CHAR)
        return e;
    return MAKE(ck, RETYPE, .at = e->at, .type = &type_char,
                .left = check_conversion(ck, e, &type_integer, "an item with '$'"));
}

static Expr *check_padded(Checker *ck, const ExprSyntax *item) {
    Compiler *c = ck->compiler;
    Expr *value = check_printable(ck, item->left), *decimals = NULL;
    Expr *width = expr_within(c, check_integer(ck, item->right, "a width"), &type_width,
                              ", the most that a width can be");
    if (item->third) {
        value = check_conversion(ck, value, &type_real, "an item with decimals");
        decimals = expr_within(c, check_integer(ck, item->third, "the number of decimals"),
                               &type_decimals, ", as the number of decimals must be");
    } else if (value->kind == EXPR_JOIN) {
        value = check_text(ck, value, "an item");
    }
    return MAKE(ck, ITEM, .at = item->at, .type = &type_text, .left = value, .right = width,
                .third = decimals);
}

Expr *check_items(Checker *ck, const ExprSyntax *items) {
    Expr *list = NULL, **tail = &list;
    for (const ExprSyntax *item = items; item; item = item->next)
        LIST_APPEND(tail, item->kind != SYNTAX_ITEM ? check_printable(ck, item)
                          : item->right             ? check_padded(ck, item)
                                                    : check_byte(ck, item->left));
    return list;
}

Stmt *check_write(Checker *ck, const StmtSyntax *syntax) {
    const Compiler *c = ck->compiler;
    bool goes_on = syntax->op != OP_HALT;
    return STMT(ck, WRITE, .op = syntax->op, .at = syntax->at, .ends_line = syntax->ends_line,
                .item_by_item = goes_on && !directive_is_on(c, DIRECTIVE_WHOLE_WRITES, syntax->at),
                .dumps_processes =
                    goes_on && directive_is_on(c, DIRECTIVE_DUMP_PROCESSES, syntax->at),
                .list = check_items(ck, syntax->items));
}

/* Reading */

static Opcode reader_of(const Type *type, bool as_byte) {
    if (type->kind == TYPE_INTEGER || type->kind == TYPE_CHAR)
        return as_byte ? OP_READ_BYTE : type->kind == TYPE_CHAR ? OP_READ_CHAR : OP_READ_NUMBER;
    if (as_byte)
        return OP_COUNT;
    return type->kind == TYPE_REAL     ? OP_READ_REAL
           : type->kind == TYPE_STRING ? OP_READ_TEXT
                                       : OP_COUNT;
}

static Expr *check_read_item(Checker *ck, const ExprSyntax *item) {
    bool as_byte = item->kind == SYNTAX_ITEM && !item->right;
    Expr *target = check_target(ck, as_byte ? item->left : item, TARGET_READ);
    Opcode op = target->type ? reader_of(target->type, as_byte) : OP_COUNT;
    if (op == OP_COUNT)
        return check_reject(ck, target, "what is read",
                            as_byte ? "an integer or a char"
                                    : "an integer, a real, a char or a string");
    return MAKE(ck, UNARY, .op = op, .at = target->at, .type = target->type, .left = target);
}

Stmt *check_read(Checker *ck, const StmtSyntax *syntax) {
    Stmt *s = STMT(ck, READ, .at = syntax->at, .ends_line = syntax->ends_line);
    Expr **tail = &s->list;
    for (const ExprSyntax *item = syntax->items; item; item = item->next)
        LIST_APPEND(tail, check_read_item(ck, item));
    return s;
}

Stmt *check_read_block(Checker *ck, const ExprSyntax *arguments, Position at) {
    Expr *buffer = check_target(ck, arguments, TARGET_LEND),
         *count = check_target(ck, arguments->next, TARGET_READ);
    if (buffer->type &&
        (!type_is_array(buffer->type) || !type_same(buffer->type->element, &type_char)))
        check_reject(ck, buffer, "the buffer of 'readblock'", "an array of char");
    if (count->type && count->type->kind != TYPE_INTEGER)
        check_reject(ck, count, "the count of 'readblock'", "an integer");
    return STMT(ck, READ_BLOCK, .at = at, .target = buffer, .limit = count);
}
