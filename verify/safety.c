/* Most of the saving comes from one fact. Since hand-over is direct and queues are in order, to
 * release just before another process asks comes to the same as to release just after. So a signal,
 * the end of a rendezvous and all that is done inside a monitor are safe, and schedules differ only
 * in who asks first. */
#include "stress/verify/safety.h"

#include <stdlib.h>

#include "runtime/cobegin.h"
#include "runtime/operations.h"
#include "runtime/owner.h"
#include "stress/decode.h"
#include "stress/verify/tree.h"

typedef struct {
    Safety *safety;
    const Machine *machine;
    const Run *run;
    const Process *process;
    const Instruction *at;
    Actors actor;
    MutexSet held;
} Candidate;

/* A backup or a restore writes a monitor's variables with no instruction that names them. */
static void note_rewriting(Conflicts *conflicts, const MonitorInfo *monitor) {
    for (int32_t slot = monitor->first_slot; slot < monitor->first_slot + monitor->slot_count;
         slot++)
        conflicts_allow(conflicts, object_of_global(conflicts, (uint32_t)slot), USE_WRITE, HOLDER,
                        0);
}

bool safety_init(Safety *safety, const Program *bytecode, const VerifyPlan *plan,
                 const Places *places) {
    *safety = (Safety){.plan = plan,
                       .is_linked = calloc((size_t)bytecode->monitor_count + 1, sizeof(bool))};
    if (!conflicts_init(&safety->conflicts, bytecode, places) || !safety->is_linked)
        return false;
    for (int32_t i = 0; i < bytecode->monitor_count; i++) {
        int32_t group = bytecode->nested == NESTED_GLOBAL ? 0 : bytecode->monitors[i].group;
        if (group != i)
            safety->is_linked[i] = safety->is_linked[group] = true;
    }
    for (int32_t i = 0; i < bytecode->monitor_count; i++)
        if (safety->is_linked[i] || bytecode->uses[OP_RESTORE])
            note_rewriting(&safety->conflicts, &bytecode->monitors[i]);
    conflicts_revise(&safety->conflicts);
    return true;
}

void safety_free(Safety *safety) {
    conflicts_free(&safety->conflicts);
    free(safety->is_linked);
}

/* ---- Variables and semaphores ---- */

static bool holds_monitor_of(const Candidate *step, uintptr_t slot) {
    for (const Hold *hold = step->process->waiter.holds; hold; hold = hold->outer) {
        const MonitorInfo *monitor = &step->run->bytecode->monitors[hold->monitor];
        if (slot - (uintptr_t)monitor->first_slot < (uintptr_t)monitor->slot_count)
            return true;
    }
    return false;
}

/* Others can reach a process's own variables only while it waits for them. */
static bool may_use_local(const Candidate *step, const Slot *local, Use use) {
    Conflicts *conflicts = &step->safety->conflicts;
    const Process *owner = owner_of(step->run, step->process, local);
    if (owner == step->process)
        return true;
    Frame frame = frame_holding(step->run, owner, local);
    Place place = step->machine->members.items[tree_index(step->machine, owner)].place;
    uint32_t object = object_of_local(conflicts, place, (uint32_t)frame.routine->entry,
                                      (uint32_t)(local - frame.slots));
    return conflicts_allow(conflicts, object, use, step->actor, step->held);
}

static bool may_use(const Candidate *step, const void *address, Use use) {
    Conflicts *conflicts = &step->safety->conflicts;
    uintptr_t slot = ((uintptr_t)address - (uintptr_t)step->run->globals) / sizeof(Slot);
    if (slot >= (uintptr_t)step->run->bytecode->routines[MAIN_ROUTINE].frame_slots)
        return may_use_local(step, address, use);
    return conflicts_allow(conflicts, object_of_global(conflicts, (uint32_t)slot), use,
                           holds_monitor_of(step, slot) ? HOLDER : step->actor, step->held);
}

static bool access_is_safe(const Candidate *step, Use use) {
    const Slot *address = decode_address(step->run, step->process);
    return address && may_use(step, address, use);
}

