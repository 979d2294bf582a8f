/* SplitMix64 (Steele, Lea and Flood, 2014). A seed must give the same run with every compiler and
 * C library, which rules out their generators. */
#ifndef PEAL_BASE_RANDOM_H
#define PEAL_BASE_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t state;
} Random;

static inline uint64_t random_next(Random *random) {
    uint64_t z = random->state += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31);
}

static inline uint32_t random_below(Random *random, uint32_t limit) {
    return (uint32_t)(((unsigned __int128)random_next(random) * limit) >> 64);
}

#endif
