/* Numbers as text, and back. None of it depends on the host's locale. */
#ifndef PEAL_BASE_NUMERAL_H
#define PEAL_BASE_NUMERAL_H

#include <stddef.h>
#include <stdint.h>

enum {
    LONGEST_INTEGER = 20,
    LONGEST_REAL = 32,    /* with its NUL */
    MOST_DECIMALS = 1074, /* past these, every real has only zeros */
    LONGEST_FIXED = 1408, /* the same with 309 digits before them, and room for a locale's point */
};

/* Returns where its text starts. That ends at `end`, with no NUL. */
static inline char *integer_spell(int64_t value, char *end) {
    uint64_t magnitude = value < 0 ? -(uint64_t)value : (uint64_t)value;
    do
        *--end = (char)('0' + magnitude % 10);
    while (magnitude /= 10);
    if (value < 0)
        *--end = '-';
    return end;
}

/* In the fewest digits that read back to it, exactly as Python's repr: 0.1, 100.0, 1e+16, 1e-05,
 * -0.0, inf, nan. Returns the length. */
size_t real_spell(double value, char text[LONGEST_REAL]);

/* As "%.*f" in the C locale, for up to MOST_DECIMALS. But a NaN has no sign. */
size_t real_spell_fixed(double value, int decimals, char text[LONGEST_FIXED]);

/* Takes digits with an optional sign, point and exponent, such as 1, -1.5, .5, 5. or 2E-3, and
 * rounds them correctly, to an infinity if need be. Returns how many bytes it took, or 0. */
size_t real_parse(const char *text, size_t length, double *value);

#endif
