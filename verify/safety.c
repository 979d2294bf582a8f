/* Each kind of object says which of its operations commute. Most of the saving comes from one fact.
 * Since hand-over is direct and queues are in order, to release just before another process asks
 * comes to the same as to release just after. So a signal, the end of a rendezvous and all that is
 * done inside a monitor are safe, and schedules differ only in who asks first. */
#include "verify/safety.h"

#include "runtime/core/owner.h"
#include "sync/monitor.h"
#include "sync/semaphore.h"
#include "sync/team.h"
#include "verify/reference.h"
#include "verify/tree.h"

typedef struct {
    Rivals rivals;
    Safety *safety;
    const Machine *machine;
    const Run *run;
    const Process *process;
    Actors actor;
    MutexSet held;
} Candidate;

/* A backup or a restore writes a monitor's variables with no instruction that names them. */
static void note_rewriting(Conflicts *conflicts, const MonitorInfo *monitor) {
    conflicts_note_rewriting(conflicts, monitor->first_slot, monitor->slot_count);
}

bool safety_init(Safety *safety, const PealProgram *program, const VerifyPlan *plan,
                 const Pedigrees *pedigrees) {
    const Program *bytecode = program->bytecode;
    *safety = (Safety){.plan = plan};
    if (!conflicts_init(&safety->conflicts, program, pedigrees))
        return false;
    for (int32_t i = 0; i < bytecode->monitor_count; i++) {
        const MonitorInfo *monitor = &bytecode->monitors[i];
        if (monitor->group != i || program->restores) {
            note_rewriting(&safety->conflicts, monitor);
            note_rewriting(&safety->conflicts, &bytecode->monitors[monitor->group]);
        }
    }
    conflicts_revise(&safety->conflicts);
    return true;
}

void safety_free(Safety *safety) {
    conflicts_free(&safety->conflicts);
}

static bool holds_monitor_of(const Candidate *step, uintptr_t slot) {
    for (const Hold *hold = step->process->waiter.holds; hold; hold = hold->outer) {
        const MonitorInfo *monitor = &step->run->bytecode->monitors[hold->monitor];
        if (slot - (uintptr_t)monitor->first_slot < (uintptr_t)monitor->slot_count)
            return true;
    }
    return false;
}

static uint32_t object_in(const Candidate *step, const Process *owner, const void *local) {
    const Conflicts *conflicts = &step->safety->conflicts;
    const Program *bytecode = step->run->bytecode;
    Pedigree pedigree = tree_pedigree(step->machine, owner);
    const Extent *extent = extent_holding(step->run->program, owner, local);
    if (extent)
        return object_of_local(conflicts, pedigree,
                               ~(uint32_t)(extent->variable - bytecode->variables),
                               offset_in(extent->slots, local));
    Frame frame = frame_holding(step->run, owner, local);
    return object_of_local(conflicts, pedigree, (uint32_t)frame.routine->entry,
                           offset_in(frame.slots, local));
}

/* Others can reach a process's own variables only while it waits for them. Nobody owns a literal,
 * and nobody writes one. */
static bool may_use_local(const Candidate *step, const void *local, Use use) {
    const Process *owner = owner_of(step->run, step->process, local);
    return !owner || owner == step->process ||
           conflicts_allow(&step->safety->conflicts, object_in(step, owner, local), use,
                           step->actor, step->held);
}

static bool may_use(Rivals *rivals, const void *address, Use use) {
    const Candidate *step = container_of(rivals, Candidate, rivals);
    Conflicts *conflicts = &step->safety->conflicts;
    size_t offset = offset_in(step->run->globals, address), slot = offset / sizeof(Slot);
    if (slot < (size_t)step->run->bytecode->routines[MAIN_ROUTINE].frame_slots)
        return conflicts_allow(conflicts, object_of_global(conflicts, offset), use,
                               holds_monitor_of(step, slot) ? HOLDER : step->actor, step->held);
    int32_t number = sync_object_number(rivals->sync, address);
    if (number < 0)
        return may_use_local(step, address, use);
    return conflicts_allow(conflicts, object_of_run(conflicts, number), use, step->actor,
                           step->held);
}

/* A stopconcurrency can see whether any change was made before it, readyinsystem whether anybody
 * has blocked or woken, a limit on processes whether one has ended, and whatever ends the program
 * whether a write was. */
bool step_is_safe(Safety *safety, const Machine *machine, const Operation *operation,
                  Pedigree pedigree) {
    const Run *run = machine->run;
    const Process *process = process_of(operation->self);
    const Verb *verb = operation->verb;
    if (step_is_private(process))
        return true;
    if (!safety->plan->reduces || (verb == &verb_end && machine->limits_processes))
        return false;
    if (process_is_main(process)) /* no other process exists */
        return verb != &verb_draw && !(verb && verb->has_parts && run->program->draws);
    Candidate step = {{&run->sync, safety->plan->liveness, may_use},
                      safety,
                      machine,
                      run,
                      process,
                      actors_line(pedigree),
                      machine->held.items[pedigree]};
    if (verb && verb->writes)
        return may_use(&step.rivals, operation->object, USE_WRITE) && !run->program->stops;
    if (verb && verb->reads)
        return may_use(&step.rivals, operation->object, USE_READ);
    if (verb && verb->kind)
        return verb->kind->commutes && verb->kind->commutes(&step.rivals, operation) &&
               !run->program->stops && !run->program->counts_ready;
    return verb == &verb_give_way || verb == &verb_dump ||
           (verb == &verb_print && !safety->plan->outcomes);
}

void step_note_mutex(Safety *safety, Machine *machine, const Operation *operation,
                     Pedigree pedigree) {
    const Verb *verb = operation->verb;
    MutexSet *held = &machine->held.items[pedigree];
    if (verb == &verb_end) {
        *held = 0;
    } else if ((verb == &verb_wait || verb == &verb_signal) && operation->self->team) {
        uintptr_t slot = offset_in(machine->run->globals, operation->object) / sizeof(Slot);
        *held = conflicts_hold(&safety->conflicts, *held, slot,
                               verb == &verb_wait ? USE_TAKE : USE_GIVE, operation->value);
    }
}

bool time_out_is_safe(const Safety *safety) {
    const PealProgram *program = safety->conflicts.program;
    return safety->plan->reduces && !program->counts_ready && !program->reads_clock;
}
