#include "runtime/io/scan.h"

#include <limits.h>
#include <math.h>
#include <string.h>

#include "base/numeral.h"
#include "runtime/io/text.h"

enum {
    LONGEST_NUMERAL = 64 << 10,
    LOOK_AHEAD = sizeof "-infinity",
};

/* A program that has only the 1984 language's reads takes a lone CR as a byte like any other. */
Scanner scanner_for(const Program *bytecode) {
    const bool *uses = bytecode->uses;
    return (Scanner){
        .bytes = "",
        .skip = SKIP_BYTE_ORDER_MARK,
        .cr_ends_lines = uses[OP_READ_REAL] || uses[OP_READ_CHAR] || uses[OP_READ_TEXT] ||
                         uses[OP_READ_BLOCK] || uses[OP_AT_EOF] || uses[OP_AT_EOLN] ||
                         uses[OP_SEEK_EOF],
        .reads_blocks = uses[OP_READ_BLOCK],
    };
}

static size_t unread(const Scanner *scanner) {
    return scanner->end - scanner->start;
}

static const char *next(const Scanner *scanner) {
    return scanner->bytes + scanner->start;
}

static Outcome run_dry(const Scanner *scanner) {
    return scanner->ended ? FAULT_NO_DATA : OUTCOME_BLOCKED;
}

static bool is_line_end(char byte) {
    return byte == '\n' || byte == '\r';
}

static bool is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

static bool is_letter(char byte) {
    return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z');
}

/* Returns false if it cannot tell yet. */
static bool skip_if_next(Scanner *scanner, const char *bytes) {
    size_t whole = strlen(bytes), seen = unread(scanner) < whole ? unread(scanner) : whole;
    if (memcmp(next(scanner), bytes, seen) == 0) {
        if (seen < whole && !scanner->ended)
            return false;
        scanner->start += seen == whole ? whole : 0;
    }
    scanner->skip = SKIP_NOTHING;
    return true;
}

/* A block is raw bytes, so it includes a byte-order mark, and an eof must leave that for it. */
static bool settle_skip(Scanner *scanner, Opcode op) {
    if (scanner->skip == SKIP_LINE_FEED)
        return skip_if_next(scanner, "\n");
    return op == OP_READ_BLOCK || (op == OP_AT_EOF && scanner->reads_blocks) ||
           skip_if_next(scanner, "\xEF\xBB\xBF");
}

/* Returns whether anything follows it. */
static bool skip_white_space(Scanner *scanner) {
    size_t at = scanner->start;
    while (at < scanner->end && is_white_space(scanner->bytes[at]))
        at++;
    scanner->start = at;
    return at < scanner->end;
}

/* It does not wait to see what follows a CR, since the writer may be waiting for an answer. */
static void take_line_end(Scanner *scanner) {
    if (scanner->bytes[scanner->start++] == '\n')
        return;
    if (unread(scanner))
        scanner->start += *next(scanner) == '\n';
    else if (!scanner->ended)
        scanner->skip = SKIP_LINE_FEED;
}

/* A chunk's bytes are compared all at once. */
typedef char Chunk __attribute__((vector_size(16)));

/* Where the first is in a chunk, or else the chunk's size. */
static inline size_t line_end_in_chunk(const char *bytes) {
    Chunk chunk;
    uint64_t halves[2];
    memcpy(&chunk, bytes, sizeof chunk);
    chunk = (Chunk)((chunk == '\n') | (chunk == '\r'));
    memcpy(halves, &chunk, sizeof halves);
    if (!(halves[0] | halves[1]))
        return sizeof chunk;
    size_t half = !halves[0];
    return half * sizeof *halves + (size_t)__builtin_ctzll(halves[half]) / CHAR_BIT;
}

/* Where the first is between two places, or else the second place. */
static inline size_t find_line_end(const Scanner *scanner, size_t from, size_t to) {
    for (; from < to && scanner->end - from >= sizeof(Chunk); from += sizeof(Chunk)) {
        size_t found = line_end_in_chunk(scanner->bytes + from);
        if (found < sizeof(Chunk))
            return from + found < to ? from + found : to;
    }
    while (from < to && !is_line_end(scanner->bytes[from]))
        from++;
    return from < to ? from : to;
}

