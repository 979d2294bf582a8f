#include "compare/printable.h"

#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "base/unicode.h"

/* The length of the first character, or 0 if it is not UTF-8 or is unfit for a terminal or XML. */
static size_t printable_length(const char *bytes, size_t available) {
    char first[sizeof "\U0010FFFF"] = "";
    memcpy(first, bytes, available < sizeof first ? available : sizeof first - 1);
    Glyph glyph = escape_glyph(first);
    if (*glyph.text != *first)
        return 0;
    uint32_t code = unicode_decode(glyph.text);
    return code == 0xFFFE || code == 0xFFFF ? 0 : (size_t)glyph.length;
}

char *printable_copy(const char *bytes, size_t length) {
    static const char replacement[] = "\uFFFD";
    char *copy = calloc(length + 1, sizeof replacement), *end = copy;
    for (size_t at = 0; copy && at < length;) {
        size_t size = printable_length(bytes + at, length - at);
        end = size ? mempcpy(end, bytes + at, size) : stpcpy(end, replacement);
        at += size ? size : 1;
    }
    return copy;
}

int printable_width(const char *text) {
    int width = 0;
    for (; *text; text += unicode_length(text))
        width += unicode_width(unicode_decode(text));
    return width;
}
