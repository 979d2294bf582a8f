#include "observe/race/clock.h"

#include <stdlib.h>
#include <string.h>

#include "base/table.h"

enum { LEAF_BITS = 4, BRANCH_BITS = 3, TIMES = 1 << LEAF_BITS, BRANCHES = 1 << BRANCH_BITS };
enum { BLOCK_CLOCKS = 512, MEMO_BITS = 17 };

/* The first node that is made by raising another continues its lineage. So within a lineage, a
 * later version is nowhere behind an earlier one. */
typedef struct {
    uint64_t lineage, version;
} Stamp;

/* A node may stand where a taller one could, and then covers the lowest indexes there. */
struct Clock {
    uint32_t references;
    uint8_t height; /* 0 for a leaf */
    bool continued;
    Stamp stamp;
    Stamp covered; /* of one more node that this is nowhere behind */
    union {
        uint32_t times[TIMES];
        Clock *branches[BRANCHES];
        Clock *next_spare;
    };
};

/* That one node was nowhere behind another. It stays true of their lineages for ever. */
typedef struct ClockMemo {
    Stamp ahead, behind;
} ClockMemo;

typedef struct ClockBlock {
    struct ClockBlock *next;
    Clock clocks[BLOCK_CLOCKS];
} ClockBlock;

static Clock *allocate(ClockPool *pool) {
    Clock *spare = pool->spare;
    if (spare) {
        pool->spare = spare->next_spare;
        return spare;
    }
    if (!pool->current || pool->used == BLOCK_CLOCKS) {
        ClockBlock **link = pool->current ? &pool->current->next : &pool->blocks;
        if (!*link)
            *link = calloc(1, sizeof **link);
        if (!*link)
            return NULL;
        pool->current = *link;
        pool->used = 0;
    }
    return &pool->current->clocks[pool->used++];
}

static Clock *retain(Clock *clock) {
    if (clock)
        clock->references++;
    return clock;
}

static void release(ClockPool *pool, Clock *clock);

static void release_branches(ClockPool *pool, const Clock *clock) {
    for (int i = 0; clock->height > 0 && i < BRANCHES; i++)
        release(pool, clock->branches[i]);
}

static void release(ClockPool *pool, Clock *clock) {
    if (!clock || --clock->references > 0)
        return;
    release_branches(pool, clock);
    clock->next_spare = pool->spare;
    pool->spare = clock;
}

/* Makes a node of `draft`, which is nowhere behind `parent` or `other`. Either may be NULL. */
static Clock *derive(ClockPool *pool, const Clock *draft, Clock *parent, Clock *other) {
    Clock *clock = allocate(pool);
    if (!clock) {
        pool->failed = true;
        release_branches(pool, draft);
        return NULL;
    }
    if ((!parent || parent->continued) && other && !other->continued) {
        Clock *second = parent;
        parent = other;
        other = second;
    }
    *clock = *draft;
    clock->references = 1;
    if (parent && !parent->continued) {
        parent->continued = true;
        clock->stamp = (Stamp){parent->stamp.lineage, parent->stamp.version + 1};
        clock->covered = other ? other->stamp : parent->covered;
    } else {
        clock->stamp = (Stamp){++pool->lineages, 0};
        clock->covered = parent ? parent->stamp : (Stamp){0};
    }
    return clock;
}

static unsigned index_bits(unsigned height) {
    return LEAF_BITS + BRANCH_BITS * height;
}

static Clock *branch(Clock *clock, unsigned height, unsigned number) {
    if (clock && clock->height == height)
        return clock->branches[number];
    return number == 0 ? clock : NULL;
}

uint32_t clock_get(const Clock *clock, uint32_t index) {
    while (clock && (uint64_t)index >> index_bits(clock->height) == 0) {
        if (clock->height == 0)
            return clock->times[index];
        unsigned bits = index_bits(clock->height - 1);
        clock = clock->branches[index >> bits];
        index &= (1U << bits) - 1;
    }
    return 0;
}

static Clock *raised(ClockPool *pool, Clock *clock, uint32_t index, uint32_t time) {
    Clock draft = {.height = clock ? clock->height : 0};
    while ((uint64_t)index >> index_bits(draft.height))
        draft.height++;
    if (draft.height == 0) {
        if (clock)
            memcpy(draft.times, clock->times, sizeof draft.times);
        draft.times[index] = time;
        return derive(pool, &draft, clock, NULL);
    }
    unsigned bits = index_bits(draft.height - 1);
    for (unsigned i = 0; i < BRANCHES; i++) {
        Clock *old = branch(clock, draft.height, i);
        draft.branches[i] =
            i == index >> bits ? raised(pool, old, index & ((1U << bits) - 1), time) : retain(old);
    }
    return derive(pool, &draft, clock, NULL);
}

