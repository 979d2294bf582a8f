/* The texts are compared as words, so that layout, comments and letter case make no difference.
 * Whole lines are paired first, since a common word alone says little, and then the words of the
 * changed lines between them. */
#include "observe/schedule/edit.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/unicode.h"
#include "observe/schedule/diff.h"

/* A text's words, which include its strings and symbols, and the lines that have any. */
typedef struct {
    ARRAY(SourcePoint) starts;
    ARRAY(uint64_t) keys;
    ARRAY(int32_t) line_starts; /* the index of each line's first word, and then their number */
    ARRAY(uint64_t) line_keys;
} Wording;

struct Edit {
    Wording before, after;
    int32_t *heirs; /* for each old word: the index of a new one */
};

/* ---- Reading ---- */

static bool is_in_name(char c) {
    return (c >= '0' && c <= '9') || ((c | ' ') >= 'a' && (c | ' ') <= 'z') || c == '_' ||
           (unsigned char)c >= FIRST_NON_ASCII;
}

static bool starts_with(const char *at, const char *mark) {
    return strncmp(at, mark, strlen(mark)) == 0;
}

static const char *after_brackets(const char *at, const char *open, const char *close) {
    int32_t depth = 0;
    do {
        int change = starts_with(at, open) - starts_with(at, close);
        depth += change;
        at += change ? strlen(open) : 1;
    } while (depth > 0 && *at);
    return at;
}

/* NULL if none starts there. */
static const char *after_comment(const char *at) {
    return starts_with(at, "(*")   ? after_brackets(at, "(*", "*)")
           : starts_with(at, "{")  ? after_brackets(at, "{", "}")
           : starts_with(at, "//") ? at + strcspn(at, "\n")
                                   : NULL;
}

static const char *after_word(const char *at) {
    if (*at == '\'') {
        at += 1 + strcspn(at + 1, "'\n");
        return at + (*at == '\'');
    }
    if (!is_in_name(*at))
        return at + 1;
    while (is_in_name(*at))
        at++;
    return at;
}

/* As FNV-1a, but never 0. */
static uint64_t mixed(uint64_t key, uint64_t more) {
    key = (key ^ more) * 0x100000001B3;
    return key ? key : 1;
}

static bool add_word(Wording *wording, SourcePoint start, const char *at, const char *end) {
    uint64_t key = 1;
    for (; at < end; at++)
        key = mixed(key, (unsigned char)(*at >= 'A' && *at <= 'Z' ? *at | ' ' : *at));
    size_t count = wording->starts.count;
    if ((count == 0 || wording->starts.items[count - 1].line != start.line) &&
        !(ARRAY_PUSH(&wording->line_starts, (int32_t)count) && ARRAY_PUSH(&wording->line_keys, 1)))
        return false;
    uint64_t *line_key = &wording->line_keys.items[wording->line_keys.count - 1];
    *line_key = mixed(*line_key, key);
    return ARRAY_PUSH(&wording->starts, start) && ARRAY_PUSH(&wording->keys, key);
}

static bool read_words(Wording *wording, const char *at) {
    for (SourcePoint point = {1, 1}; *at;) {
        const char *comment_end = after_comment(at);
        const char *end = comment_end ? comment_end : after_word(at);
        if (!comment_end && (unsigned char)*at > ' ' && !add_word(wording, point, at, end))
            return false;
        for (; at < end; at++) {
            if (*at == '\n')
                point = (SourcePoint){point.line + 1, 1};
            else
                point.column += !unicode_is_continuation(*at);
        }
    }
    return ARRAY_PUSH(&wording->line_starts, (int32_t)wording->starts.count);
}

static void free_words(Wording *wording) {
    free(wording->starts.items);
    free(wording->keys.items);
    free(wording->line_starts.items);
    free(wording->line_keys.items);
}

/* ---- Pairing ---- */

static int32_t *new_partners(size_t count) {
    int32_t *partners = calloc(count + 1, sizeof *partners);
    for (size_t i = 0; partners && i < count; i++)
        partners[i] = UNPAIRED;
    return partners;
}