/* Below zero a signal wakes a waiter if it comes second, but not if it comes first. */
static bool semaphore_is_safe(const Candidate *step, Use use) {
    const Slot *semaphore = step->process->frame[step->at->a].reference;
    return may_use(step, semaphore, use) && semaphore->value >= 0 &&
           semaphore->value < INT64_MAX / 2;
}

/* ---- Monitors ---- */

static bool entering_is_safe(const Candidate *step) {
    Conflicts *conflicts = &step->safety->conflicts;
    const Monitor *monitor = &step->run->sync.monitors[step->at->b];
    if (exclusivity_holder(monitor->exclusivity) == &step->process->waiter)
        return true;
    return !step->safety->is_linked[monitor->number] &&
           conflicts_allow(conflicts, object_of_monitor(conflicts, monitor->number), USE_TAKE,
                           step->actor, step->held);
}

/* Under the other disciplines a signal puts somebody in the entry queue, where order matters. */
static bool signalling_is_safe(const Candidate *step) {
    const Condition *condition = condition_of(&step->run->sync, step->at, step->process->frame);
    SignalKind kind = step->run->bytecode->monitors[step->at->b].signal;
    if (!condition || condition->queue.length == 0)
        return true;
    return !step->safety->is_linked[step->at->b] &&
           (kind == SIGNAL_URGENT || kind == SIGNAL_RETURN);
}

/* ---- Synchronisers ---- */

/* In any other team, the order of a call from outside and the last terminate would matter. */
static bool is_in_outermost_team(const Process *process) {
    return process_is_main(process_of(process->waiter.team->parent));
}

/* A lone server that finds no caller may as well wait: whichever it could have chosen later can be
 * the first to call. That turns chance into scheduling, which only fairness can tell apart. */
static bool select_is_safe(const Candidate *step) {
    const Program *bytecode = step->run->bytecode;
    const SelectInfo *select = &bytecode->selects[step->at->b];
    Conflicts *conflicts = &step->safety->conflicts;
    uint32_t object = object_of_synchroniser(conflicts, select->synchroniser);
    if (!conflicts_allow(conflicts, object, USE_TAKE, step->actor, step->held) ||
        select->mark != ABSENT || bytecode->uses[OP_TRY_ENTRY])
        return false;
    unsigned accepts = 0;
    bool has_caller = false;
    for (int32_t i = 0; i < select->alternative_count; i++) {
        const Alternative *choice = &bytecode->alternatives[select->first_alternative + i];
        if (choice->guard != ABSENT && !step->process->frame[choice->guard].value)
            continue;
        if (choice->kind == ALTERNATIVE_DELAY ||
            (choice->kind == ALTERNATIVE_TERMINATE && !is_in_outermost_team(step->process)))
            return false;
        if (choice->kind == ALTERNATIVE_ACCEPT) {
            accepts++;
            has_caller |= !cds_list_empty(&step->run->sync.entries[choice->entry].callers);
        }
    }
    return accepts <= 1 || (!has_caller && !step->safety->plan->liveness);
}

/* ---- Events and processes ---- */

/* To resign after arriving takes the arrival back, unless the round is over by then. */
static bool resigning_is_safe(const Candidate *step, const Enrolment *enrolment) {
    return enrolment && may_use(step, enrolment->event,
                                enrolment->state == ENROLMENT_ARRIVED ? USE_WRITE : USE_GIVE);
}

static bool event_is_safe(const Candidate *step) {
    const Event *event = (const Event *)step->process->frame[step->at->a].reference;
    if (step->at->op == OP_EVENT_RESIGN)
        return resigning_is_safe(step, event_enrolment(&step->process->waiter, event));
    return may_use(step, event, USE_GIVE);
}

/* Children join the present round, and only a parent that lends its place knows which that is. */
static bool enrolling_is_safe(const Candidate *step, const Waiter *child) {
    bool safe = true;
    for (unsigned i = 0; i < child->enrolment_count; i++) {
        const Event *event = waiter_enrolments(child)[i].event;
        const Enrolment *lender = event_enrolment(&step->process->waiter, event);
        safe &= may_use(step, event, lender ? USE_GIVE : USE_WRITE);
        safe &= !lender || lender->state == ENROLMENT_DUE;
    }
    return safe;
}

