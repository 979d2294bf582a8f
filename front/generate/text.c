/* Strings, and the items that are written or joined. */
#include "front/generate/generator.h"

enum {
    MOST_LITERAL_BYTES = 1 << 30,
    LONGEST_COPIED_WHOLE = 40, /* in slots; in a longer string only the chars in use are copied */
};

/* Strings in memory */

Place string_length_place(Place string) {
    string.type = &type_integer;
    return string;
}

/* With --race-free, a race can tear a length of more than one byte, which any copy then has too. */
int32_t string_length(Generator *g, Place string) {
    int32_t length = place_value(g, string_length_place(string));
    if (g->compiler->options.race_free && string.type->high > UINT8_MAX)
        EMIT(g, string.at, OP_CLAMP, .a = length, .b = length, .k = string.type->high);
    return length;
}

Place string_chars(Generator *g, Place string) {
    string.slot++;
    return place_resolved(g, string);
}

Span string_span(Generator *g, Place string, bool may_change) {
    string = place_steadied(g, string, may_change);
    int32_t length = string_length(g, string);
    return (Span){string_chars(g, string).base, length};
}

/* Spans */

static Span literal_span(Generator *g, const Expr *e) {
    if (e->value > MOST_LITERAL_BYTES - g->literals.count)
        report_fatal(g->compiler, e->at,
                     "the program is too large: the limit is %d bytes of strings",
                     MOST_LITERAL_BYTES);
    int32_t bytes = EMIT_REFERENCE(g, e->at, OP_LITERAL, .k = g->literals.count);
    arena_append(g->arena, &g->literals, e->text, (size_t)e->value);
    return (Span){bytes, emit_constant(g, e->at, e->value)};
}

static int32_t at_least(Generator *g, Position at, int32_t value, int64_t least) {
    return EMIT_INTEGER(g, at, OP_MAXIMUM, .b = value, .c = emit_constant(g, at, least));
}

static Span cut_span(Generator *g, const Expr *e, bool may_change) {
    may_change |=
        expr_is_exposed(e) && (expr_alters_others(e->right) || expr_alters_others(e->third));
    Span whole = generate_span(g, e->left, may_change);
    int32_t skipped = at_least(g, e->at, generate_value(g, e->right), 1);
    int32_t length = at_least(g, e->at, generate_value(g, e->third), 0);
    EMIT(g, e->at, OP_SUBTRACT_K, .a = skipped, .b = skipped, .k = 1);
    EMIT(g, e->at, OP_MINIMUM, .a = skipped, .b = skipped, .c = whole.length);
    int32_t left = EMIT_INTEGER(g, e->at, OP_SUBTRACT, .b = whole.length, .c = skipped);
    EMIT(g, e->at, OP_MINIMUM, .a = length, .b = length, .c = left);
    return (Span){EMIT_REFERENCE(g, e->at, OP_OFFSET, .b = whole.bytes, .c = skipped, .k = 1),
                  length};
}

/* The extent is made to measure, so the FORMAT needs no limit. */
static Span joined_in_extent(Generator *g, const Expr *join) {
    Instruction items = generate_items(g, OP_MEASURE, join, join->next, NULL, false);
    int32_t length = emit_result(g, join->at, POOL_INTEGER, items), start = emit_list_start(g);
    emit_list_add(g, emit_constant(g, join->at, 1 - SLOT_BYTES));
    emit_list_add(g, length);
    emit(g, join->at, join->symbol, NULL, (Instruction){OP_ALLOCATE, .c = emit_list_end(g, start)});
    Place string =
        place_referred_to(place_of_variable(g, join->symbol, join->at).base, &type_text, join->at);
    EMIT_ON(g, string, OP_FORMAT, .a = string.base, .b = items.b, .c = items.c, .d = ABSENT,
            .e = items.e, .k = INT32_MAX);
    return (Span){string_chars(g, string).base, length};
}

static Span joined_in_scratch(Generator *g, const Expr *join) {
    Place room = scratch_take(g, type_new_string(g->compiler, expr_longest_text(join)), join->at);
    generate_text_into(g, room, join);
    return string_span(g, room, false);
}

