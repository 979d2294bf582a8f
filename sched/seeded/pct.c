#include "sched/seeded/pct.h"

enum { STRETCH = 2048, SHORTEST_GUESS = 8, GUESSES = 9 };

static int64_t *give_rank(Pct *pct, Random *random, const Task *task) {
    size_t at = pct->given++ % PCT_REMEMBERED;
    pct->ranks[at].task = task;
    pct->ranks[at].rank = (int64_t)(random_next(random) >> 1);
    return &pct->ranks[at].rank;
}

/* Newest first, so that a run never depends on which addresses the allocator uses again. */
static int64_t *rank_of(Pct *pct, Random *random, const Task *task) {
    for (uint64_t age = 1; age <= pct->given && age <= PCT_REMEMBERED; age++) {
        size_t at = (pct->given - age) % PCT_REMEMBERED;
        if (pct->ranks[at].task == task)
            return &pct->ranks[at].rank;
    }
    return give_rank(pct, random, task);
}

void pct_admit(Pct *pct, Random *random, const Task *last, size_t count) {
    for (; count > 0; count--, last = last->next)
        give_rank(pct, random, last);
}

void pct_drop(Pct *pct, Random *random, const Task *task) {
    *rank_of(pct, random, task) = --pct->bottom;
}

static void begin_stretch(Pct *pct, Random *random) {
    uint32_t length = (uint32_t)SHORTEST_GUESS << random_below(random, GUESSES);
    pct->given = 0;
    pct->drop_count = random_below(random, PCT_MOST_DROPS + 1);
    for (uint32_t i = 0; i < pct->drop_count; i++)
        pct->drops[i] = random_below(random, length);
}

size_t pct_pick(Pct *pct, Random *random, Task *const *ready, size_t count, const Task *current) {
    if (count > PCT_MOST_READY)
        return count;
    uint64_t pick = pct->picks++ % ((uint64_t)2 * STRETCH);
    if (pick >= STRETCH)
        return count;
    if (pick == 0)
        begin_stretch(pct, random);
    for (uint32_t i = 0; current && i < pct->drop_count; i++)
        if (pct->drops[i] == pick)
            pct_drop(pct, random, current);
    size_t best = 0;
    int64_t highest = INT64_MIN;
    for (size_t index = 0; index < count; index++) {
        int64_t rank = *rank_of(pct, random, ready[index]);
        if (rank > highest) {
            highest = rank;
            best = index;
        }
    }
    return best;
}
