/* Copying and comparing blocks, and making strings. */
#include "runtime/native/translate/line.h"

enum { MOST_WORDS_UNROLLED = 8, LONGEST_FILLED = 32 };

/* 0 unless its size is a few whole words. Word by word, the C compiler can keep the fields of a
 * record in registers, and no wide load waits for narrow stores. */
static int words_of(const Instruction *is) {
    bool few =
        is->d == ABSENT && is->k % SLOT_BYTES == 0 && is->k / SLOT_BYTES <= MOST_WORDS_UNROLLED;
    return few ? (int)(is->k / SLOT_BYTES) : 0;
}

void translate_copy(Line line) {
    const Instruction *is = line.is;
    if (!words_of(is)) {
        emit_line(line,
                  is->d == ABSENT ? "__builtin_memmove($a, $b, $k);" : "move_bytes($a, $b, $d);");
        return;
    }
    /* A string has often just been made, so its loads must not be merged into wider ones. */
    bool is_string = line.emitter->bytecode->sites[line.index].type->kind == TYPE_STRING;
    const char *load =
        is_string ? "Word w%d = ONCE(*(Word *)(%r + %d)); " : "Word w%d = AT(Word, %r + %d); ";
    emit_c(line.emitter, "{ ");
    for (int i = 0; i < words_of(is); i++)
        emit_c(line.emitter, load, i, is->b, i * SLOT_BYTES);
    for (int i = 0; i < words_of(is); i++)
        emit_c(line.emitter, "AT(Word, %r + %d) = w%d; ", is->a, i * SLOT_BYTES, i);
    emit_c(line.emitter, "}");
}

void translate_same(Line line) {
    const Instruction *is = line.is;
    if (!words_of(is)) {
        emit_line(line, is->d == ABSENT ? "$a = same_bytes($b, $c, $k);"
                                        : "$a = same_bytes($b, $c, $d);");
        return;
    }
    emit_line(line, "$a = !(0");
    for (int i = 0; i < words_of(is); i++)
        emit_c(line.emitter, " | DIFFERENCE(Word, %r, %r, %d)", is->b, is->c, i * SLOT_BYTES);
    emit_c(line.emitter, ");");
}

/* No variable can hold an order, so what tests it at once is its only use. */
void translate_compare(Line line) {
    const Instruction *next = line.is + 1;
    bool only_equality = (next->op == OP_JUMP_EQUAL_K || next->op == OP_JUMP_UNEQUAL_K) &&
                         next->a == line.is->a && next->k == 0;
    emit_line(line, only_equality ? "$a = DIFFER($0, $1, $2, $3);" : "$a = ORDER($0, $1, $2, $3);");
}

typedef void PrintPiece(const Emitter *emitter, const Piece *piece, const int32_t *registers);

static void for_each_piece(Line line, PrintPiece *print) {
    const Program *bytecode = line.emitter->bytecode;
    const int32_t *registers = list_members(bytecode, line.is->c);
    for (int32_t i = 0; i < line.is->e; i++) {
        const Piece *piece = &bytecode->pieces[line.is->b + i];
        print(line.emitter, piece, registers);
        registers += piece->kind == PIECE_SPAN ? 2 : piece->kind == PIECE_VALUE;
    }
}

static void add_length(const Emitter *emitter, const Piece *piece, const int32_t *registers) {
    if (piece->kind == PIECE_SPAN)
        emit_c(emitter, " + %r", registers[1]);
    else
        emit_c(emitter, " + %d", piece->kind == PIECE_TEXT ? piece->length : 1);
}

static void append(const Emitter *emitter, const Piece *piece, const int32_t *registers) {
    if (piece->kind == PIECE_SPAN) {
        emit_c(emitter, "APPEND(%r, %r); ", registers[0], registers[1]);
    } else if (piece->kind == PIECE_VALUE) {
        emit_c(emitter, "*end++ = %r; ", registers[0]);
    } else {
        emit_c(emitter, "__builtin_memcpy(end, ");
        emit_string(emitter->out, piece->text, (size_t)piece->length);
        emit_c(emitter, ", %d); end += %d; ", piece->length, piece->length);
    }
}

/* Writes all of a short string from one span, in whole words: a copy of it, which often follows,
 * would have to wait for narrower stores. */
static void fill_string(Line line) {
    for (int at = 0; at < line.is->k; at += SLOT_BYTES) {
        const int32_t *span = list_members(line.emitter->bytecode, line.is->c);
        emit_c(line.emitter, "((Word *)%r)[%d] = word_of(%r + %d, t - %d); ", line.is->a,
               1 + at / SLOT_BYTES, span[0], at, at);
    }
    emit_line(line, "*(Word *)$a = t;");
}

/* Its pieces are bare text, spans and chars, or it would be served. */
void translate_format(Line line) {
    emit_c(line.emitter, "t = (Word)0");
    for_each_piece(line, add_length);
    emit_line(line, "; if (RARELY(t > $k)) ");
    then_fault(line);
    if (line.is->e == 1 && line.is->k <= LONGEST_FILLED &&
        line.emitter->bytecode->pieces[line.is->b].kind == PIECE_SPAN) {
        fill_string(line);
        return;
    }
    emit_line(line, "{ Byte *end = $a + sizeof(Word); ");
    for_each_piece(line, append);
    emit_line(line, "set_length($a, $k, t); }");
}
