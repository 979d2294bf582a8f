/* The read and write statements. */
#include "front/generate/generator.h"

enum { CHUNK_BYTES = 1024 };

static void read_text(Generator *g, const Expr *item, int32_t ends) {
    Place string = generate_place(g, item->left);
    bool is_direct = place_takes_block(g, string);
    Place room = is_direct ? string : scratch_take(g, string.type, item->at);
    EMIT_ON(g, room, OP_READ_TEXT, .a = place_resolved(g, room).base, .e = ends,
            .k = string.type->high);
    if (!is_direct)
        generate_copy(g, string, room);
}

static void read_scalar(Generator *g, const Expr *item, int32_t ends) {
    const Expr *target = item->left;
    const Type *read = item->op == OP_READ_NUMBER ? &type_integer
                       : item->op == OP_READ_REAL ? &type_real
                                                  : &type_char;
    bool is_direct = target->kind == EXPR_VARIABLE && symbol_is_register(target->symbol) &&
                     target->type->low <= read->low && target->type->high >= read->high;
    int32_t value = is_direct ? target->symbol->slot : frame_take(g, pool_for(read));
    EMIT(g, item->at, item->op, .a = value, .e = ends);
    Place place = generate_place(g, target);
    generate_range_check(g, item->at, value, read, target->type, NULL);
    place_store(g, place, value);
}

void generate_read(Generator *g, const Stmt *s) {
    int32_t first = READ_FIRST, level = frame_level(g), rooms = scratch_level(g);
    for (const Expr *item = s->list; item; item = item->next, first = 0) {
        (item->op == OP_READ_TEXT ? read_text : read_scalar)(
            g, item, first | (item->next || s->ends_line ? 0 : READ_LAST));
        scratch_release(g, rooms);
        frame_release(g, level);
    }
    if (s->ends_line)
        EMIT(g, s->at, OP_READ_LINE, .e = first | READ_LAST);
}

/* Blocks. These return a register with how many bytes came. */

static int32_t read_bytes(Generator *g, Place buffer, int32_t wanted, int32_t ends) {
    int32_t came = frame_take(g, POOL_INTEGER);
    EMIT_ON(g, buffer, OP_READ_BLOCK, .a = came, .b = buffer.base, .c = wanted, .e = ends);
    return came;
}

static void append_chunk(Generator *g, Place buffer, int32_t total, Place chunk, int32_t came) {
    Sweep bytes = sweep_open(g, buffer.at, ABSENT, came);
    Place byte = array_nth(g, chunk, bytes.counter);
    generate_copy(g, array_nth(g, buffer, total), byte);
    EMIT(g, buffer.at, OP_ADD_K, .a = total, .b = total, .k = 1);
    sweep_close(g, bytes);
}

/* The reads of nothing at either end keep the input from other processes in between. */
static int32_t read_by_chunks(Generator *g, Place buffer, int32_t size) {
    Position at = buffer.at;
    const Type *type = type_new_array(
        g->compiler, type_new_subrange(g->compiler, &type_integer, 1, CHUNK_BYTES), &type_char);
    Place chunk = place_resolved(g, scratch_take(g, type, at));
    int32_t total = read_bytes(g, chunk, emit_constant(g, at, 0), READ_FIRST);
    Sweep chunks = sweep_open(g, at, ABSENT, size);
    int32_t left = EMIT_INTEGER(g, at, OP_SUBTRACT, .b = size, .c = total);
    int32_t came =
        read_bytes(g, chunk, EMIT_INTEGER(g, at, OP_CLAMP, .b = left, .k = CHUNK_BYTES), 0);
    append_chunk(g, buffer, total, chunk, came);
    EMIT_JUMP(g, at, &chunks.done, OP_JUMP_LESS_K, .a = came, .k = CHUNK_BYTES);
    sweep_close(g, chunks);
    read_bytes(g, chunk, emit_constant(g, at, 0), READ_LAST);
    return total;
}

void generate_read_block(Generator *g, const Stmt *s) {
    Place buffer = place_resolved(g, generate_place(g, s->target));
    int32_t size = array_count(g, buffer);
    int32_t came = place_takes_block(g, buffer)
                       ? read_bytes(g, buffer, size, READ_FIRST | READ_LAST)
                       : read_by_chunks(g, buffer, size);
    Place count = generate_place(g, s->limit);
    generate_range_check(g, s->limit->at, came, &type_integer, count.type, NULL);
    place_store(g, count, came);
}

/* Writing */

/* One instruction for the items from `first` up to `end`. */
static void write_items(Generator *g, const Stmt *s, const Expr *first, const Expr *end,
                        bool ends_line) {
    int32_t level = frame_level(g), rooms = scratch_level(g);
    Instruction write = generate_items(g, s->op, first, end, NULL, ends_line);
    write.guarded = s->op == OP_WRITE && g->model->guards_output;
    if (write.e > 0 || s->op == OP_HALT)
        emit(g, s->at, NULL, NULL, write);
    scratch_release(g, rooms);
    frame_release(g, level);
}

void generate_write(Generator *g, const Stmt *s) {
    for (const Expr *item = s->list; item && s->item_by_item; item = item->next)
        write_items(g, s, item, item->next, false);
    write_items(g, s, s->item_by_item ? NULL : s->list, NULL, s->ends_line);
    if (s->dumps_processes)
        EMIT(g, s->at, OP_DUMP_PROCESSES);
}