static bool is_since(Stamp later, Stamp earlier) {
    return later.lineage == earlier.lineage && later.version >= earlier.version;
}

static bool is_known_to_cover(const Clock *a, const Clock *b) {
    return !b || (a && (is_since(a->stamp, b->stamp) || is_since(a->covered, b->stamp)));
}

static ClockMemo *memo_of(const ClockPool *pool, const Clock *a, const Clock *b) {
    uint64_t hash = table_hash(table_hash(a->stamp.lineage) + b->stamp.lineage);
    return &pool->memos[hash >> (64 - MEMO_BITS)];
}

static bool is_remembered_to_cover(const ClockPool *pool, const Clock *a, const Clock *b) {
    if (!pool->memos || a->height == 0)
        return false;
    const ClockMemo *memo = memo_of(pool, a, b);
    return is_since(a->stamp, memo->ahead) && is_since(memo->behind, b->stamp);
}

/* A node has room for one such fact, but a lock may hear from many others in turn. Leaves are
 * quicker to compare again. */
static void remember(ClockPool *pool, const Clock *ahead, const Clock *behind) {
    if (!ahead || ahead->height == 0 || ahead->stamp.lineage == behind->stamp.lineage)
        return;
    if (!pool->memos)
        pool->memos = calloc((size_t)1 << MEMO_BITS, sizeof(ClockMemo));
    if (pool->memos)
        *memo_of(pool, ahead, behind) = (ClockMemo){ahead->stamp, behind->stamp};
}

static bool has_contents(const Clock *clock, const Clock *draft) {
    return clock->height == draft->height &&
           memcmp(clock->times, draft->times, sizeof draft->times) == 0;
}

/* Returns one of the two if that will do, so that clocks go on sharing their nodes. */
static Clock *joined(ClockPool *pool, Clock *a, Clock *b) {
    if (is_known_to_cover(a, b))
        return retain(a);
    if (!a || is_known_to_cover(b, a))
        return retain(b);
    if (is_remembered_to_cover(pool, b, a))
        return retain(b);
    if (is_remembered_to_cover(pool, a, b))
        return retain(a);
    Clock draft = {.height = a->height > b->height ? a->height : b->height};
    for (unsigned i = 0; draft.height == 0 && i < TIMES; i++)
        draft.times[i] = a->times[i] > b->times[i] ? a->times[i] : b->times[i];
    for (unsigned i = 0; draft.height > 0 && i < BRANCHES; i++)
        draft.branches[i] = joined(pool, branch(a, draft.height, i), branch(b, draft.height, i));
    Clock *winner = has_contents(b, &draft) ? b : has_contents(a, &draft) ? a : NULL;
    if (winner) {
        release_branches(pool, &draft);
        retain(winner)->covered = (winner == a ? b : a)->stamp;
    } else {
        winner = derive(pool, &draft, b, a);
    }
    remember(pool, winner, a);
    remember(pool, winner, b);
    return winner;
}

static void replace(ClockPool *pool, Clock **clock, Clock *successor) {
    release(pool, *clock);
    *clock = successor;
}

void clock_raise(ClockPool *pool, Clock **clock, uint32_t index, uint32_t time) {
    if (clock_get(*clock, index) < time)
        replace(pool, clock, raised(pool, *clock, index, time));
}

void clock_join(ClockPool *pool, Clock **clock, Clock *other) {
    if (!is_known_to_cover(*clock, other))
        replace(pool, clock, joined(pool, *clock, other));
}

void clock_clear(ClockPool *pool, Clock **clock) {
    replace(pool, clock, NULL);
}

void clock_pool_reset(ClockPool *pool) {
    *pool = (ClockPool){.blocks = pool->blocks, .memos = pool->memos, .lineages = pool->lineages};
}

void clock_pool_free(ClockPool *pool) {
    for (ClockBlock *block = pool->blocks, *next; block; block = next) {
        next = block->next;
        free(block);
    }
    free(pool->memos);
    *pool = (ClockPool){0};
}