static Outcome scan_integer(Scanner *scanner, int64_t *result) {
    if (!skip_white_space(scanner))
        return run_dry(scanner);
    const char *text = next(scanner);
    size_t left = unread(scanner), first = *text == '-' || *text == '+', at = first;
    int sign = *text == '-' ? -1 : 1;
    int64_t number = 0;
    for (; at < left && is_digit(text[at]); at++)
        if (__builtin_mul_overflow(number, 10, &number) ||
            __builtin_add_overflow(number, sign * (text[at] - '0'), &number))
            return FAULT_INVALID_DATA;
    if (at == left && at < LONGEST_NUMERAL && !scanner->ended)
        return OUTCOME_BLOCKED;
    if (at == first || at >= LONGEST_NUMERAL)
        return FAULT_INVALID_DATA;
    scanner->start += at;
    *result = number;
    return OUTCOME_DONE;
}

static bool is_word(const char *text, size_t length, const char *lower_case) {
    size_t same = 0;
    while (same < length && (text[same] | ('a' - 'A')) == lower_case[same])
        same++;
    return same == length && !lower_case[same];
}

/* As real_parse, for the reals that have no digits. */
static size_t parse_word(const char *text, size_t length, double *value) {
    size_t first = *text == '-' || *text == '+', end = first;
    while (end < length && is_letter(text[end]))
        end++;
    if (is_word(text + first, end - first, "nan"))
        *value = NAN;
    else if (is_word(text + first, end - first, "inf") ||
             is_word(text + first, end - first, "infinity"))
        *value = *text == '-' ? -INFINITY : INFINITY;
    else
        return 0;
    return end;
}

/* Whether bytes yet to come could add to a real that has been taken up to `at`. */
static bool may_go_on(const Scanner *scanner, size_t at) {
    if (scanner->ended || scanner->end - at >= LOOK_AHEAD)
        return false;
    for (; at < scanner->end; at++) {
        char byte = scanner->bytes[at];
        if (!is_letter(byte) && byte != '.' && byte != '-' && byte != '+')
            return false;
    }
    return true;
}

static Outcome scan_real(Scanner *scanner, double *result) {
    if (!skip_white_space(scanner))
        return run_dry(scanner);
    double value = 0;
    size_t length = real_parse(next(scanner), unread(scanner), &value);
    if (length == 0)
        length = parse_word(next(scanner), unread(scanner), &value);
    if (length < LONGEST_NUMERAL && may_go_on(scanner, scanner->start + length))
        return OUTCOME_BLOCKED;
    if (length == 0 || length >= LONGEST_NUMERAL)
        return FAULT_INVALID_DATA;
    scanner->start += length;
    *result = value;
    return OUTCOME_DONE;
}

static inline Outcome scan_byte(Scanner *scanner, int64_t *result, char for_line_end) {
    if (!unread(scanner))
        return run_dry(scanner);
    const char *text = next(scanner);
    bool ends_line = is_line_end(*text);
    if (*text == '\r' && !scanner->cr_ends_lines) {
        if (unread(scanner) == 1 && !scanner->ended)
            return OUTCOME_BLOCKED;
        ends_line = unread(scanner) > 1 && text[1] == '\n';
    }
    if (ends_line)
        take_line_end(scanner);
    else
        scanner->start++;
    *result = (unsigned char)(ends_line ? for_line_end : *text);
    return OUTCOME_DONE;
}

/* At the end of the input: whether it is in a last line that has no line end. The empty rest of
 * that can be read, as it could if there were one. */
static bool is_in_last_line(const Scanner *scanner) {
    return scanner->start > 0 && !is_line_end(next(scanner)[-1]) && !scanner->closed_last_line;
}

static inline void take_text(Scanner *scanner, Slot *string, size_t room, size_t length) {
    memcpy(string_bytes(string), next(scanner), length);
    scanner->start += length;
    string_set_length(string, room, length);
}

