/* A snapshot has only the pages of a monitor's variables that it needs, so to save one variable
 * costs the same in any monitor. Other processes may read a starred variable at any time, so every
 * access here is atomic. */
#include "sync/snapshot.h"

#include <stdlib.h>

#include "sync/atomic.h"

enum { PAGE_SLOTS = 32, FEW_PAGES = 4, WHOLE_SLOT = UINT8_MAX };

typedef struct {
    int32_t first;              /* of the monitor's variables */
    uint32_t copied;            /* a bit for each */
    uint8_t bytes[PAGE_SLOTS];  /* of one that is copied, a bit for each byte that is */
    int64_t values[PAGE_SLOTS]; /* whose other bytes are zero */
} Page;

typedef struct Snapshot {
    struct Snapshot *next;
    const Monitor *taken_in; /* in which the save stands, or NULL for the backup */
    int64_t *variables;      /* of the monitor that it is a copy of */
    uint32_t count, capacity;
    Map numbers; /* for 1 + the `first` of each page beyond the first few, 1 + its index */
    Page pages[];
} Snapshot;

static size_t bytes_for(uint32_t pages) {
    return sizeof(Snapshot) + pages * sizeof(Page);
}

/* Makes a snapshot if the link is NULL, and may move one. */
static bool grow(SyncContext *context, Snapshot **link, uint32_t capacity) {
    int64_t more = (int64_t)(bytes_for(capacity) - (*link ? bytes_for((*link)->capacity) : 0));
    if (!allowance_take(context->memory, more))
        return false;
    Snapshot *larger = realloc(*link, bytes_for(capacity));
    if (!larger) {
        allowance_give(context->memory, more);
        return false;
    }
    if (!*link)
        *larger = (Snapshot){0};
    larger->capacity = capacity;
    *link = larger;
    return true;
}

static uint32_t pages_for(int32_t count) {
    return ((uint32_t)count + PAGE_SLOTS - 1) / PAGE_SLOTS;
}

/* A new one goes to the front, with room for so many variables. */
static Snapshot **find_or_add(SyncContext *context, Waiter *self, const Monitor *taken_in,
                              int64_t *variables, int32_t count) {
    for (Snapshot **link = &self->snapshots; *link; link = &(*link)->next)
        if ((*link)->taken_in == taken_in && (*link)->variables == variables)
            return link;
    Snapshot *snapshot = NULL;
    if (!grow(context, &snapshot, pages_for(count)))
        return NULL;
    snapshot->next = self->snapshots;
    snapshot->taken_in = taken_in;
    snapshot->variables = variables;
    self->snapshots = snapshot;
    sched_charge(context->worker, 1);
    return &self->snapshots;
}

static Page *find_page(Snapshot *snapshot, int32_t first) {
    for (uint32_t i = 0; i < snapshot->count && i < FEW_PAGES; i++)
        if (snapshot->pages[i].first == first)
            return &snapshot->pages[i];
    uint32_t number = map_get(&snapshot->numbers, (uint64_t)first + 1);
    return number ? &snapshot->pages[number - 1] : NULL;
}

static Page *add_page(SyncContext *context, Snapshot **link, int32_t first) {
    if ((*link)->count == (*link)->capacity && !grow(context, link, 2 * (*link)->capacity))
        return NULL;
    Snapshot *snapshot = *link;
    if (snapshot->count >= FEW_PAGES) {
        uint32_t *number = map_at(&snapshot->numbers, (uint64_t)first + 1);
        if (!number)
            return NULL;
        *number = snapshot->count + 1;
    }
    Page *page = &snapshot->pages[snapshot->count++];
    page->first = first;
    page->copied = 0;
    return page;
}

static unsigned char *byte_of(int64_t *slot, unsigned bytes) {
    return (unsigned char *)slot + __builtin_ctz(bytes);
}

/* What has been copied already stays. */
static void copy_slot(Page *page, int i, int64_t *variable, uint8_t bytes) {
    uint8_t had = page->copied >> i & 1 ? page->bytes[i] : 0;
    page->copied |= 1U << i;
    page->bytes[i] = had | bytes;
    if (!had)
        page->values[i] = bytes == WHOLE_SLOT ? __atomic_load_n(variable, __ATOMIC_SEQ_CST) : 0;
    if (likely(!had && bytes == WHOLE_SLOT))
        return;
    for (unsigned left = bytes & ~had; left; left &= left - 1)
        *byte_of(&page->values[i], left) =
            __atomic_load_n(byte_of(variable, left), __ATOMIC_SEQ_CST);
}

