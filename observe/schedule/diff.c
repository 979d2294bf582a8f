/* A small hunk gets the best pairing there is. A large one first loses the ends that are alike, and
 * is then cut at a key that stands once on each side, which bounds the cost for any two texts. */
#include "observe/schedule/diff.h"

#include <stdlib.h>

#include "base/map.h"

enum { MOST_CELLS = 1 << 22, MOST_CUTS = 48, NEIGHBOURS = 4, REPEATED = INT32_MAX };

static Hunk pair_ends(Diff *diff, Hunk hunk) {
    while (hunk.old_first < hunk.old_end && hunk.new_first < hunk.new_end &&
           diff->old_keys[hunk.old_first] == diff->new_keys[hunk.new_first])
        diff->partners[hunk.old_first++] = hunk.new_first++;
    while (hunk.old_first < hunk.old_end && hunk.new_first < hunk.new_end &&
           diff->old_keys[hunk.old_end - 1] == diff->new_keys[hunk.new_end - 1])
        diff->partners[--hunk.old_end] = --hunk.new_end;
    return hunk;
}

/* Of pairing two keys. It is more if their neighbours are alike too, so that a run of keys stays
 * together and is not scattered over a stretch that has been put in. */
static int worth(const Diff *diff, Hunk hunk, int32_t i, int32_t j) {
    const uint64_t *before = diff->old_keys + i, *after = diff->new_keys + j;
    if (*before != *after)
        return 0;
    int back = 1, on = 1;
    while (back <= NEIGHBOURS && i - back >= hunk.old_first && j - back >= hunk.new_first &&
           before[-back] == after[-back])
        back++;
    while (on <= NEIGHBOURS && i + on < hunk.old_end && j + on < hunk.new_end &&
           before[on] == after[on])
        on++;
    return back + on - 1;
}

static size_t cells_for(Hunk hunk) {
    return (size_t)(hunk.old_end - hunk.old_first + 1) *
           (size_t)(hunk.new_end - hunk.new_first + 1);
}

/* There is a row for each old key and a column for each new one. A cell has the worth of the best
 * pairing from those two on. */
static void pair_exactly(Diff *diff, Hunk hunk) {
    uint16_t *cells = calloc(cells_for(hunk), sizeof *cells);
    if (!cells) {
        diff->failed = true;
        return;
    }
    ptrdiff_t below = hunk.new_end - hunk.new_first + 1;
    for (int32_t i = hunk.old_end - 1; i >= hunk.old_first; i--) {
        for (int32_t j = hunk.new_end - 1; j >= hunk.new_first; j--) {
            uint16_t *cell = &cells[(i - hunk.old_first) * below + j - hunk.new_first];
            int paired = cell[below + 1] + worth(diff, hunk, i, j);
            int unpaired = cell[below] > cell[1] ? cell[below] : cell[1];
            *cell = (uint16_t)(paired > unpaired ? paired : unpaired);
        }
    }
    for (int32_t i = hunk.old_first, j = hunk.new_first; i < hunk.old_end && j < hunk.new_end;) {
        const uint16_t *cell = &cells[(i - hunk.old_first) * below + j - hunk.new_first];
        int gain = worth(diff, hunk, i, j);
        if (gain && *cell == cell[below + 1] + gain)
            diff->partners[i++] = j++;
        else if (*cell == cell[1])
            j++;
        else
            i++;
    }
    free(cells);
}

/* For each key on each side: 1 + its index, or REPEATED. */
typedef struct {
    Map before, after;
} Census;

static void count(Diff *diff, Map *side, uint64_t key, int32_t index) {
    uint32_t *entry = map_at(side, key);
    if (entry)
        *entry = *entry ? REPEATED : (uint32_t)index + 1;
    diff->failed |= !entry;
}

static Census take_census(Diff *diff, Hunk hunk) {
    Census census = {0};
    for (int32_t i = hunk.old_first; i < hunk.old_end; i++)
        count(diff, &census.before, diff->old_keys[i], i);
    for (int32_t i = hunk.new_first; i < hunk.new_end; i++)
        count(diff, &census.after, diff->new_keys[i], i);
    return census;
}

static void free_census(Census *census) {
    map_free(&census->before);
    map_free(&census->after);
}

static int32_t only_partner(const Census *census, uint64_t key) {
    uint32_t entry = map_get(&census->after, key);
    bool is_lone = entry && entry != REPEATED && map_get(&census->before, key) != REPEATED;
    return is_lone ? (int32_t)entry - 1 : UNPAIRED;
}

/* Pairs the lone key that is nearest the middle, and returns its index, or UNPAIRED. */
static int32_t pair_anchor(Diff *diff, Hunk hunk) {
    Census census = take_census(diff, hunk);
    int32_t middle = hunk.old_first + (hunk.old_end - hunk.old_first) / 2, anchor = UNPAIRED;
    for (int32_t i = hunk.old_first; i < hunk.old_end; i++)
        if (only_partner(&census, diff->old_keys[i]) != UNPAIRED &&
            (anchor == UNPAIRED || abs(i - middle) < abs(anchor - middle)))
            anchor = i;
    if (anchor != UNPAIRED)
        diff->partners[anchor] = only_partner(&census, diff->old_keys[anchor]);
    free_census(&census);
    return anchor;
}

static void pair(Diff *diff, Hunk hunk, int cuts_left) {
    if (cells_for(hunk) > MOST_CELLS)
        hunk = pair_ends(diff, hunk);
    if (hunk.old_first == hunk.old_end || hunk.new_first == hunk.new_end || diff->failed)
        return;
    if (cells_for(hunk) <= MOST_CELLS) {
        pair_exactly(diff, hunk);
        return;
    }
    int32_t anchor = cuts_left ? pair_anchor(diff, hunk) : UNPAIRED;
    if (anchor == UNPAIRED)
        return;
    int32_t partner = diff->partners[anchor];
    pair(diff, (Hunk){hunk.old_first, anchor, hunk.new_first, partner}, cuts_left - 1);
    pair(diff, (Hunk){anchor + 1, hunk.old_end, partner + 1, hunk.new_end}, cuts_left - 1);
}

void diff_pair(Diff *diff, Hunk hunk) {
    pair(diff, hunk, MOST_CUTS);
}

void diff_pair_moved(Diff *diff, Hunk hunk) {
    Census census = take_census(diff, hunk);
    for (int32_t i = hunk.old_first; i < hunk.old_end; i++)
        if (diff->partners[i] == UNPAIRED)
            diff->partners[i] = only_partner(&census, diff->old_keys[i]);
    free_census(&census);
}
