/* Which word a misspelt one was meant to be. Letter case is ignored, whatever the locale. */
#ifndef PEAL_FRONT_COMMON_SPELLING_H
#define PEAL_FRONT_COMMON_SPELLING_H

#include <stdbool.h>

static inline char spelling_lower(char c) {
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

typedef struct {
    const char *written;
    const char *best; /* NULL until a candidate is close enough to suggest */
    int distance;
} Guess;

void spelling_consider(Guess *guess, const char *candidate);

/* How CLANG says what Pascal, Pascal-FC or BACI say with this lower-case name, or NULL. */
const char *spelling_advice(const char *key);

#endif
