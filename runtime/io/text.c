#include "runtime/io/text.h"

#include "runtime/io/spelling.h"

typedef struct {
    const char *bytes;
    size_t length;
} Span;

typedef struct {
    size_t length;
    int64_t cost;
} Measure;

static Measure measure(const Program *bytecode, const Instruction *instruction, const Slot *frame) {
    Measure total = {0};
    char digits[LONGEST_FIXED];
    for (Speller speller = speller_of(bytecode, instruction, frame); speller.left;) {
        Spelling spelling = speller_next(&speller, digits);
        total.length += spelling_length(&spelling);
        total.cost += spelling.cost;
    }
    return total;
}

int64_t text_length(const Program *bytecode, const Instruction *format, const Slot *frame) {
    return (int64_t)measure(bytecode, format, frame).length;
}

int64_t text_measure(const Program *bytecode, const Instruction *instruction, Slot *frame) {
    Measure total = measure(bytecode, instruction, frame);
    frame[instruction->a].value = (int64_t)total.length;
    return total.cost;
}

/* The bytes go first, since they may lie where the spaces will. In `S := S + C` they are in place
 * already. Returns how many it wrote. */
static size_t put(char *out, const Spelling *spelling) {
    char *bytes = out + spelling->spaces;
    size_t moved = bytes == spelling->bytes ? 0 : spelling->length;
    if (moved == 1)
        *bytes = *spelling->bytes;
    else if (moved)
        memmove(bytes, spelling->bytes, moved);
    if (spelling->spaces)
        memset(out, ' ', spelling->spaces);
    if (spelling->zeros)
        memset(bytes + spelling->length, '0', spelling->zeros);
    return spelling->spaces + moved + spelling->zeros;
}

int64_t text_format(const Program *bytecode, const Instruction *instruction, Slot *frame) {
    Slot *string = frame[instruction->a].reference;
    size_t room = (size_t)instruction->k, length = 0, written = 0;
    Measure total = measure(bytecode, instruction, frame);
    if (total.length > room)
        return TEXT_TOO_LONG;
    char digits[LONGEST_FIXED];
    for (Speller speller = speller_of(bytecode, instruction, frame); speller.left;) {
        Spelling spelling = speller_next(&speller, digits);
        written += put(string_bytes(string) + length, &spelling);
        length += spelling_length(&spelling);
    }
    written += string_set_length(string, room, length);
    return 2 * total.cost + (int64_t)(written / BYTES_PER_COST);
}

static Span span_at(const int32_t *registers, const Slot *frame) {
    return (Span){(const char *)frame[registers[0]].bytes, (size_t)frame[registers[1]].value};
}

int64_t text_compare(const Program *bytecode, const Instruction *instruction, Slot *frame) {
    const int32_t *registers = list_members(bytecode, instruction->c);
    Span left = span_at(registers, frame), right = span_at(registers + 2, frame);
    size_t common = left.length < right.length ? left.length : right.length;
    int64_t order = common ? memcmp(left.bytes, right.bytes, common) : 0;
    if (order == 0)
        order = (int64_t)left.length - (int64_t)right.length;
    frame[instruction->a].value = (order > 0) - (order < 0);
    return (int64_t)(common / BYTES_PER_COST);
}

/* As in Turbo Pascal, an empty part is found nowhere. */
int64_t text_find(const Program *bytecode, const Instruction *instruction, Slot *frame) {
    const int32_t *registers = list_members(bytecode, instruction->c);
    Span part = span_at(registers, frame), whole = span_at(registers + 2, frame);
    const char *found = part.length && part.length <= whole.length
                            ? memmem(whole.bytes, whole.length, part.bytes, part.length)
                            : NULL;
    frame[instruction->a].value = found ? found - whole.bytes + 1 : 0;
    return (int64_t)((found ? (size_t)(found - whole.bytes) + part.length : whole.length) /
                     BYTES_PER_COST);
}