static bool copy(SyncContext *context, Waiter *self, const Monitor *taken_in, int64_t *variables,
                 int32_t first, int32_t count, uint8_t bytes) {
    if (count == 0)
        return true;
    Snapshot **link = find_or_add(context, self, taken_in, variables, count);
    sched_charge(context->worker, count);
    for (int32_t at = first; link && at < first + count;) {
        Page *page = find_page(*link, at - at % PAGE_SLOTS);
        if (!page && !(page = add_page(context, link, at - at % PAGE_SLOTS)))
            return false;
        for (int32_t i = at - page->first; i < PAGE_SLOTS && at < first + count; i++, at++)
            copy_slot(page, i, &variables[at], bytes);
    }
    return link != NULL;
}

static void announce_change(SyncContext *context, Waiter *self, const Snapshot *snapshot,
                            const void *scalar, int64_t value) {
    if (!snapshot->taken_in)
        ANNOUNCE(context, ROLL_BACK, self, scalar, .value = value);
    else
        ANNOUNCE(context, RESTORE, self, scalar, .value = value);
    atomics_note_rewrite(context, self, scalar);
}

static void put_back_chars(SyncContext *context, Waiter *self, const Snapshot *snapshot,
                           int64_t *variable, int64_t value, uint8_t bytes) {
    for (unsigned left = bytes; left; left &= left - 1) {
        unsigned char *place = byte_of(variable, left), old = *byte_of(&value, left);
        if (__atomic_load_n(place, __ATOMIC_SEQ_CST) == old)
            continue;
        announce_change(context, self, snapshot, place, old);
        __atomic_store_n(place, old, __ATOMIC_SEQ_CST);
    }
}

/* Only an observer can tell a slot of chars that goes back whole from one that goes back by bytes.
 */
static bool is_seen_as_chars(const SyncContext *context, const Waiter *self,
                             const int64_t *variable) {
    return unlikely(context->watched & (ACTION(ROLL_BACK) | ACTION(RESTORE))) &&
           context->sync->plan.holds_chars(context->sync, self, variable);
}

static void put_back(SyncContext *context, Waiter *self, const Snapshot *snapshot,
                     const Page *page) {
    int64_t *variables = snapshot->variables + page->first;
    for (uint32_t bits = page->copied; bits; bits &= bits - 1) {
        int i = __builtin_ctz(bits);
        if (__atomic_load_n(&variables[i], __ATOMIC_SEQ_CST) == page->values[i])
            continue;
        if (page->bytes[i] != WHOLE_SLOT || is_seen_as_chars(context, self, &variables[i])) {
            put_back_chars(context, self, snapshot, &variables[i], page->values[i], page->bytes[i]);
        } else {
            announce_change(context, self, snapshot, &variables[i], page->values[i]);
            __atomic_store_n(&variables[i], page->values[i], __ATOMIC_SEQ_CST);
        }
    }
}

static void discard(SyncContext *context, Snapshot **link) {
    Snapshot *snapshot = *link;
    *link = snapshot->next;
    allowance_give(context->memory, (int64_t)bytes_for(snapshot->capacity));
    map_free(&snapshot->numbers);
    free(snapshot);
}

static void drop(SyncContext *context, Waiter *self, const Monitor *taken_in, bool writes_back) {
    for (Snapshot **link = &self->snapshots; *link;) {
        Snapshot *snapshot = *link;
        if (snapshot->taken_in != taken_in) {
            link = &snapshot->next;
            continue;
        }
        for (uint32_t i = 0; writes_back && i < snapshot->count; i++)
            put_back(context, self, snapshot, &snapshot->pages[i]);
        discard(context, link);
    }
}

static bool copy_all(SyncContext *context, Waiter *self, const Monitor *taken_in,
                     const Hold *hold) {
    const MonitorPlan *plan = hold_plan(context->sync, hold);
    return copy(context, self, taken_in, monitor_variables(hold->monitor, plan), 0,
                plan->variable_count, WHOLE_SLOT);
}

