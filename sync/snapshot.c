/* Other processes may read a starred variable at any time, so every access here is atomic. */
#include "sync/snapshot.h"

#include <stdlib.h>
#include <string.h>

#include "sync/exclusivity.h"

static size_t bitmap_words(const Monitor *monitor) {
    return ((size_t)monitor->variable_count + 63) / 64;
}

static Snapshot *find_or_add(SyncContext *context, Waiter *self, int32_t taken_in,
                             const Monitor *monitor) {
    for (Snapshot *snapshot = self->snapshots; snapshot; snapshot = snapshot->next)
        if (snapshot->taken_in == taken_in && snapshot->monitor == monitor->number)
            return snapshot;
    size_t bytes = sizeof(Snapshot) + bitmap_words(monitor) * sizeof(uint64_t);
    Snapshot *snapshot = malloc(bytes + (size_t)monitor->variable_count * sizeof(int64_t));
    if (!snapshot || !allowance_take(context->memory, (int64_t)bytes)) {
        free(snapshot);
        return NULL;
    }
    *snapshot = (Snapshot){self->snapshots, taken_in, monitor->number, (int64_t)bytes,
                           (uint64_t *)&snapshot->values[monitor->variable_count]};
    memset(snapshot->copied, 0, bitmap_words(monitor) * sizeof(uint64_t));
    sched_charge(context->worker, (int64_t)bitmap_words(monitor));
    return self->snapshots = snapshot;
}

static bool pay_for(SyncContext *context, Snapshot *snapshot, int32_t first, int32_t count) {
    int64_t bytes = 0;
    for (int32_t i = first; i < first + count; i++)
        bytes += snapshot_has(snapshot, i) ? 0 : (int64_t)sizeof(int64_t);
    if (!allowance_take(context->memory, bytes))
        return false;
    snapshot->bytes += bytes;
    sched_charge(context->worker, count);
    return true;
}

static bool copy(SyncContext *context, Waiter *self, int32_t taken_in, const Monitor *monitor,
                 int32_t first, int32_t count) {
    if (count == 0)
        return true;
    Snapshot *snapshot = find_or_add(context, self, taken_in, monitor);
    if (!snapshot || !pay_for(context, snapshot, first, count))
        return false;
    for (int32_t i = first; i < first + count; i++) {
        if (!snapshot_has(snapshot, i))
            snapshot->values[i] = __atomic_load_n(&monitor->variables[i], __ATOMIC_SEQ_CST);
        snapshot->copied[i / 64] |= (uint64_t)1 << (i % 64);
    }
    return true;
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
static void drop(SyncContext *context, Waiter *self, int32_t taken_in, const Monitor *monitors) {
    for (Snapshot **link = &self->snapshots; *link;) {
        Snapshot *snapshot = *link;
        if (snapshot->taken_in != taken_in) {
            link = &snapshot->next;
            continue;
        }
        if (monitors)
            put_back(&monitors[snapshot->monitor], snapshot);
        *link = snapshot->next;
        allowance_give(context->memory, snapshot->bytes);
        free(snapshot);
    }
}

bool snapshot_back_up(SyncContext *context, Waiter *self, const Exclusivity *wanted) {
    if (!context->sync->plan.backup)
        return true;
    FOR_EACH_RELEASED (hold, self) {
        const Monitor *monitor = &context->sync->monitors[hold->monitor];
        if (monitor->exclusivity != wanted &&
            !copy(context, self, SNAPSHOT_BACKUP, monitor, 0, monitor->variable_count)) {
            drop(context, self, SNAPSHOT_BACKUP, NULL);
            return false;
        }
    }
    return true;
}

bool snapshot_save(SyncContext *context, Waiter *self, const Monitor *monitor, int32_t first,
                   int32_t count) {
    return copy(context, self, monitor->number, monitor, first, count);
}

bool snapshot_save_others(SyncContext *context, Waiter *self, const Monitor *monitor) {
    for (const Hold *hold = self->holds; hold; hold = hold->outer) {
        const Monitor *other = &context->sync->monitors[hold->monitor];
        if (other != monitor &&
            !copy(context, self, monitor->number, other, 0, other->variable_count))
            return false;
    }
    return true;
}

void snapshot_write_back(SyncContext *context, Waiter *self, int32_t taken_in) {
    drop(context, self, taken_in, context->sync->monitors);
}

void snapshot_forget_on_return(SyncContext *context, Waiter *self) {
    if (!self->snapshots)
        return;
    for (const Hold *hold = self->holds->outer; hold; hold = hold->outer)
        if (hold->monitor == self->holds->monitor)
            return;
    drop(context, self, self->holds->monitor, NULL);
}

void snapshot_forget_all(SyncContext *context, Waiter *self) {
    while (self->snapshots)
        drop(context, self, self->snapshots->taken_in, NULL);
}
