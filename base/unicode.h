/* What Peal knows of the characters beyond ASCII. Text must be valid UTF-8, unless it is
 * being validated. */
#ifndef PEAL_BASE_UNICODE_H
#define PEAL_BASE_UNICODE_H

#include <stdbool.h>
#include <stdint.h>

enum { FIRST_NON_ASCII = 0x80 };

static inline bool unicode_is_continuation(char byte) {
    return ((unsigned char)byte & 0xC0) == 0x80;
}

/* The length in bytes of the first character, and its code. */
int unicode_length(const char *text);
uint32_t unicode_decode(const char *text);

/* Both at once, for any string. The length is 0 if its first bytes are no character. */
int unicode_validate(const char *text, uint32_t *code);

bool unicode_is_space(uint32_t code);
bool unicode_is_letter(uint32_t code);
bool unicode_is_control(uint32_t code);

/* The columns that a terminal gives it. */
int unicode_width(uint32_t code);

#endif
