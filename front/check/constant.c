/* Constant expressions, and the values that -D gives. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/numeral.h"
#include "bytecode/arithmetic.h"
#include "front/check/checker.h"

/* The first part that is not constant, though all its own parts are. */
static const Expr *culprit_in(const Expr *e) {
    FOR_EACH_OPERAND (operand, e) {
        const Expr *culprit = e->kind == EXPR_CALL ? NULL : culprit_in(operand);
        if (culprit)
            return culprit;
    }
    return expr_is_constant(e) || e->kind == EXPR_ITEM ? NULL : e;
}

static const char *fault_of(const Expr *e) {
    if (e->kind == EXPR_ELEMENT)
        return "subscript out of range";
    if (e->kind == EXPR_JOIN)
        return "string too long";
    if (e->kind == EXPR_CHECK || (e->left->type->kind == TYPE_REAL && !e->right))
        return "out of range";
    bool divides = e->op == OP_DIVIDE || e->op == OP_MODULO;
    return e->op == OP_DIVIDE_REAL || (divides && e->right->value == 0) ? "division by zero"
                                                                        : "integer overflow";
}

bool check_is_constant(Checker *ck, const Expr *e) {
    if (!e->type || expr_is_constant(e))
        return e->type != NULL;
    e = culprit_in(e);
    if (e->kind == EXPR_VARIABLE || e->kind == EXPR_CALL)
        ERROR_AT(ck, e->at, "type conflict: '%s' is %s, not a constant", e->symbol->name,
                 symbol_noun(e->symbol));
    else if (e->kind == EXPR_QUERY)
        ERROR_AT(ck, e->at, "expected a constant, but this is known only when the program runs");
    else
        ERROR_AT(ck, e->at, "%s: this constant cannot be worked out", fault_of(e));
    return false;
}

/* ["+" | "-"] (number | Qualified) */
static bool is_constant_of_1984(const ExprSyntax *e) {
    if (e->kind == SYNTAX_UNARY && e->sign != TOKEN_ODD && !e->bracketed)
        e = e->left;
    return !e->bracketed && e->kind != SYNTAX_UNARY && e->kind != SYNTAX_BINARY;
}

Expr *check_constant(Checker *ck, const ExprSyntax *syntax) {
    if (!is_constant_of_1984(syntax) &&
        report_extension(ck->compiler, syntax->at, "a constant expression"))
        return FAILED(ck, syntax->at);
    bool outer = ck->in.constant;
    ck->in.constant = true;
    Expr *e = check_expression(ck, syntax);
    ck->in.constant = outer;
    return check_is_constant(ck, e) ? e : FAILED(ck, syntax->at);
}

/* -D. Each of these is NULL if the text is not of its form. */

static Expr *defined_text(Checker *ck, const char *text, const Expr *old) {
    size_t length = strlen(text);
    bool is_quoted = length >= 2 && text[0] == '\'' && text[length - 1] == '\'';
    ArenaText bytes = {0};
    for (size_t i = is_quoted; i < length - is_quoted; i++) {
        arena_append(ck->compiler->scratch, &bytes, &text[i], 1);
        i += is_quoted && text[i] == '\'' && text[i + 1] == '\'';
    }
    if (bytes.count == 1)
        return expr_constant(ck->compiler, old->at, &type_char, (unsigned char)bytes.items[0]);
    return MAKE(ck, LITERAL, .at = old->at, .type = &type_text, .value = bytes.count,
                .text = bytes.count ? bytes.items : "");
}

static Expr *defined_real(Checker *ck, const char *text, const Expr *old) {
    double real;
    if (!*text || real_parse(text, strlen(text), &real) != strlen(text) || !isfinite(real))
        return NULL;
    return expr_constant(ck->compiler, old->at, &type_real, bits_of_real(real));
}

/* A Boolean may be 0 or 1, as `write` gives it. */
static Expr *defined_integer(Checker *ck, const char *text, const Expr *old) {
    char *end;
    errno = 0;
    int64_t value = strtoll(text, &end, 10);
    const Type *type = old->type->base;
    if (errno || end == text || *end || value < type->low || value > type->high ||
        type->kind == TYPE_ENUMERATION)
        return NULL;
    return expr_constant(ck->compiler, old->at, type, value);
}

static const Name *name_spelt(Checker *ck, const char *text) {
    return strlen(text) <= MAX_NAME_LENGTH ? names_intern(ck->names, text) : NULL;
}

static Expr *defined_by_name(Checker *ck, const char *text, const Expr *old) {
    const Name *name = name_spelt(ck, text);
    const Expr *named = name && name->binding ? name->binding->symbol->constant : NULL;
    if (!named || !named->type || named->type->kind != old->type->kind ||
        named->type->base != old->type->base)
        return NULL;
    return expr_constant(ck->compiler, old->at, named->type, named->value);
}

static Expr *redefine(Checker *ck, const Definition *definition, Expr *old) {
    Compiler *c = ck->compiler;
    const char *text = definition->value;
    Expr *value = type_is_text(old->type)        ? defined_text(ck, text, old)
                  : old->type->kind == TYPE_REAL ? defined_real(ck, text, old)
                                                 : defined_integer(ck, text, old);
    if (!value)
        value = defined_by_name(ck, text, old);
    if (!value && !c->misdefined)
        c->misdefined = arena_format(c->result_arena,
                                     "-D %s=%s: the constant '%s' is %s, and that value is not",
                                     definition->name, text, definition->name,
                                     NOUN(ck, old->type->base ? old->type->base : old->type));
    return value ? value : old;
}

Expr *check_constant_value(Checker *ck, const Decl *d) {
    const FrontOptions *options = &ck->compiler->options;
    const Definition *last = NULL;
    Expr *value = check_constant(ck, d->value);
    if (ck->block->kind != ROUTINE_MAIN || d->id.at.file != MAIN_FILE)
        return value;
    for (size_t i = 0; i < options->definition_count; i++) {
        if (name_spelt(ck, options->definitions[i].name) == d->id.name) {
            ck->is_definition_used[i] = true;
            last = &options->definitions[i];
        }
    }
    return last && value->type ? redefine(ck, last, value) : value;
}

static const char *list_main_constants(Checker *ck) {
    enum { MOST_LISTED = 12 };
    const char *list = "";
    for (int32_t i = 0, count = 0; i < ck->model->symbols.count && count <= MOST_LISTED; i++) {
        const Symbol *s = ck->model->symbols.items[i];
        if (s->kind == SYMBOL_CONSTANT && s->block->kind == ROUTINE_MAIN &&
            s->at.file == MAIN_FILE && !s->type) {
            list = arena_format(ck->compiler->scratch, "%s%s%s", list, count ? ", " : "; it has ",
                                count == MOST_LISTED ? "..." : s->name);
            count++;
        }
    }
    return list;
}

void check_definitions_used(Checker *ck) {
    Compiler *c = ck->compiler;
    for (size_t i = 0; i < c->options.definition_count && !c->misdefined; i++) {
        const Definition *definition = &c->options.definitions[i];
        if (!ck->is_definition_used[i])
            c->misdefined = arena_format(
                c->result_arena, "-D %s=%s: the main block has no constant '%s'%s",
                definition->name, definition->value, definition->name, list_main_constants(ck));
    }
}