static bool starting_is_safe(const Candidate *step) {
    const SyncPlan *plan = &step->run->sync.plan;
    bool safe = !plan->census && !plan->coroutines;
    for (Task *task = step->process->cobegin->team.last_added; task; task = task->next)
        safe &= enrolling_is_safe(step, waiter_of(task));
    return safe;
}

static bool ending_is_safe(const Candidate *step) {
    const SyncPlan *plan = &step->run->sync.plan;
    const Waiter *waiter = &step->process->waiter;
    bool safe = !plan->census && !plan->coroutines && !waiter->holds &&
                step->run->input.reader != step->process &&
                (!plan->terminate || is_in_outermost_team(step->process));
    for (unsigned i = 0; i < waiter->enrolment_count; i++)
        if (waiter_enrolments(waiter)[i].state != ENROLMENT_RESIGNED)
            safe &= resigning_is_safe(step, &waiter_enrolments(waiter)[i]);
    return safe;
}

/* ---- All together ---- */

static bool synchronising_is_safe(const Candidate *step) {
    switch (step->at->op) {
    case OP_WAIT:
        return semaphore_is_safe(step, USE_TAKE);
    case OP_SIGNAL:
        return semaphore_is_safe(step, USE_GIVE);
    case OP_ENTER:
        return entering_is_safe(step);
    case OP_LEAVE:
    case OP_QWAIT:
    case OP_AWAIT:
    case OP_AWAIT_AGAIN:
        return !step->safety->is_linked[step->at->b];
    case OP_QSIGNAL:
    case OP_QSIGNAL_ALL:
        return signalling_is_safe(step);
    case OP_SELECT:
        return select_is_safe(step);
    case OP_EVENT_SYNC:
    case OP_EVENT_ARRIVE:
    case OP_EVENT_AWAIT:
    case OP_EVENT_RESIGN:
        return event_is_safe(step);
    case OP_COEND:
        return starting_is_safe(step);
    case OP_END:
        return ending_is_safe(step);
    case OP_SAVE:
    case OP_SAVE_OTHERS:
    case OP_REPLY:
    case OP_DELAY:
        return true;
    default:
        return false;
    }
}

/* A stopconcurrency can see whether any change was made before it, readyinsystem whether anybody
 * has blocked or woken, and whatever ends the program whether a write was. */
bool step_is_safe(Safety *safety, const Machine *machine, const Process *process, Place place) {
    const Run *run = machine->run;
    const bool *uses = run->bytecode->uses;
    Candidate step = {
        safety, machine, run, process, process->pc, actors_line(place), machine->held.items[place]};
    if (step_is_private(process))
        return true;
    if (!safety->plan->reduces)
        return false;
    if (process_is_main(process)) /* no other process exists */
        return step.at->op != OP_RANDOM;
    switch (step.at->op) {
    case OP_GET_SHARED:
    case OP_GET_SHARED_AT:
        return access_is_safe(&step, USE_READ);
    case OP_SET_SHARED:
    case OP_SET_SHARED_AT:
        return access_is_safe(&step, USE_WRITE) && !uses[OP_STOP_ALL];
    case OP_GIVE_WAY:
    case OP_DUMP_STACK:
    case OP_DUMP_PROCESSES:
        return true;
    case OP_WRITE:
        return !safety->plan->outcomes;
    default:
        return synchronising_is_safe(&step) && !uses[OP_STOP_ALL] && !uses[OP_READY];
    }
}

void step_note_mutex(Safety *safety, Machine *machine, const Process *process, Place place) {
    const Instruction *at = process->pc;
    MutexSet *held = &machine->held.items[place];
    if (at->op == OP_END) {
        *held = 0;
    } else if ((at->op == OP_WAIT || at->op == OP_SIGNAL) && !process_is_main(process)) {
        const Slot *semaphore = process->frame[at->a].reference;
        uintptr_t slot = ((uintptr_t)semaphore - (uintptr_t)machine->run->globals) / sizeof(Slot);
        *held = conflicts_hold(&safety->conflicts, *held, slot,
                               at->op == OP_WAIT ? USE_TAKE : USE_GIVE, semaphore->value);
    }
}

bool time_out_is_safe(const Safety *safety) {
    const bool *uses = safety->conflicts.bytecode->uses;
    return safety->plan->reduces && !uses[OP_READY] && !uses[OP_CLOCK];
}