static void pair_words_of(const Edit *edit, Diff *words, Hunk lines) {
    const int32_t *before = edit->before.line_starts.items, *after = edit->after.line_starts.items;
    diff_pair(words, (Hunk){before[lines.old_first], before[lines.old_end], after[lines.new_first],
                            after[lines.new_end]});
}

static void pair_changed_lines(const Edit *edit, Diff *words, const int32_t *partners, Hunk all) {
    Hunk gap = {0};
    for (int32_t i = 0; i <= all.old_end; i++) {
        if (i < all.old_end && partners[i] == UNPAIRED)
            continue;
        gap.old_end = i;
        gap.new_end = i < all.old_end ? partners[i] : all.new_end;
        pair_words_of(edit, words, gap);
        gap = (Hunk){.old_first = gap.old_end + 1, .new_first = gap.new_end + 1};
    }
}

/* A line that has moved whole overrules what its words were paired with where it was. */
static bool pair_words(Edit *edit) {
    const Wording *before = &edit->before, *after = &edit->after;
    Hunk all = {0, (int32_t)before->line_keys.count, 0, (int32_t)after->line_keys.count};
    Diff lines = {before->line_keys.items, after->line_keys.items,
                  .partners = new_partners(before->line_keys.count)};
    Diff words = {before->keys.items, after->keys.items, .partners = edit->heirs};
    if (!lines.partners)
        return false;
    diff_pair(&lines, all);
    pair_changed_lines(edit, &words, lines.partners, all);
    diff_pair_moved(&lines, all);
    for (int32_t i = 0; i < all.old_end; i++)
        if (lines.partners[i] != UNPAIRED)
            pair_words_of(edit, &words, (Hunk){i, i + 1, lines.partners[i], lines.partners[i] + 1});
    free(lines.partners);
    return !lines.failed && !words.failed;
}

/* Words that are gone have as heirs those that stand in their stead, or else the next that stayed.
 */
static void name_heirs(Edit *edit) {
    int32_t count = (int32_t)edit->before.keys.count, last = (int32_t)edit->after.keys.count - 1;
    for (int32_t i = 0, end = 0; i < count; i++) {
        if (edit->heirs[i] != UNPAIRED)
            continue;
        while (end < count && (end <= i || edit->heirs[end] == UNPAIRED))
            end++;
        int32_t next = i ? edit->heirs[i - 1] + 1 : 0, most = end < count ? edit->heirs[end] : last;
        edit->heirs[i] = next < most ? next : most;
    }
}

Edit *edit_new(const char *old_text, const char *new_text) {
    Edit *edit = calloc(1, sizeof *edit);
    if (edit && read_words(&edit->before, old_text) && read_words(&edit->after, new_text))
        edit->heirs = new_partners(edit->before.keys.count);
    if (!edit || !edit->heirs || !pair_words(edit)) {
        edit_free(edit);
        return NULL;
    }
    name_heirs(edit);
    return edit;
}

void edit_free(Edit *edit) {
    if (!edit)
        return;
    free_words(&edit->before);
    free_words(&edit->after);
    free(edit->heirs);
    free(edit);
}

/* ---- Asking ---- */

static size_t first_word_from(const Wording *wording, SourcePoint point) {
    size_t low = 0;
    for (size_t high = wording->starts.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        SourcePoint start = wording->starts.items[middle];
        if (start.line != point.line ? start.line < point.line : start.column < point.column)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

SourcePoint edit_follow(const Edit *edit, SourcePoint before) {
    size_t word = first_word_from(&edit->before, before);
    bool has_heir = word < edit->before.starts.count && edit->heirs[word] != UNPAIRED;
    return has_heir ? edit->after.starts.items[edit->heirs[word]] : before;
}

bool edit_links_lines(const Edit *edit, int32_t old_line, int32_t new_line) {
    const SourcePoint *starts = edit->before.starts.items;
    for (size_t i = first_word_from(&edit->before, (SourcePoint){old_line, 0});
         i < edit->before.starts.count && starts[i].line == old_line; i++)
        if (edit_follow(edit, starts[i]).line == new_line)
            return true;
    return false;
}
