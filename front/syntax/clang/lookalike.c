#include "front/syntax/clang/lookalike.h"

const Lookalike *lookalike_of(uint32_t code) {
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
