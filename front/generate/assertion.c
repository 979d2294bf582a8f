/* An assertion, and what its failure shows: each variable, element, call and query in it.
 *
 * That costs no instruction. Each such value is worked out into a register that nothing reuses
 * before the ASSERT, so the report has it as it was, whatever other processes have done since. */
#include <inttypes.h>

#include "front/generate/generator.h"

enum { MOST_KEPT = 32 };

#define VALUE_MARK "#"
#define ADD(g, text, ...) arena_append_format((g)->arena, text, __VA_ARGS__)

static int32_t keep(Generator *g, const Expr *e) {
    if (e->kind == EXPR_VARIABLE && symbol_is_register(e->reference->symbol))
        return e->reference->symbol->slot;
    if (generate_kept_in(g, e) == ABSENT)
        VECTOR_PUSH(g->arena, g->kept, (Kept){e, frame_take(g, POOL_KEPT)});
    return generate_kept_in(g, e);
}

static void add_value(Generator *g, ArenaText *text, const Expr *e) {
    if (e->kind == EXPR_NUMBER) {
        ADD(g, text, "%" PRId64, e->value);
    } else {
        ADD(g, text, VALUE_MARK);
        emit_list_add(g, keep(g, e));
    }
}

/* M.A[#] */
static void add_name(Generator *g, ArenaText *text, const Reference *r) {
    if (r->member)
        ADD(g, text, "%s.", r->id.text);
    ADD(g, text, "%s", r->symbol->id.text);
    if (r->index) {
        ADD(g, text, "[");
        add_value(g, text, r->index);
        ADD(g, text, "]");
    }
}

/* What is passed by reference has not been read, and so is only named. */
static void add_arguments(Generator *g, ArenaText *text, const Reference *r) {
    Symbol *const *parameter = r->symbol->parameters.items;
    for (const Expr *e = r->arguments; e; e = e->next) {
        ADD(g, text, "%s", e == r->arguments ? "(" : ", ");
        if (symbol_is_reference(*parameter++))
            add_name(g, text, e->reference);
        else
            add_value(g, text, e);
    }
    ADD(g, text, "%s", r->arguments ? ")" : "");
}

static void add_query(Generator *g, ArenaText *text, const Expr *e) {
    static const char *const names[OP_COUNT] = {
        [OP_RANDOM] = "random", [OP_ACTIVE] = "activeinsystem", [OP_READY] = "readyinsystem",
        [OP_CLOCK] = "clock",   [OP_WORKERS] = "workers",       [OP_ME] = "me"};
    ADD(g, text, "%s", names[e->op]);
    if (e->op == OP_RANDOM && e->value != RANDOM_RANGE)
        ADD(g, text, " mod %" PRId64, e->value);
}

static void add_piece(Generator *g, const char *text, int32_t length) {
    VECTOR_PUSH(g->arena, g->pieces, (Piece){.kind = PIECE_TERM});
    for (int32_t i = 0; i < length; i++) {
        const char *copy = arena_string(g->compiler->program_arena, text + i, 1);
        VECTOR_PUSH(g->arena, g->pieces,
                    (Piece){text[i] == *VALUE_MARK ? PIECE_VALUE : PIECE_TEXT, 1, copy,
                            .type = &type_integer});
    }
}

static void show(Generator *g, const Expr *e) {
    ArenaText text = {0};
    if (e->kind == EXPR_QUERY) {
        add_query(g, &text, e);
    } else {
        add_name(g, &text, e->reference);
        add_arguments(g, &text, e->reference);
    }
    if (e->kind == EXPR_QUEUE || e->kind == EXPR_QLENGTH)
        ADD(g, &text, ".%s", e->reference->operation->name->key);
    ADD(g, &text, " = ");
    add_value(g, &text, e);
    add_piece(g, text.items, text.count);
}

/* At most so many values go with it. */
static int32_t count_values(const Expr *e) {
    if (e->kind == EXPR_QUERY)
        return 1;
    int32_t count = 1 + (e->reference->index != NULL);
    return count + e->reference->symbol->parameters.count;
}

static bool show_parts(Generator *g, const Expr *e, int32_t list);

static bool show_operands(Generator *g, const Reference *r, int32_t list) {
    Symbol *const *parameter = r->symbol->parameters.items;
    for (const Expr *e = r->arguments; e; e = e->next)
        if (!show_parts(g, symbol_is_reference(*parameter++) ? e->reference->index : e, list))
            return false;
    return show_parts(g, r->index, list);
}

/* In the order of the text. Returns false once the list that started at `list` is full. */
static bool show_parts(Generator *g, const Expr *e, int32_t list) {
    if (!e || e->kind == EXPR_NUMBER)
        return true;
    if (e->kind == EXPR_UNARY)
        return show_parts(g, e->left, list);
    if (e->kind == EXPR_BINARY)
        return show_parts(g, e->left, list) && show_parts(g, e->right, list);
    if (emit_list_start(g) - list + count_values(e) > MOST_KEPT)
        return false;
    show(g, e);
    return e->kind == EXPR_QUERY || show_operands(g, e->reference, list);
}

void generate_assertion(Generator *g, const Stmt *s) {
    int32_t start = emit_list_start(g), first_piece = g->pieces.count;
    if (!show_parts(g, s->value, start))
        add_piece(g, "...", 3);
    int32_t values = emit_list_end(g, start), truth = generate_value(g, s->value);
    EMIT(g, s->at, OP_ASSERT, .a = truth, .b = first_piece, .c = values,
         .e = g->pieces.count - first_piece);
    g->kept.count = 0;
}
