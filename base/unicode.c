/* The ranges are rough, since they shape only messages. The C library's are exact, but depend on
 * the locale of the host. */
#include "front/unicode.h"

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

const Lookalike *unicode_lookalike(uint32_t code) {
    static const Lookalike lookalikes[] = {
        {'"', TOKEN_STRING, "double quote", NULL},
        {'`', TOKEN_STRING, "grave accent", NULL},
        {0xB4, TOKEN_STRING, "acute accent", NULL},
        {0x2018, TOKEN_STRING, "curly quote", NULL},
        {0x2019, TOKEN_STRING, "curly quote", NULL},
        {0x201C, TOKEN_STRING, "curly double quote", NULL},
        {0x201D, TOKEN_STRING, "curly double quote", NULL},
        {0x2032, TOKEN_STRING, "prime", NULL},
        {0x2010, TOKEN_MINUS, "Unicode hyphen", NULL},
        {0x2011, TOKEN_MINUS, "non-breaking hyphen", NULL},
        {0x2013, TOKEN_MINUS, "en dash", NULL},
        {0x2014, TOKEN_MINUS, "em dash", NULL},
        {0x2212, TOKEN_MINUS, "Unicode minus sign", NULL},
        {0xD7, TOKEN_STAR, "multiplication sign", NULL},
        {0x2217, TOKEN_STAR, "Unicode asterisk", NULL},
        {0xF7, TOKEN_SLASH, "division sign", NULL},
        {0x2190, TOKEN_BECOMES, "arrow", NULL},
        {0x2254, TOKEN_BECOMES, "colon-equals sign", NULL},
        {0x2260, TOKEN_UNEQUAL, "not-equal sign", NULL},
        {0x2264, TOKEN_AT_MOST, "less-or-equal sign", NULL},
        {0x2265, TOKEN_AT_LEAST, "greater-or-equal sign", NULL},
        {0x37E, TOKEN_SEMICOLON, "Greek question mark", NULL},
        {0xFF1B, TOKEN_SEMICOLON, "full-width semicolon", NULL},
        {0xAD, TOKEN_NAME, "soft hyphen", ""},
        {0xFB00, TOKEN_NAME, "ligature", "ff"},
        {0xFB01, TOKEN_NAME, "ligature", "fi"},
        {0xFB02, TOKEN_NAME, "ligature", "fl"},
        {0xFB03, TOKEN_NAME, "ligature", "ffi"},
        {0xFB04, TOKEN_NAME, "ligature", "ffl"},
        {0xFB06, TOKEN_NAME, "ligature", "st"},
    };
    for (size_t i = 0; i < COUNT_OF(lookalikes); i++)
        if (lookalikes[i].code == code)
            return &lookalikes[i];
    return NULL;
}
