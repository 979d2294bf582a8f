/* Other processes may read a starred variable at any time, so every access here is atomic. */
#include "sync/snapshot.h"

#include <stdlib.h>
#include <string.h>

#include "sync/exclusivity.h"

static size_t bitmap_words(const Monitor *monitor) {
    return ((size_t)monitor->variable_count + 63) / 64;
}

static Snapshot *find_or_add(Waiter *self, int32_t taken_in, const Monitor *monitor) {
    for (Snapshot *snapshot = self->snapshots; snapshot; snapshot = snapshot->next)
        if (snapshot->taken_in == taken_in && snapshot->monitor == monitor->number)
            return snapshot;
    size_t words = (size_t)monitor->variable_count + bitmap_words(monitor);
    Snapshot *snapshot = malloc(sizeof *snapshot + words * sizeof(int64_t));
    if (!snapshot)
        return NULL;
    snapshot->next = self->snapshots;
    snapshot->taken_in = taken_in;
    snapshot->monitor = monitor->number;
    snapshot->copied = (uint64_t *)&snapshot->values[monitor->variable_count];
    memset(snapshot->copied, 0, bitmap_words(monitor) * sizeof(uint64_t));
    return self->snapshots = snapshot;
}

static bool copy(Waiter *self, int32_t taken_in, const Monitor *monitor, int32_t first,
                 int32_t count) {
    if (count == 0)
        return true;
    Snapshot *snapshot = find_or_add(self, taken_in, monitor);
    for (int32_t i = first; snapshot && i < first + count; i++) {
        uint64_t bit = (uint64_t)1 << (i % 64);
        if (!(snapshot->copied[i / 64] & bit))
            snapshot->values[i] = __atomic_load_n(&monitor->variables[i], __ATOMIC_SEQ_CST);
        snapshot->copied[i / 64] |= bit;
    }
    return snapshot != NULL;
}

static void put_back(const Monitor *monitor, const Snapshot *snapshot) {
    for (size_t word = 0; word < bitmap_words(monitor); word++) {
        for (uint64_t bits = snapshot->copied[word]; bits; bits &= bits - 1) {
            size_t i = word * 64 + (size_t)__builtin_ctzll(bits);
            if (__atomic_load_n(&monitor->variables[i], __ATOMIC_SEQ_CST) != snapshot->values[i])
                __atomic_store_n(&monitor->variables[i], snapshot->values[i], __ATOMIC_SEQ_CST);
        }
    }
}

/* Writes them back to `monitors` first, unless that is NULL. */
static void drop(Waiter *self, int32_t taken_in, const Monitor *monitors) {
    for (Snapshot **link = &self->snapshots; *link;) {
        Snapshot *snapshot = *link;
        if (snapshot->taken_in != taken_in) {
            link = &snapshot->next;
            continue;
        }
        if (monitors)
            put_back(&monitors[snapshot->monitor], snapshot);
        *link = snapshot->next;
        free(snapshot);
    }
}

bool snapshot_back_up(const Sync *sync, Waiter *self, const Exclusivity *wanted) {
    if (!sync->plan.backup)
        return true;
    FOR_EACH_RELEASED (hold, self) {
        const Monitor *monitor = &sync->monitors[hold->monitor];
        if (monitor->exclusivity != wanted &&
            !copy(self, SNAPSHOT_BACKUP, monitor, 0, monitor->variable_count)) {
            drop(self, SNAPSHOT_BACKUP, NULL);
            return false;
        }
    }
    return true;
}

bool snapshot_save(Waiter *self, const Monitor *monitor, int32_t first, int32_t count) {
    return copy(self, monitor->number, monitor, first, count);
}

bool snapshot_save_others(const Sync *sync, Waiter *self, const Monitor *monitor) {
    for (const Hold *hold = self->holds; hold; hold = hold->outer) {
        const Monitor *other = &sync->monitors[hold->monitor];
        if (other != monitor && !copy(self, monitor->number, other, 0, other->variable_count))
            return false;
    }
    return true;
}

void snapshot_write_back(const Sync *sync, Waiter *self, int32_t taken_in) {
    drop(self, taken_in, sync->monitors);
}

void snapshot_forget_on_return(Waiter *self) {
    if (!self->snapshots)
        return;
    for (const Hold *hold = self->holds->outer; hold; hold = hold->outer)
        if (hold->monitor == self->holds->monitor)
            return;
    drop(self, self->holds->monitor, NULL);
}

void snapshot_forget_all(Waiter *self) {
    while (self->snapshots)
        drop(self, self->snapshots->taken_in, NULL);
}
