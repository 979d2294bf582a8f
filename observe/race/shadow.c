/* Memory is used again: by a later frame of the same process, or, once freed, by any other. The
 * first needs no care, since all who could reach the old variable were done with it, at a coend or
 * the end of a rendezvous, before its owner returned. For the second, a cell starts afresh when
 * its address has a new owner. */
#include "stress/shadow.h"

#include <stdlib.h>

#include "runtime/owner.h"

enum { SHORT_LIST = 8 };

static void forget_accesses(Cell *cell) {
    cell->write.time = 0;
    cell->reads.count = cell->semaphore_uses.count = 0;
}

/* A cell keeps the memory of its lists from one run to the next. */
static Cell *find_or_add(Shadow *shadow, const void *address) {
    uint32_t *place = map_at(&shadow->places, (uintptr_t)address);
    if (place && *place)
        return &shadow->cells.items[*place - 1];
    if (!place || !ARRAY_RESERVE(&shadow->cells, shadow->cells.count + 1)) {
        shadow->failed = true;
        return NULL;
    }
    Cell *cell = &shadow->cells.items[shadow->cells.count++];
    *place = (uint32_t)shadow->cells.count;
    cell->owner = 0;
    cell->clocks[0] = cell->clocks[1] = NULL;
    forget_accesses(cell);
    return cell;
}

Cell *shadow_cell(Shadow *shadow, ClockPool *pool, const Run *run, const Roster *roster,
                  const Process *process, const void *address) {
    Cell *cell = find_or_add(shadow, address);
    const Process *owner = cell ? roster_process(roster, cell->owner) : NULL;
    if (!cell || (owner && process_owns(owner, address)))
        return cell;
    owner = owner_of(run, process, address);
    if (!owner)
        return NULL;
    cell->owner = roster_number(roster, owner);
    clock_clear(pool, &cell->clocks[0]);
    clock_clear(pool, &cell->clocks[1]);
    forget_accesses(cell);
    return cell;
}

static bool precedes(const Access *earlier, const Access *access, const Clock *known) {
    return earlier->process == access->process ||
           earlier->time <= clock_get(known, earlier->process);
}

static int by_process_then_latest(const void *left, const void *right) {
    const Access *a = left;
    const Access *b = right;
    if (a->process != b->process)
        return a->process < b->process ? -1 : 1;
    return a->step > b->step ? -1 : a->step < b->step;
}

static void keep_latest_of_each_process(Accesses *list) {
    qsort(list->items, list->count, sizeof(Access), by_process_then_latest);
    size_t kept = 1;
    for (size_t i = 1; i < list->count; i++)
        if (list->items[i].process != list->items[kept - 1].process)
            list->items[kept++] = list->items[i];
    list->count = kept;
}

/* Whatever would race with an access also races with a like one that follows it. */
static bool remember(Accesses *list, const Access *access, const Clock *known) {
    while (list->count && precedes(&list->items[list->count - 1], access, known) &&
           list->items[list->count - 1].kind >= access->kind)
        list->count--;
    if (list->count == 0)
        list->tidy_at = SHORT_LIST;
    if (list->count >= list->tidy_at) {
        keep_latest_of_each_process(list);
        list->tidy_at = 2 * list->count + SHORT_LIST;
    }
    return ARRAY_PUSH(list, *access);
}

static bool conflict(AccessKind earlier, AccessKind later) {
    return earlier == ACCESS_WRITE || later == ACCESS_WRITE ||
           (earlier == ACCESS_READ && later == ACCESS_SEMAPHORE) ||
           (earlier == ACCESS_SEMAPHORE && later == ACCESS_READ);
}

static const Access *latest_racing(const Accesses *list, const Access *access, const Clock *known) {
    for (size_t i = list->count; i-- > 0;)
        if (conflict(list->items[i].kind, access->kind) &&
            !precedes(&list->items[i], access, known))
            return &list->items[i];
    return NULL;
}

const Access *shadow_rival(const Cell *cell, const Access *access, const Clock *known) {
    if (!precedes(&cell->write, access, known))
        return &cell->write;
    const Access *rival = NULL;
    if (conflict(ACCESS_READ, access->kind))
        rival = latest_racing(&cell->reads, access, known);
    if (!rival && conflict(ACCESS_SEMAPHORE, access->kind))
        rival = latest_racing(&cell->semaphore_uses, access, known);
    return rival;
}

void shadow_note(Shadow *shadow, Cell *cell, const Access *access, const Clock *known) {
    if (access->kind == ACCESS_WRITE) {
        forget_accesses(cell);
        cell->write = *access;
        return;
    }
    Accesses *list = access->kind == ACCESS_READ ? &cell->reads : &cell->semaphore_uses;
    shadow->failed |= !remember(list, access, known);
}

void shadow_clear(Shadow *shadow) {
    map_clear(&shadow->places);
    shadow->cells.count = 0;
    shadow->failed = false;
}

void shadow_free(Shadow *shadow) {
    for (size_t i = 0; i < shadow->cells.capacity; i++) {
        free(shadow->cells.items[i].reads.items);
        free(shadow->cells.items[i].semaphore_uses.items);
    }
    free(shadow->cells.items);
    map_free(&shadow->places);
}
