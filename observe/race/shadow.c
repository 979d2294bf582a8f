/* Memory is used again: by a later frame or extent of the same process, or, once freed, by any
 * other. The first needs no care, since all who could reach the old variable were done with it, at
 * a coend or the end of a rendezvous, before its owner returned. For the second, a cell starts
 * afresh when its address has a new owner. */
#include "observe/race/shadow.h"

#include <stdlib.h>

#include "runtime/core/owner.h"
#include "runtime/core/stack.h"
#include "sync/objects.h"

enum { SHORT_LIST = 8 };

static void forget_accesses(Cell *cell) {
    cell->write.time = 0;
    cell->reads.count = cell->updates.count = 0;
}

/* A row's key keeps the address's place in its slot, so each char has a cell of its own. */
static uint32_t *number_of(Shadow *shadow, const void *address) {
    uintptr_t column = (uintptr_t)address / sizeof(Slot) % ROW_CELLS;
    uint32_t *row = map_at(&shadow->numbers, (uintptr_t)address - column * sizeof(Slot));
    if (row && !*row && ARRAY_PUSH(&shadow->rows, (ShadowRow){0}))
        *row = (uint32_t)shadow->rows.count;
    return row && *row ? &shadow->rows.items[*row - 1].cells[column] : NULL;
}

/* A cell keeps the memory of its lists from one run to the next. */
static Cell *find_or_add(Shadow *shadow, const void *address) {
    uint32_t *number = number_of(shadow, address);
    if (number && *number)
        return &shadow->cells.items[*number - 1];
    if (!number || !ARRAY_RESERVE(&shadow->cells, shadow->cells.count + 1)) {
        shadow->failed = true;
        return NULL;
    }
    Cell *cell = &shadow->cells.items[shadow->cells.count++];
    *number = (uint32_t)shadow->cells.count;
    cell->owner = 0;
    cell->clock = NULL;
    forget_accesses(cell);
    return cell;
}

/* A monitor, say, or a global or a literal. */
static bool lasts_all_run(const Run *run, const void *address) {
    return frame_is_in_record(run->main, address) || address == run->sync.common ||
           INDEX_IN(&run->sync, 1, address) == 0 ||
           INDEX_IN(run->bytecode->literals, run->bytecode->literal_bytes, address) >= 0;
}

/* Another process that is not blocked may be changing its stack, and has lent nothing from it. */
static bool still_owns(const Run *run, const Process *owner, const Process *user,
                       const void *address) {
    if (owner != user && owner->waiter.state == WAIT_NONE)
        return frame_is_in_record(owner, address);
    return process_owns(run, owner, address);
}

Cell *shadow_cell(Shadow *shadow, ClockPool *pool, const Run *run, const Roster *roster,
                  const Process *process, const void *address) {
    Cell *cell = find_or_add(shadow, address);
    if (!cell || lasts_all_run(run, address))
        return cell;
    const Process *owner = roster_process(roster, cell->owner);
    if (owner && still_owns(run, owner, process, address))
        return cell;
    owner = owner_of(run, process, address);
    if (!owner)
        return NULL;
    cell->owner = roster_number(roster, owner);
    clock_clear(pool, &cell->clock);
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

/* A probe changes nothing, and so does not race with a read. */
static bool conflict(ActionKind earlier, ActionKind later) {
    return earlier == ACTION_WRITE || later == ACTION_WRITE ||
           (earlier == ACTION_READ && later == ACTION_UPDATE) ||
           (earlier == ACTION_UPDATE && later == ACTION_READ);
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
    if (conflict(ACTION_READ, access->kind))
        rival = latest_racing(&cell->reads, access, known);
    if (!rival && conflict(ACTION_UPDATE, access->kind))
        rival = latest_racing(&cell->updates, access, known);
    return rival;
}

void shadow_note(Shadow *shadow, Cell *cell, const Access *access, const Clock *known) {
    if (access->kind == ACTION_WRITE) {
        forget_accesses(cell);
        cell->write = *access;
        return;
    }
    Accesses *list = access->kind == ACTION_READ ? &cell->reads : &cell->updates;
    shadow->failed |= !remember(list, access, known);
}

void shadow_clear(Shadow *shadow) {
    map_clear(&shadow->numbers);
    shadow->rows.count = shadow->cells.count = 0;
    shadow->failed = false;
}

void shadow_free(Shadow *shadow) {
    for (size_t i = 0; i < shadow->cells.capacity; i++) {
        free(shadow->cells.items[i].reads.items);
        free(shadow->cells.items[i].updates.items);
    }
    free(shadow->cells.items);
    free(shadow->rows.items);
    map_free(&shadow->numbers);
}