Span generate_span(Generator *g, const Expr *e, bool may_change) {
    switch (e->kind) {
    case EXPR_LITERAL:
        return literal_span(g, e);
    case EXPR_CUT:
        return cut_span(g, e, may_change);
    case EXPR_JOIN:
        return e->symbol ? joined_in_extent(g, e) : joined_in_scratch(g, e);
    default:
        return string_span(g, generate_source(g, e), may_change);
    }
}

/* Items */

typedef struct {
    VECTOR(const Expr *) items;
    int32_t last_to_alter;
    ArenaText text;       /* that is no piece yet */
    VECTOR(Piece) pieces; /* apart from the program's, to which an item may add its own */
} Items;

static void gather(Generator *g, Items *all, const Expr *first, const Expr *end) {
    for (const Expr *item = first; item != end; item = item->next) {
        if (item->kind == EXPR_JOIN) {
            gather(g, all, item->arguments, NULL);
            continue;
        }
        if (expr_alters_others(item))
            all->last_to_alter = all->items.count;
        VECTOR_PUSH(g->arena, all->items, item);
    }
}

static void flush_text(Generator *g, Items *all) {
    if (all->text.count > 0)
        VECTOR_PUSH(g->arena, all->pieces, text_piece(g, all->text.items, all->text.count));
    all->text.count = 0;
}

/* Adds its registers to the list in hand. */
static Piece item_piece(Generator *g, const Expr *item, bool may_change) {
    if (item->kind == EXPR_ITEM) {
        Piece piece = item_piece(g, item->left, may_change);
        piece.has_width = true;
        piece.has_decimals = item->third;
        emit_list_add(g, generate_value(g, item->right));
        if (item->third)
            emit_list_add(g, generate_value(g, item->third));
        return piece;
    }
    if (type_is_scalar(item->type)) {
        emit_list_add(g, generate_value(g, item));
        return (Piece){PIECE_VALUE, .type = item->type};
    }
    Span span = generate_span(g, item, may_change);
    emit_list_add(g, span.bytes);
    emit_list_add(g, span.length);
    return (Piece){.kind = PIECE_SPAN};
}

static void add_item(Generator *g, Items *all, int32_t number, const Symbol *target) {
    const Expr *item = all->items.items[number];
    if (item->kind == EXPR_LITERAL) {
        arena_append(g->arena, &all->text, item->text, (size_t)item->value);
        return;
    }
    flush_text(g, all);
    bool may_change = (number <= all->last_to_alter && expr_is_exposed(item)) ||
                      (number > 0 && expr_may_overlap(item, target));
    Piece piece = item_piece(g, item, may_change);
    VECTOR_PUSH(g->arena, all->pieces, piece);
}

Instruction generate_items(Generator *g, Opcode op, const Expr *first, const Expr *end,
                           const Symbol *target, bool ends_line) {
    Items all = {.last_to_alter = ABSENT};
    int32_t start = emit_list_start(g);
    gather(g, &all, first, end);
    for (int32_t i = 0; i < all.items.count; i++)
        add_item(g, &all, i, target);
    arena_append(g->arena, &all.text, "\n", ends_line);
    flush_text(g, &all);
    for (int32_t i = 0; i < all.pieces.count; i++)
        VECTOR_PUSH(g->arena, g->pieces, all.pieces.items[i]);
    return (Instruction){op, .b = g->pieces.count - all.pieces.count, .c = emit_list_end(g, start),
                         .e = all.pieces.count};
}

/* A fault names the variable that is being assigned, even if the string is on its way there. */
static void format_into(Generator *g, Place string, const Expr *value, Place named) {
    Instruction format = generate_items(g, OP_FORMAT, value, value->next, string.variable, false);
    format.a = place_resolved(g, string).base;
    format.d = named.variable && !string.variable ? place_resolved(g, named).base : ABSENT;
    format.k = string.type->high;
    emit(g, named.at, named.variable, named.type, format);
}

void generate_text_into(Generator *g, Place string, const Expr *value) {
    bool takes_block = place_takes_block(g, string);
    if (type_same(value->type, string.type) &&
        (!takes_block || string.type->slots <= LONGEST_COPIED_WHOLE)) {
        generate_copy(g, string, generate_source(g, value));
    } else if (takes_block) {
        format_into(g, string, value, string);
    } else {
        Place room = scratch_take(g, string.type, string.at);
        format_into(g, room, value, string);
        generate_copy(g, string, room);
    }
}
