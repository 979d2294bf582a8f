#include "runtime/report/value.h"

#include <inttypes.h>

#include "base/escape.h"
#include "base/numeral.h"
#include "bytecode/arithmetic.h"
#include "sync/channel.h"

enum { BYTES_PER_DETAIL = 5, LONGEST_CHARACTER = 4 };

static void describe_char(FILE *out, int64_t code) {
    if (code == '\'')
        fputs("''''", out);
    else if (code >= ' ' && code <= '~')
        fprintf(out, "'%c'", (int)code);
    else
        fprintf(out, "chr(%" PRId64 ")", code);
}

static void describe_real(FILE *out, double real) {
    char text[LONGEST_REAL];
    fwrite(text, 1, real_spell(real, text), out);
}

void describe_scalar(FILE *out, const Type *type, int64_t bits) {
    if (type->kind == TYPE_REAL)
        describe_real(out, real_of_bits(bits));
    else if (type->kind == TYPE_CHAR)
        describe_char(out, bits);
    else if (type->kind == TYPE_BOOLEAN && (bits == 0 || bits == 1))
        fputs(bits ? "true" : "false", out);
    else if (type->kind == TYPE_ENUMERATION && bits >= 0 && bits <= type->base->high)
        fputs(type->base->names[bits], out);
    else
        fprintf(out, "%" PRId64, bits);
}

void describe_pair(FILE *out, const Type *type, int64_t first, const char *between,
                   int64_t second) {
    describe_scalar(out, type, first);
    fputs(between, out);
    describe_scalar(out, type, second);
}

static Glyph first_glyph(const unsigned char *bytes, int64_t length) {
    char character[LONGEST_CHARACTER + 1] = "";
    for (int i = 0; i < LONGEST_CHARACTER && i < length; i++)
        character[i] = (char)scalar_load(&type_char, &bytes[i]);
    return escape_glyph(character);
}

static void describe_text(FILE *out, const unsigned char *bytes, int64_t length, int detail) {
    int64_t most = (int64_t)(detail > DETAIL_IN_NAME ? detail : DETAIL_IN_NAME) * BYTES_PER_DETAIL;
    int64_t shown = 0;
    fputc('\'', out);
    for (Glyph glyph; shown < length && shown < most; shown += glyph.length) {
        glyph = first_glyph(bytes + shown, length - shown);
        fputs(*glyph.text == '\'' ? "''" : glyph.text, out);
    }
    fputs(shown < length ? "'..." : "'", out);
}

/* Returns the detail that is left. */
static int describe_string(FILE *out, const Part *string, int detail) {
    int64_t length = scalar_load(&type_integer, string->start);
    if (length < 0 || length > part_count(string))
        length = part_count(string);
    describe_text(out, part_in(string, 0).start, length, detail);
    return detail - 1 - (int)(length / BYTES_PER_DETAIL / DETAIL_IN_NAME);
}

static int describe_members(FILE *out, const Part *whole, int detail) {
    bool is_record = type_has_fields(whole->type);
    int64_t count = part_count(whole);
    while (is_record && count > 0 &&
           type_innermost(whole->type->fields[count - 1].type)->kind == TYPE_CONDITION)
        count--;
    fputc(is_record ? '(' : '[', out);
    for (int64_t i = 0; i < count; i++) {
        fputs(i ? ", " : "", out);
        if (detail <= 0) {
            fputs("...", out);
            break;
        }
        if (is_record)
            fprintf(out, "%s = ", whole->type->fields[i].name);
        Part member = part_in(whole, i);
        detail = describe_part(out, &member, detail);
    }
    fputc(is_record ? ')' : ']', out);
    return detail - (count == 0);
}

/* What it holds, oldest first. */
static int describe_channel(FILE *out, const Part *whole, int detail) {
    const Channel *channel = (const Channel *)whole->start;
    const Type *message = whole->type->message;
    uint32_t shown = 0;
    fputs(channel_is_closed(channel) ? "closed channel [" : "channel [", out);
    for (; shown < channel_length(channel) && detail > 0; shown++) {
        Part part = part_at(message, channel_message(channel,
                                                     (ChannelShape){(uint32_t)whole->type->high,
                                                                    (uint32_t)message->slots},
                                                     shown));
        fputs(shown ? ", " : "", out);
        detail = describe_part(out, &part, detail);
    }
    fputs(shown < channel_length(channel) ? ", ...]" : "]", out);
    return detail - 1;
}

int describe_part(FILE *out, const Part *whole, int detail) {
    if (whole->type->kind == TYPE_CHANNEL)
        return describe_channel(out, whole, detail);
    if (whole->type->kind == TYPE_STRING)
        return describe_string(out, whole, detail);
    if (type_is_array(whole->type) || type_has_fields(whole->type))
        return describe_members(out, whole, detail);
    if (type_is_scalar(whole->type))
        describe_scalar(out, whole->type, scalar_load(whole->type, whole->start));
    else
        fputs(whole->type->name, out);
    return detail - 1;
}

void describe_value(FILE *out, const Type *type, const void *address) {
    Part value = part_at(type, address);
    describe_part(out, &value, DETAIL_IN_MESSAGE);
}

void describe_subscript(FILE *out, const Type *array, int64_t subscript) {
    fputc('[', out);
    describe_scalar(out, array->index, subscript);
    fputc(']', out);
}

void describe_path(FILE *out, const Part *part) {
    const Part *whole = part->whole;
    if (!whole)
        return;
    describe_path(out, whole);
    if (type_has_fields(whole->type))
        fprintf(out, ".%s", whole->type->fields[part->number].name);
    else
        describe_subscript(out, whole->type, part_low(whole) + part->number);
}
