/* Limits on what a run may use, and the allocator that keeps to them. */
#ifndef PEAL_BASE_MEMORY_H
#define PEAL_BASE_MEMORY_H

#include <stdatomic.h>
#include <stdint.h>

#include "base/basics.h"
#include "base/os/pages.h"

typedef struct {
    _Atomic int64_t left;
    int64_t limit;
    int64_t grain;
} Quota;

/* A worker's share of a quota. It draws a grain at a time, so that it seldom touches the shared
 * count. The grains out at any time are at most a thousandth of the limit. */
typedef struct {
    Quota *quota;
    int64_t credit;
} Allowance;

void quota_init(Quota *quota, int64_t limit, unsigned workers);
bool allowance_draw(Allowance *allowance, int64_t amount);

static inline bool allowance_take(Allowance *allowance, int64_t amount) {
    if (unlikely(allowance->credit < amount) && !allowance_draw(allowance, amount))
        return false;
    allowance->credit -= amount;
    return true;
}

static inline void allowance_give(Allowance *allowance, int64_t amount) {
    allowance->credit += amount;
    if (unlikely(allowance->credit > 2 * allowance->quota->grain)) {
        allowance->quota->left += allowance->credit - allowance->quota->grain;
        allowance->credit = allowance->quota->grain;
    }
}

/* NULL if the allowance or the machine has no more. */
void *memory_allocate(Allowance *allowance, size_t bytes);
void memory_free(Allowance *allowance, void *memory, size_t bytes);

static inline size_t round_to_lines(size_t bytes) {
    return (bytes + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
}

#endif
