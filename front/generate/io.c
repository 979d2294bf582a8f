/* The read and write statements. */
#include "front/generate/generator.h"

static void read_item(Generator *g, const Expr *item, int32_t ends) {
    const Symbol *variable = item->reference->symbol;
    int32_t level = frame_level(g);
    int32_t value = symbol_is_register(variable) ? variable->slot : frame_take(g, POOL_INTEGER);
    EMIT(g, item->at, item->as_byte ? OP_READ_BYTE : OP_READ_NUMBER, .a = value, .e = ends);
    if (!symbol_is_register(variable))
        generate_store(g, generate_place(g, item->reference), value);
    frame_release(g, level);
}

void generate_read(Generator *g, const Stmt *s) {
    int32_t first = READ_FIRST;
    for (const Expr *item = s->items; item; item = item->next, first = 0)
        read_item(g, item, first | (item->next || s->ends_line ? 0 : READ_LAST));
    if (s->ends_line)
        EMIT(g, s->at, OP_READ_LINE, .e = first | READ_LAST);
}

static void flush_text(Generator *g, ArenaText *text) {
    if (text->count == 0)
        return;
    const char *copy = arena_string(g->compiler->program_arena, text->items, (size_t)text->count);
    VECTOR_PUSH(g->arena, g->pieces, (Piece){PIECE_TEXT, text->count, .text = copy});
    text->count = 0;
}

/* One instruction for the items from `first` up to `end`. */
static void write_items(Generator *g, const Stmt *s, const Expr *first, const Expr *end,
                        bool ends_line) {
    int32_t level = frame_level(g), start = emit_list_start(g), first_piece = g->pieces.count;
    ArenaText text = {0};
    for (const Expr *item = first; item != end; item = item->next) {
        if (item->kind == EXPR_STRING) {
            arena_append(g->arena, &text, item->text, (size_t)item->value);
            continue;
        }
        flush_text(g, &text);
        emit_list_add(g, generate_value(g, item));
        VECTOR_PUSH(g->arena, g->pieces,
                    (Piece){PIECE_VALUE, .type = item->as_byte ? &type_char : &type_integer});
    }
    arena_append(g->arena, &text, "\n", ends_line);
    flush_text(g, &text);
    int32_t list = emit_list_end(g, start), count = g->pieces.count - first_piece;
    if (count > 0 || s->op == OP_HALT)
        EMIT(g, s->at, s->op, .b = first_piece, .c = list, .e = count);
    frame_release(g, level);
}

void generate_write(Generator *g, const Stmt *s) {
    if (s->op == OP_HALT || directive_is_on(g->compiler, DIRECTIVE_WHOLE_WRITES, s->at)) {
        write_items(g, s, s->items, NULL, s->ends_line);
    } else {
        for (const Expr *item = s->items; item; item = item->next)
            write_items(g, s, item, item->next, false);
        write_items(g, s, NULL, NULL, s->ends_line);
    }
    if (s->op != OP_HALT && directive_is_on(g->compiler, DIRECTIVE_DUMP_PROCESSES, s->at))
        EMIT(g, s->at, OP_DUMP_PROCESSES);
}
