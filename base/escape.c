#include "base/escape.h"

#include <string.h>

#include "base/unicode.h"

#define ELLIPSIS "..."

static bool reorders_text(uint32_t code) {
    return (code >= 0x202A && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
}

static void spell_out(Glyph *glyph, const char *bytes) {
    static const char digits[] = "0123456789ABCDEF";
    for (int i = 0; i < glyph->length; i++) {
        unsigned char byte = (unsigned char)bytes[i];
        const char spelling[] = {'\\', 'x', digits[byte / 16], digits[byte % 16]};
        memcpy(glyph->text + glyph->width, spelling, sizeof spelling);
        glyph->width += (int)sizeof spelling;
    }
}

Glyph escape_glyph(const char *text) {
    uint32_t code;
    int length = unicode_validate(text, &code);
    Glyph glyph = {.length = length ? length : 1};
    if (!length || unicode_is_control(code) || reorders_text(code)) {
        spell_out(&glyph, text);
    } else {
        memcpy(glyph.text, text, (size_t)length);
        glyph.width = unicode_width(code);
    }
    return glyph;
}

static bool is_layout(char c) {
    return c == '\n' || c == '\t';
}

/* What needs no escape goes out in one piece, since the stream may have no buffer. */
void escape_print(FILE *out, const char *text) {
    const char *unwritten = text;
    for (Glyph glyph; *text; text += glyph.length) {
        glyph = escape_glyph(text);
        if (is_layout(*text) || *text == *glyph.text)
            continue;
        fwrite(unwritten, 1, (size_t)(text - unwritten), out);
        fputs(glyph.text, out);
        unwritten = text + glyph.length;
    }
    fputs(unwritten, out);
}

static void copy(char *buffer, size_t size, const char *text, bool keeps_layout) {
    char *end = buffer;
    for (Glyph glyph; *text; text += glyph.length) {
        glyph = keeps_layout && is_layout(*text) ? (Glyph){1, 0, {*text}} : escape_glyph(text);
        if ((size_t)(end - buffer) + strlen(glyph.text) + sizeof ELLIPSIS > size)
            break;
        end = stpcpy(end, glyph.text);
    }
    stpcpy(end, *text ? ELLIPSIS : "");
}

void escape_vformat(char *buffer, size_t size, const char *format, va_list arguments) {
    char raw[LONGEST_ESCAPED];
    vsnprintf(raw, sizeof raw, format, arguments);
    copy(buffer, size, raw, true);
}

Escaped escaped(const char *name) {
    Escaped result;
    copy(result.text, sizeof result.text, name, false);
    return result;
}
