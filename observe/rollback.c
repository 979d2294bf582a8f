#include "observe/rollback.h"

#include <stdlib.h>

#include "runtime/core/operation.h"
#include "runtime/core/owner.h"
#include "runtime/report/describe.h"
#include "runtime/report/value.h"
#include "sync/hold.h"

uint64_t rollback_id(const Run *run, const Action *action) {
    SourceLine line = site_line(process_site(run, process_of(action->process)));
    return hazard_id(HAZARD_ROLLBACK, global_name_at(run, action->object), line, line);
}

static uint32_t depth_of(const Hold *hold) {
    uint32_t depth = 0;
    while ((hold = hold->outer))
        depth++;
    return depth;
}

int64_t rollback_value_now(const Run *run, const Roster *roster, const Sighting *sighting) {
    const Process *process = roster_process(roster, sighting->processes[0]);
    for (const Hold *hold = process ? process->waiter.holds : NULL; hold; hold = hold->outer) {
        const char *scalar = (const char *)hold->monitor + sighting->offset;
        if (depth_of(hold) == sighting->depth && hold_covers(&run->sync, hold, scalar))
            return scalar_load(scalar_type_at(run, process, scalar), scalar);
    }
    return 0;
}

static bool describe_change(Sighting *sighting, const Run *run, const Action *action) {
    const Process *process = process_of(action->process);
    const Type *type = scalar_type_at(run, process, action->object);
    FILE *out = fmemopen(sighting->change, sizeof sighting->change - 1, "w");
    if (!out)
        return false;
    describe_address(out, run, process, action->object);
    fputs(" went from ", out);
    describe_pair(out, type, scalar_load(type, action->object), " back to ", action->value);
    fclose(out);
    return true;
}

/* Of the scalars that go back together, the first stands for its monitor. */
static void note_rollback(Rollbacks *rollbacks, const Step *step, const Action *action,
                          uint32_t number) {
    const Hold *hold = hold_around(&step->run->sync, action->process, action->object);
    if (rollbacks->step == step->number + 1 && rollbacks->monitor == hold->monitor)
        return;
    rollbacks->step = step->number + 1;
    rollbacks->monitor = hold->monitor;
    SourceLine line = site_line(process_site(step->run, process_of(action->process)));
    Sighting sighting = {
        .kind = HAZARD_ROLLBACK,
        .id = rollback_id(step->run, action),
        .steps = {rollbacks->backups.items[number], step->number},
        .processes = {number, number},
        .lines = {line, line},
        .offset = (size_t)((const char *)action->object - (const char *)hold->monitor),
        .depth = depth_of(hold),
    };
    if (sightings_find(rollbacks->sightings, sighting.id))
        return;
    rollbacks->failed |= !describe_change(&sighting, step->run, action);
    sightings_add(rollbacks->sightings, &sighting);
}

static void see(Observer *observer, const Step *step, const Action *action) {
    Rollbacks *rollbacks = container_of(observer, Rollbacks, observer);
    uint32_t number = roster_number(rollbacks->roster, process_of(action->process));
    if (!ARRAY_RESERVE(&rollbacks->backups, (size_t)number + 1))
        rollbacks->failed = true;
    else if (action->kind == ACTION_BACK_UP)
        rollbacks->backups.items[number] = step->number;
    else
        note_rollback(rollbacks, step, action, number);
}

void rollbacks_begin(Rollbacks *rollbacks, Run *run, const Roster *roster, Sightings *sightings) {
    *rollbacks = (Rollbacks){{see, .wants = ACTION(BACK_UP) | ACTION(ROLL_BACK)},
                             roster,
                             sightings,
                             .backups = rollbacks->backups};
    if (run->sync.plan.backup && run->sync.plan.monitor_count > 0)
        run_observe(run, &rollbacks->observer);
}

void rollbacks_free(Rollbacks *rollbacks) {
    free(rollbacks->backups.items);
}

void rollback_describe(FILE *out, const Run *run, const Sighting *sighting) {
    describe_heading(out, run, NULL, "warning");
    fprintf(out, ROLLBACK_PHRASE ": by the backup at a blocked nested call, %s\n",
            sighting->change);
}
