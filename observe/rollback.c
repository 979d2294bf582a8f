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

static const Type *type_of(const Run *run, const void *global) {
    return scalar_type_at(run, run->main, global);
}

static const void *scalar_of(const Run *run, const Sighting *sighting) {
    return (const char *)run->globals + sighting->offset;
}

int64_t rollback_value_now(const Run *run, const Sighting *sighting) {
    const void *scalar = scalar_of(run, sighting);
    return scalar_load(type_of(run, scalar), scalar);
}

static const Monitor *monitor_of(const Run *run, const Action *action) {
    const Hold *hold = action->process->holds;
    while (!hold_covers(&run->sync, hold, action->object))
        hold = hold->outer;
    return hold->monitor;
}

/* Of the scalars that go back together, the first stands for its monitor. */
static void note_rollback(Rollbacks *rollbacks, const Step *step, const Action *action,
                          uint32_t number) {
    const char *variable = action->object;
    const void *monitor = monitor_of(step->run, action);
    if (!global_at(step->run, variable))
        return;
    if (rollbacks->step == step->number + 1 && rollbacks->monitor == monitor)
        return;
    rollbacks->step = step->number + 1;
    rollbacks->monitor = monitor;
    SourceLine line = site_line(process_site(step->run, process_of(action->process)));
    sightings_add(
        rollbacks->sightings,
        &(Sighting){
            .kind = HAZARD_ROLLBACK,
            .id = rollback_id(step->run, action),
            .steps = {rollbacks->backups.items[number], step->number},
            .processes = {number, number},
            .lines = {line, line},
            .offset = (size_t)(variable - (const char *)step->run->globals),
            .values = {scalar_load(type_of(step->run, variable), variable), action->value},
        });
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
    const void *scalar = scalar_of(run, sighting);
    describe_heading(out, run, NULL, "warning");
    fputs(ROLLBACK_PHRASE ": by the backup at a blocked nested call, ", out);
    describe_address(out, run, run->main, scalar);
    fputs(" went from ", out);
    describe_scalar(out, type_of(run, scalar), sighting->values[0]);
    fputs(" back to ", out);
    describe_scalar(out, type_of(run, scalar), sighting->values[1]);
    fputc('\n', out);
}
