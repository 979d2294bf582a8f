/* A backup is written back within the step that hands the monitor over, and nothing else in that
 * step can write to that monitor. So what differs from before the step has been rolled back. */
#include "stress/rollback.h"

#include <stdlib.h>
#include <string.h>

#include "stress/decode.h"
#include "sync/exclusivity.h"
#include "sync/snapshot.h"

typedef struct Watch {
    const Monitor *monitor;
    size_t first; /* in `values` */
} Watch;

void rollbacks_begin(Rollbacks *rollbacks, const Run *run, Sightings *sightings) {
    rollbacks->run = run;
    rollbacks->sightings = sightings;
    rollbacks->watches.count = rollbacks->values.count = rollbacks->taken.count = 0;
    rollbacks->pending = 0;
    rollbacks->failed = false;
}

void rollbacks_free(Rollbacks *rollbacks) {
    free(rollbacks->watches.items);
    free(rollbacks->values.items);
    free(rollbacks->taken.items);
}

static const Watch *find_watch(const Rollbacks *rollbacks, int32_t monitor) {
    ARRAY_EACH (watch, &rollbacks->watches)
        if (watch->monitor->number == monitor)
            return watch;
    return NULL;
}

static bool watch_monitor(Rollbacks *rollbacks, int32_t number) {
    if (find_watch(rollbacks, number))
        return true;
    Watch watch = {&rollbacks->run->sync.monitors[number], rollbacks->values.count};
    rollbacks->values.count += (size_t)watch.monitor->variable_count;
    return ARRAY_RESERVE(&rollbacks->values, rollbacks->values.count) &&
           ARRAY_PUSH(&rollbacks->watches, watch);
}

static bool note_backup(Rollbacks *rollbacks, uint32_t number) {
    while (rollbacks->taken.count <= number)
        if (!ARRAY_PUSH(&rollbacks->taken, 0))
            return false;
    rollbacks->pending += rollbacks->taken.items[number] == 0;
    rollbacks->taken.items[number] = rollbacks->run->steps + 1;
    return true;
}

void rollbacks_after(Rollbacks *rollbacks, const Process *process, uint32_t number) {
    for (const Snapshot *copy = process->waiter.snapshots; copy; copy = copy->next)
        if (copy->taken_in == SNAPSHOT_BACKUP && !rollbacks->failed)
            rollbacks->failed =
                !watch_monitor(rollbacks, copy->monitor) || !note_backup(rollbacks, number);
}

void rollbacks_before(Rollbacks *rollbacks, const Process *process) {
    if (!rollbacks->pending || rollbacks->failed || !decode_moves_monitors(process->pc->op))
        return;
    ARRAY_EACH (watch, &rollbacks->watches)
        memcpy(&rollbacks->values.items[watch->first], watch->monitor->variables,
               (size_t)watch->monitor->variable_count * sizeof(int64_t));
}

static void compare(Rollbacks *rollbacks, const Watch *watch, int32_t line, Sighting *sighting) {
    const Run *run = rollbacks->run;
    const Monitor *monitor = watch->monitor;
    const int64_t *before = &rollbacks->values.items[watch->first];
    for (int32_t i = 0; i < monitor->variable_count; i++) {
        const Variable *variable =
            before[i] == monitor->variables[i] ? NULL : decode_global(run, &monitor->variables[i]);
        if (!variable)
            continue;
        sighting->id = hazard_id(HAZARD_ROLLBACK, variable->name, line, line);
        sighting->slot = run->bytecode->monitors[monitor->number].first_slot + i;
        sighting->values[0] = before[i];
        sighting->values[1] = monitor->variables[i];
        sightings_add(rollbacks->sightings, sighting);
        return;
    }
}

void rollbacks_woke(Rollbacks *rollbacks, uint32_t waker, const Process *woken, uint32_t number) {
    if (rollbacks->failed || number >= rollbacks->taken.count || !rollbacks->taken.items[number])
        return;
    Sighting sighting = {.kind = HAZARD_ROLLBACK,
                         .steps = {rollbacks->taken.items[number] - 1, rollbacks->run->steps},
                         .processes = {number, waker}};
    int32_t line = site_of(rollbacks->run->bytecode, woken->pc - 1)->line;
    rollbacks->taken.items[number] = 0;
    rollbacks->pending--;
    FOR_EACH_RELEASED (hold, &woken->waiter) {
        const Watch *watch = find_watch(rollbacks, hold->monitor);
        if (watch)
            compare(rollbacks, watch, line, &sighting);
    }
}