static Outcome scan_text(Scanner *scanner, Slot *string, size_t room) {
    size_t start = scanner->start, limit = room < unread(scanner) ? start + room : scanner->end;
    size_t from = scanner->searched > start ? scanner->searched : start;
    size_t end = find_line_end(scanner, from, limit), length = end - start;
    if (unlikely(end == scanner->end) && length < room) {
        if (!scanner->ended) {
            scanner->searched = end;
            return OUTCOME_BLOCKED;
        }
        if (length == 0 && !is_in_last_line(scanner))
            return FAULT_NO_DATA;
    }
    take_text(scanner, string, room, length);
    return OUTCOME_DONE;
}

bool scan_whole_line(Scanner *scanner, Slot *string, size_t room) {
    size_t limit = room + 1 < unread(scanner) ? scanner->start + room + 1 : scanner->end - 1;
    size_t end = find_line_end(scanner, scanner->start, limit);
    if (end == limit)
        return false;
    take_text(scanner, string, room, end - scanner->start);
    take_line_end(scanner);
    return true;
}

static Outcome scan_block(Scanner *scanner, unsigned char *block, size_t size, int64_t *count) {
    if (unread(scanner) < size && !scanner->ended)
        return OUTCOME_BLOCKED;
    size_t length = unread(scanner) < size ? unread(scanner) : size;
    if (length) {
        memcpy(block, next(scanner), length);
        scanner->start += length;
        scanner->skip = SKIP_NOTHING;
    }
    *count = (int64_t)length;
    return OUTCOME_DONE;
}

static Outcome scan_to_line_feed(Scanner *scanner) {
    const char *text = next(scanner), *lf = memchr(text, '\n', unread(scanner));
    size_t length = lf ? (size_t)(lf + 1 - text) : unread(scanner);
    for (size_t i = 0; i + 1 < length; i++)
        scanner->passed_lone_cr |= text[i] == '\r' && text[i + 1] != '\n';
    scanner->start += length;
    return lf || scanner->ended ? OUTCOME_DONE : OUTCOME_BLOCKED;
}

static Outcome scan_line(Scanner *scanner) {
    if (!scanner->cr_ends_lines)
        return scan_to_line_feed(scanner);
    if (!unread(scanner) || !is_line_end(*next(scanner)))
        scanner->start = find_line_end(scanner, scanner->start, scanner->end);
    if (unread(scanner))
        take_line_end(scanner);
    else if (scanner->ended)
        scanner->closed_last_line = true;
    else
        return OUTCOME_BLOCKED;
    return OUTCOME_DONE;
}

static inline Outcome look(const Scanner *scanner, int64_t *result, bool or_line_end) {
    if (!unread(scanner) && !scanner->ended)
        return OUTCOME_BLOCKED;
    *result = !unread(scanner) || (or_line_end && is_line_end(*next(scanner)));
    return OUTCOME_DONE;
}

Outcome scan(Scanner *scanner, const Instruction *read, Slot *frame) {
    if (unlikely(scanner->skip != SKIP_NOTHING) && !settle_skip(scanner, read->op))
        return OUTCOME_BLOCKED;
    switch (read->op) {
    case OP_READ_NUMBER:
        return scan_integer(scanner, &frame[read->a].value);
    case OP_READ_REAL:
        return scan_real(scanner, &frame[read->a].real);
    case OP_READ_BYTE:
        return scan_byte(scanner, &frame[read->a].value, ' ');
    case OP_READ_CHAR:
        return scan_byte(scanner, &frame[read->a].value, '\n');
    case OP_READ_TEXT:
        return scan_text(scanner, frame[read->a].reference, (size_t)read->k);
    case OP_READ_BLOCK:
        return scan_block(scanner, frame[read->b].bytes, (size_t)frame[read->c].value,
                          &frame[read->a].value);
    case OP_READ_LINE:
        return scan_line(scanner);
    case OP_AT_EOLN:
        return look(scanner, &frame[read->a].value, true);
    case OP_SEEK_EOF:
        skip_white_space(scanner);
        /* fall through */
    default:
        return look(scanner, &frame[read->a].value, false);
    }
}
