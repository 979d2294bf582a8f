/* libc does the arithmetic. Its one use of the locale is for the decimal point, so it is given
 * numbers that have none, such as 15e-1, and only the digits are taken from what it prints. */
#include "base/numeral.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    DECISIVE_DIGITS = 768, /* no midpoint between two reals has more */
    EXACT_POWERS = 22,     /* of ten, that a real can hold */
    /* A real is written without an exponent from 0.0001, and below 1e+16. */
    LEAST_PLAIN_POINT = -3,
    MOST_PLAIN_POINT = 16,
};

/* Beyond this no number of digits could bring a value back into range. */
#define HUGE_EXPONENT (INT64_MAX / 16)

/* The integer that its digits make, times ten to the exponent. */
typedef struct {
    int count;
    int64_t exponent;
    char digits[DECISIVE_DIGITS + 1 + sizeof "e" + LONGEST_INTEGER];
} Decimal;

static bool is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

/* Where the digits and the power are both exact, one operation rounds correctly. */
static double value_of_short(const Decimal *decimal) {
    int64_t whole = 0;
    double power = 1;
    for (int i = 0; i < decimal->count; i++)
        whole = whole * 10 + (decimal->digits[i] - '0');
    for (int64_t i = llabs(decimal->exponent); i > 0; i--)
        power *= 10;
    return decimal->exponent < 0 ? (double)whole / power : (double)whole * power;
}

static double value_of(Decimal *decimal) {
    if (decimal->count == 0)
        return 0;
    if (FLT_EVAL_METHOD == 0 && decimal->count <= DBL_DIG &&
        llabs(decimal->exponent) <= EXACT_POWERS)
        return value_of_short(decimal);
    char exponent[LONGEST_INTEGER + 1] = {0}, *end = decimal->digits + decimal->count;
    *end = 'e';
    stpcpy(end + 1, integer_spell(decimal->exponent, exponent + LONGEST_INTEGER));
    return strtod(decimal->digits, NULL);
}

static void round_to(Decimal *decimal, double magnitude, int count) {
    char text[2 * LONGEST_REAL];
    snprintf(text, sizeof text, "%.*e", count - 1, magnitude);
    const char *mark = strrchr(text, 'e');
    decimal->digits[0] = text[0];
    memcpy(decimal->digits + 1, mark - (count - 1), (size_t)count - 1);
    decimal->count = count;
    decimal->exponent = strtol(mark + 1, NULL, 10) - (count - 1);
}

/* Reals lie twice as far apart above a power of two as below it, so if the nearest decimal is too
 * low, the next may yet do. After a 9 that one would be shorter, and has been tried. */
static bool fits_in(Decimal *decimal, double magnitude, int count) {
    round_to(decimal, magnitude, count);
    double nearest = value_of(decimal);
    if (nearest >= magnitude || decimal->digits[count - 1] == '9')
        return nearest == magnitude;
    int power;
    decimal->digits[count - 1]++;
    return frexp(magnitude, &power) == 0.5 && value_of(decimal) == magnitude;
}

/* If fewer than DBL_DIG digits will do for a normal real, the rest of those come out as zeros. */
static void find_shortest(Decimal *decimal, double magnitude) {
    int count = magnitude < DBL_MIN ? 1 : DBL_DIG;
    while (count < DBL_DECIMAL_DIG && !fits_in(decimal, magnitude, count))
        count++;
    if (count == DBL_DECIMAL_DIG)
        round_to(decimal, magnitude, count);
    for (; decimal->count > 1 && decimal->digits[decimal->count - 1] == '0'; decimal->count--)
        decimal->exponent++;
}

/* The digits from `first` up to `end`. There are zeros on both sides of those that it has. */
static char *put_digits(char *out, const Decimal *decimal, int first, int end) {
    for (int i = first; i < end; i++)
        *out++ = (char)(i >= 0 && i < decimal->count ? decimal->digits[i] : '0');
    return out;
}

static char *put_plain(char *out, const Decimal *decimal, int point) {
    out = put_digits(out, decimal, point > 0 ? 0 : point - 1, point);
    *out++ = '.';
    out = put_digits(out, decimal, point, point < decimal->count ? decimal->count : point + 1);
    *out = '\0';
    return out;
}

static char *put_scientific(char *out, const Decimal *decimal, int point) {
    *out++ = decimal->digits[0];
    if (decimal->count > 1)
        *out++ = '.';
    out = put_digits(out, decimal, 1, decimal->count);
    return out + snprintf(out, sizeof "e+308", "e%+03d", (point - 1) % 1000);
}

size_t real_spell(double value, char text[LONGEST_REAL]) {
    if (!isfinite(value))
        return (size_t)(stpcpy(text, isnan(value) ? "nan" : value < 0 ? "-inf" : "inf") - text);
    Decimal decimal;
    find_shortest(&decimal, fabs(value));
    int point = decimal.count + (int)decimal.exponent;
    char *out = stpcpy(text, signbit(value) ? "-" : "");
    bool is_plain = point >= LEAST_PLAIN_POINT && point <= MOST_PLAIN_POINT;
    return (size_t)((is_plain ? put_plain : put_scientific)(out, &decimal, point) - text);
}

size_t real_spell_fixed(double value, int decimals, char text[LONGEST_FIXED]) {
    if (!isfinite(value))
        return real_spell(value, text);
    int length = snprintf(text, LONGEST_FIXED, "%.*f", decimals, value);
    if (decimals == 0)
        return (size_t)length;
    char *point = text + 1;
    while (is_digit(*point))
        point++;
    *point = '.';
    memmove(point + 1, text + length - decimals, (size_t)decimals + 1);
    return (size_t)(point + 1 + decimals - text);
}

static const char *take_sign(const char *at, const char *end, bool *is_negative) {
    *is_negative = at < end && *at == '-';
    return at + (*is_negative || (at < end && *at == '+'));
}

/* One more digit stands for all that are past the decisive ones: it is 0 only if they all are. */
static const char *take_digits(const char *at, const char *end, Decimal *decimal) {
    for (; at < end && is_digit(*at); at++) {
        if (decimal->count > DECISIVE_DIGITS) {
            decimal->exponent++;
            if (*at != '0')
                decimal->digits[DECISIVE_DIGITS] = *at;
        } else if (decimal->count > 0 || *at != '0') {
            decimal->digits[decimal->count++] = *at;
        }
    }
    return at;
}

static const char *take_exponent(const char *mark, const char *end, Decimal *decimal) {
    if (mark == end || (*mark != 'e' && *mark != 'E'))
        return mark;
    bool is_negative;
    const char *first = take_sign(mark + 1, end, &is_negative), *at = first;
    int64_t exponent = 0;
    for (; at < end && is_digit(*at); at++)
        if (exponent < HUGE_EXPONENT / 10)
            exponent = exponent * 10 + (*at - '0');
    decimal->exponent += is_negative ? -exponent : exponent;
    return at == first ? mark : at;
}

size_t real_parse(const char *text, size_t length, double *value) {
    Decimal decimal;
    decimal.count = 0;
    decimal.exponent = 0;
    bool is_negative;
    const char *end = text + length, *first = take_sign(text, end, &is_negative);
    const char *point = take_digits(first, end, &decimal);
    const char *fraction = point + (point < end && *point == '.');
    const char *at = take_digits(fraction, end, &decimal);
    if (point == first && at == fraction)
        return 0;
    decimal.exponent -= at - fraction;
    at = take_exponent(at, end, &decimal);
    *value = is_negative ? -value_of(&decimal) : value_of(&decimal);
    return (size_t)(at - text);
}
