/* What two sequences have in common. */
#ifndef PEAL_OBSERVE_SCHEDULE_DIFF_H
#define PEAL_OBSERVE_SCHEDULE_DIFF_H

#include <stdbool.h>
#include <stdint.h>

enum { UNPAIRED = -1 };

/* Pairs equal keys, none of which is 0. */
typedef struct {
    const uint64_t *old_keys, *new_keys;
    int32_t *partners; /* for each old key: the index of a new one. They start as UNPAIRED */
    bool failed;       /* memory ran out */
} Diff;

/* A stretch of each sequence. */
typedef struct {
    int32_t old_first, old_end, new_first, new_end;
} Hunk;

/* Pairs as many as it can, in order. */
void diff_pair(Diff *diff, Hunk hunk);

/* Pairs the keys that stand once on each side, whatever their order. */
void diff_pair_moved(Diff *diff, Hunk hunk);

#endif
