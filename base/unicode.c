/* The ranges are rough, since they shape only messages. The C library's are exact, but depend on
 * the locale of the host. */
#include "base/unicode.h"

#include "base/arena.h"

typedef struct {
    uint32_t first, last;
} Range;

static bool in_ranges(uint32_t code, const Range *ranges, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (code >= ranges[i].first && code <= ranges[i].last)
            return true;
    return false;
}

int unicode_length(const char *text) {
    int length = 1;
    if ((unsigned char)*text >= FIRST_NON_ASCII)
        while (unicode_is_continuation(text[length]))
            length++;
    return length;
}

uint32_t unicode_decode(const char *text) {
    int length = unicode_length(text);
    uint32_t code = (unsigned char)*text;
    if (length > 1)
        code &= 0x7FU >> length;
    for (int i = 1; i < length; i++)
        code = code << 6 | ((unsigned char)text[i] & 0x3FU);
    return code;
}

int unicode_validate(const char *text, uint32_t *code) {
    static const uint32_t least[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    unsigned char lead = (unsigned char)*text;
    *code = lead;
    if (lead < FIRST_NON_ASCII)
        return 1;
    if (unicode_is_continuation(*text) || lead >= 0xF8)
        return 0;
    int length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    *code &= 0x7FU >> length;
    for (int i = 1; i < length; i++) {
        if (!unicode_is_continuation(text[i]))
            return 0;
        *code = *code << 6 | ((unsigned char)text[i] & 0x3FU);
    }
    bool is_surrogate = *code >= 0xD800 && *code <= 0xDFFF;
    return *code >= least[length] && *code <= 0x10FFFF && !is_surrogate ? length : 0;
}

bool unicode_is_space(uint32_t code) {
    static const Range spaces[] = {{0xA0, 0xA0},     {0x2000, 0x200B}, {0x2028, 0x2029},
                                   {0x202F, 0x202F}, {0x3000, 0x3000}, {0xFEFF, 0xFEFF}};
    if (code < FIRST_NON_ASCII)
        return code == ' ' || (code >= '\t' && code <= '\r');
    return in_ranges(code, spaces, COUNT_OF(spaces));
}

bool unicode_is_letter(uint32_t code) {
    static const Range letters[] = {{0xAD, 0xAD},   {0xC0, 0xD6},     {0xD8, 0xF6},
                                    {0xF8, 0x1FFF}, {0x3040, 0xD7FF}, {0xFB00, 0xFB06}};
    if (code < FIRST_NON_ASCII)
        return (code >= 'a' && code <= 'z') || (code >= 'A' && code <= 'Z');
    return in_ranges(code, letters, COUNT_OF(letters));
}

bool unicode_is_control(uint32_t code) {
    return code < ' ' || (code >= 0x7F && code <= 0x9F);
}

int unicode_width(uint32_t code) {
    static const Range none[] = {
        {0x300, 0x36F}, {0x200B, 0x200F}, {0xFE00, 0xFE0F}, {0xFEFF, 0xFEFF}};
    static const Range wide[] = {{0x1100, 0x115F}, {0x2E80, 0xA4CF}, {0xAC00, 0xD7A3},
                                 {0xF900, 0xFAFF}, {0xFF00, 0xFF60}, {0x1F300, 0x1FAFF}};
    if (in_ranges(code, none, COUNT_OF(none)))
        return 0;
    return in_ranges(code, wide, COUNT_OF(wide)) ? 2 : 1;
}
