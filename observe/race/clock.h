/* Vector clocks that stay cheap with tens of thousands of processes.
 *
 * A clock is an immutable tree with reference counts, and NULL is all zero. A copy is free, and a
 * change costs one path. A join skips each subtree that the two clocks share, or in which one is
 * known to descend from the other, so passing a lock or a barrier costs O(log n) and not O(n). */
#ifndef PEAL_OBSERVE_RACE_CLOCK_H
#define PEAL_OBSERVE_RACE_CLOCK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct Clock Clock;

/* Owns the memory of some clocks. All zero is an empty pool. */
typedef struct {
    struct ClockBlock *blocks, *current;
    size_t used; /* of the current block */
    Clock *spare;
    struct ClockMemo *memos; /* a cache, or NULL */
    uint64_t lineages;
    bool failed; /* memory ran out, and clocks may be behind from then on */
} ClockPool;

uint32_t clock_get(const Clock *clock, uint32_t index);

/* Each of these replaces the reference in *clock. */
void clock_raise(ClockPool *pool, Clock **clock, uint32_t index, uint32_t time);
void clock_join(ClockPool *pool, Clock **clock, Clock *other);
void clock_clear(ClockPool *pool, Clock **clock);

/* Ends all of its clocks at once, and keeps the memory. */
void clock_pool_reset(ClockPool *pool);
void clock_pool_free(ClockPool *pool);

#endif
