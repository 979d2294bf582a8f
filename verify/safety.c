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
static bool is_rewritten(const PealProgram *program, const MonitorInfo *monitor) {
    return program->restores || (monitor->is_linked && program->bytecode->backup);
}

static void note_rewriting(Conflicts *conflicts, const Type *type, int32_t slot) {
    const MonitorInfo *monitors = conflicts->program->bytecode->monitors;
    if (type->kind == TYPE_MONITOR && is_rewritten(conflicts->program, &monitors[type->number]))
        conflicts_note_rewriting(conflicts, slot + monitors[type->number].first_slot,
                                 monitors[type->number].slot_count);
    for (int32_t i = 0; type->holds_monitor && type->kind == TYPE_RECORD && i < type->field_count;
         i++)
        note_rewriting(conflicts, type->fields[i].type, slot + type->fields[i].slot);
    for (int32_t i = 0; type->holds_monitor && type->kind == TYPE_ARRAY && i < type_count(type);
         i++)
        note_rewriting(conflicts, type->element, slot + i * type->element->slots);
}

bool safety_init(Safety *safety, const PealProgram *program, const VerifyPlan *plan,
                 const Pedigrees *pedigrees) {
    const Program *bytecode = program->bytecode;
    *safety = (Safety){.plan = plan};
    if (!conflicts_init(&safety->conflicts, program, pedigrees))
        return false;
    const Routine *main = &bytecode->routines[MAIN_ROUTINE];
    for (int32_t i = main->first_variable; i < main->first_variable + main->variable_count; i++)
        note_rewriting(&safety->conflicts, bytecode->variables[i].type,
                       bytecode->variables[i].slot);
    for (int32_t i = 0; program->has_local_monitors && i < bytecode->monitor_count; i++)
        safety->rewrites_locals |= is_rewritten(program, &bytecode->monitors[i]);
    conflicts_revise(&safety->conflicts);
    return true;
}

void safety_free(Safety *safety) {
    conflicts_free(&safety->conflicts);
}

static bool holds_monitor_of(const Candidate *step, const void *address) {
    for (const Hold *hold = step->process->waiter.holds; hold; hold = hold->outer)
        if (hold_covers(&step->run->sync, hold, address))
            return true;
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

static bool is_global(const Candidate *step, const void *address) {
    return INDEX_IN(step->run->globals, step->run->bytecode->routines[MAIN_ROUTINE].frame_slots,
                    address) >= 0;
}

static bool may_use(Rivals *rivals, const void *address, Use use) {
    const Candidate *step = container_of(rivals, Candidate, rivals);
    Conflicts *conflicts = &step->safety->conflicts;
    if (!is_global(step, address))
        return may_use_local(step, address, use) &&
               !(step->safety->rewrites_locals && member_at(step->run, step->process, address));
    return conflicts_allow(conflicts,
                           object_of_global(conflicts, offset_in(step->run->globals, address)), use,
                           holds_monitor_of(step, address) ? HOLDER : step->actor, step->held);
}

static bool may_arrive(Rivals *rivals, const void *object) {
    const Candidate *step = container_of(rivals, Candidate, rivals);
    Conflicts *conflicts = &step->safety->conflicts;
    if (!is_global(step, object))
        return may_use_local(step, object, USE_TAKE);
    return conflicts_allow(conflicts,
                           object_of_door(conflicts, offset_in(step->run->globals, object)),
                           USE_TAKE, step->actor, step->held);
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
    Candidate step = {{&run->sync, safety->plan->liveness, may_use, may_arrive},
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
