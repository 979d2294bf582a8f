/* Arithmetic that must give the same result when the compiler folds it as when it runs. */
#ifndef PEAL_BYTECODE_ARITHMETIC_H
#define PEAL_BYTECODE_ARITHMETIC_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { LONGEST_SHIFT = 63 };

/* A real is kept as its bits wherever an integer could be. */

static inline double real_of_bits(int64_t bits) {
    double real;
    memcpy(&real, &bits, sizeof real);
    return real;
}

static inline int64_t bits_of_real(double real) {
    int64_t bits;
    memcpy(&bits, &real, sizeof bits);
    return bits;
}

/* Reals this large are whole, so it does not matter whether it is truncated or rounded. */
static inline bool real_fits_integer(double real) {
    return real >= -0x1p63 && real < 0x1p63;
}

static inline int64_t shifted_left(int64_t bits, int64_t count) {
    return (int64_t)((uint64_t)bits << (count & LONGEST_SHIFT));
}

static inline int64_t shifted_right(int64_t bits, int64_t count) {
    return (int64_t)((uint64_t)bits >> (count & LONGEST_SHIFT));
}

#endif