bool snapshot_back_up(SyncContext *context, Waiter *self, const Exclusivity *wanted) {
    if (!context->sync->plan.backup)
        return true;
    ANNOUNCE(context, BACK_UP, self);
    FOR_EACH_RELEASED (hold, self) {
        if (hold_exclusivity(context->sync, hold) != wanted &&
            !copy_all(context, self, NULL, hold)) {
            drop(context, self, NULL, false);
            return false;
        }
    }
    return true;
}

bool snapshot_save(SyncContext *context, Waiter *self, const void *start, size_t size) {
    const Hold *hold = hold_around(context->sync, self, start);
    int64_t *variables = monitor_variables(hold->monitor, hold_plan(context->sync, hold));
    size_t offset = (size_t)((const char *)start - (const char *)variables), slot = sizeof(int64_t);
    uint8_t bytes = size == 1 ? (uint8_t)(1U << offset % slot) : WHOLE_SLOT;
    return copy(context, self, hold->monitor, variables, (int32_t)(offset / slot),
                (int32_t)((size + slot - 1) / slot), bytes);
}

bool snapshot_save_others(SyncContext *context, Waiter *self, const Monitor *monitor) {
    for (const Hold *hold = self->holds; hold; hold = hold->outer)
        if (hold->monitor != monitor && !copy_all(context, self, monitor, hold))
            return false;
    return true;
}

void snapshot_write_back(SyncContext *context, Waiter *self, const Monitor *taken_in) {
    bool is_guarded = self->snapshots && atomics_begin_rewriting(context, self);
    drop(context, self, taken_in, true);
    atomics_end_rewriting(context, is_guarded);
}

void snapshot_forget_on_return(SyncContext *context, Waiter *self) {
    if (self->snapshots && !self->holds->reentries)
        drop(context, self, self->holds->monitor, false);
}

void snapshot_forget_all(SyncContext *context, Waiter *self) {
    while (self->snapshots)
        discard(context, &self->snapshots);
}

void snapshot_forget_going(SyncContext *context, Waiter *self, IsGoing *is_going,
                           const void *about) {
    for (Snapshot **link = &self->snapshots; *link;) {
        if (is_going(about, (*link)->variables))
            discard(context, link);
        else
            link = &(*link)->next;
    }
}

/* ---- Coding ---- */

static void code_page(Codec *codec, Page *page) {
    page->copied = (uint32_t)code_number(codec, page->copied);
    for (uint32_t bits = page->copied; bits; bits &= bits - 1) {
        int i = __builtin_ctz(bits);
        page->bytes[i] =
            (uint8_t)~code_number(codec, codec->loading ? 0 : (uint8_t)~page->bytes[i]);
        page->values[i] = code_integer(codec, codec->loading ? 0 : page->values[i]);
    }
}

/* In order of the variables, whatever the order of the saves. */
static void save_pages(Coder *coder, Snapshot *snapshot) {
    for (int32_t first = 0, left = (int32_t)snapshot->count; left > 0; first += PAGE_SLOTS) {
        Page *page = find_page(snapshot, first);
        if (page) {
            code_index(coder->codec, first / PAGE_SLOTS + 1);
            code_page(coder->codec, page);
            left--;
        }
    }
    code_index(coder->codec, 0);
}

static bool load_pages(Coder *coder, Snapshot **link) {
    for (int32_t number; (number = code_index(coder->codec, 0));) {
        Page *page = add_page(coder->context, link, (number - 1) * PAGE_SLOTS);
        if (!page)
            return false;
        code_page(coder->codec, page);
    }
    return true;
}

void snapshots_code(Coder *coder, size_t index) {
    Codec *codec = coder->codec;
    Snapshot **link = &coder->waiters[index]->snapshots;
    for (int64_t *variables;
         (variables = coder->code_reference(coder, *link ? (*link)->variables : NULL, index));
         link = &(*link)->next) {
        if (codec->loading)
            codec->failed |= !grow(coder->context, link, 1) || !load_pages(coder, link);
        else if (*link)
            save_pages(coder, *link);
        if (codec->failed || !*link)
            return;
        (*link)->variables = variables;
        (*link)->taken_in = coder->code_reference(coder, (Monitor *)(*link)->taken_in, index);
    }
}
