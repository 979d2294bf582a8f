/* A process is *live* if it is ready, or if code that a live one can reach might wake it. That code
 * is all that follows its instruction and each of its calls, whichever way the conditions go. The
 * live set grows until it stops changing. Every doubt counts as live, so the rest are truly stuck.
 */
#include "stress/stuck.h"

#include <stdlib.h>

#include "runtime/cobegin.h"
#include "runtime/describe.h"
#include "stress/decode.h"
#include "sync/exclusivity.h"
#include "sync/synchroniser.h"

typedef struct {
    const Run *run;
    const Roster *roster;
    bool *live;               /* for each process */
    uint32_t *live_children;  /* likewise */
    bool *reached;            /* for each instruction */
    int32_t *queue;           /* those reached, in order */
    int32_t queued, followed; /* counts in that queue */
    Map deeds;                /* see `deed` */
    bool failed;
} Survey;

/* A key for what a live process can do: an operation, and the number of its object or ABSENT. */
static uint64_t deed(Opcode op, int32_t object) {
    return (uint64_t)(uint32_t)object << 16 | (uint64_t)op << 1 | 1;
}

/* The address of an event is a key too, and says that a live process is enrolled in it. */
static void add_key(Survey *survey, uint64_t key) {
    uint32_t *present = map_at(&survey->deeds, key);
    if (present)
        *present = 1;
    survey->failed |= !present;
}

static bool can(const Survey *survey, Opcode op, int32_t object) {
    return map_get(&survey->deeds, deed(op, object));
}

static void reach(Survey *survey, int32_t place) {
    if (place != ABSENT && !survey->reached[place]) {
        survey->reached[place] = true;
        survey->queue[survey->queued++] = place;
    }
}

/* Elements of one array are not told apart. */
static int32_t first_of_conditions(const Program *bytecode, int32_t number) {
    const ConditionInfo *info = bytecode->conditions;
    while (number >= info->first + info->count)
        info++;
    return info->first;
}

static int32_t exclusivity_number(const Program *bytecode, int32_t monitor) {
    return bytecode->nested == NESTED_GLOBAL ? 0 : monitor;
}

/* Globals are told apart. A var parameter can be any variable, and a local any local. */
static void note_signal(Survey *survey, int32_t number) {
    const Variable *variable = number == ABSENT ? NULL : &survey->run->bytecode->variables[number];
    if (!variable || variable->kind == VARIABLE_REFERENCE)
        add_key(survey, deed(OP_ADDRESS, ABSENT));
    else
        add_key(survey, deed(OP_SIGNAL, variable->routine == MAIN_ROUTINE ? number : ABSENT));
}

static void follow_select(Survey *survey, const SelectInfo *select) {
    const Alternative *alternatives =
        &survey->run->bytecode->alternatives[select->first_alternative];
    for (int32_t i = 0; i < select->alternative_count; i++)
        reach(survey, alternatives[i].target);
    reach(survey, select->else_target);
    reach(survey, select->retest_target);
}

static void note_accepts(Survey *survey, const SelectInfo *select) {
    const Alternative *alternatives =
        &survey->run->bytecode->alternatives[select->first_alternative];
    for (int32_t i = 0; i < select->alternative_count; i++)
        if (alternatives[i].kind == ALTERNATIVE_ACCEPT)
            add_key(survey, deed(OP_SELECT, alternatives[i].entry));
}

static void note_deed(Survey *survey, const Instruction *at) {
    const Program *bytecode = survey->run->bytecode;
    if (opcode_info[at->op].roles[1] == ROLE_MONITOR)
        add_key(survey, deed(OP_LEAVE, exclusivity_number(bytecode, at->b)));
    if (at->op == OP_SIGNAL)
        note_signal(survey, site_of(bytecode, at)->variable);
    else if (at->op == OP_QSIGNAL || at->op == OP_QSIGNAL_ALL)
        add_key(survey, deed(OP_QSIGNAL, first_of_conditions(bytecode, at->c)));
    else if (at->op == OP_CALL_ENTRY || at->op == OP_TRY_ENTRY)
        add_key(survey, deed(OP_CALL_ENTRY, at->b));
    else if (at->op == OP_SELECT)
        note_accepts(survey, &bytecode->selects[at->b]);
    else if (at->op == OP_RESUME || at->op == OP_TRANSFER)
        add_key(survey, deed(OP_RESUME, ABSENT));
    else if (at->op == OP_HALT || at->op == OP_STOP_ALL)
        add_key(survey, deed(OP_HALT, ABSENT));
}

static void follow(Survey *survey, int32_t place) {
    const Program *bytecode = survey->run->bytecode;
    const Instruction *at = &bytecode->code[place];
    const OpcodeInfo *info = &opcode_info[at->op];
    note_deed(survey, at);
    if (!(info->flags & OPFLAG_ENDS))
        reach(survey, place + 1);
    if (info->roles[2] == ROLE_JUMP)
        reach(survey, at->c);
    if (info->roles[1] == ROLE_ROUTINE)
        reach(survey, bytecode->routines[at->b].entry);
    if (at->op == OP_DISPATCH)
        follow_select(survey, &bytecode->selects[at->b]);
}

static void mark_live(Survey *survey, uint32_t number, const Process *process) {
    const Run *run = survey->run;
    const Waiter *waiter = &process->waiter;
    survey->live[number] = true;
    if (!process_is_main(process))
        survey->live_children[roster_number(survey->roster, process_of(waiter->team->parent))]++;
    for (unsigned i = 0; i < waiter->enrolment_count; i++)
        if (waiter_enrolments(waiter)[i].state != ENROLMENT_RESIGNED)
            add_key(survey, (uintptr_t)waiter_enrolments(waiter)[i].event);
    for (const Hold *hold = waiter->holds; hold; hold = hold->outer)
        add_key(survey, deed(OP_LEAVE, exclusivity_number(run->bytecode, hold->monitor)));
    reach(survey, (int32_t)(process->pc - run->bytecode->code));
    for (Frame frame = frame_caller(run, frame_innermost(run, process)); frame.slots;
         frame = frame_caller(run, frame))
        reach(survey, (int32_t)(frame.at - run->bytecode->code) + 1);
    while (survey->followed < survey->queued)
        follow(survey, survey->queue[survey->followed++]);
}

static bool is_live(const Survey *survey, const Waiter *waiter) {
    return survey->live[roster_number(survey->roster, process_of(waiter))];
}

static bool may_be_signalled(const Survey *survey, const Process *process) {
    const Run *run = survey->run;
    const Variable *global = decode_global(run, decode_address(run, process));
    return can(survey, OP_ADDRESS, ABSENT) ||
           can(survey, OP_SIGNAL, global ? (int32_t)(global - run->bytecode->variables) : ABSENT);
}

/* One in an entry queue needs only that monitor to move up, but all of them to go on. */
static bool may_get_monitors(const Survey *survey, const Waiter *waiter) {
    FOR_EACH_RELEASED (hold, waiter) {
        const Waiter *holder = exclusivity_holder(hold_exclusivity(&survey->run->sync, hold));
        if (holder && !is_live(survey, holder))
            return false;
    }
    return true;
}

/* A server that is ready to end when the others have is idle, not stuck. */
static bool may_leave_select(const Survey *survey, const Selection *selection) {
    for (int32_t i = 0; i < selection->offer_count; i++)
        if (can(survey, OP_CALL_ENTRY, selection->offers[i].entry))
            return true;
    return selection->timed || selection->retests || selection->on_terminate != NO_ALTERNATIVE;
}

static bool may_go_on(const Survey *survey, uint32_t number, const Process *process) {
    const Program *bytecode = survey->run->bytecode;
    const Waiter *waiter = &process->waiter;
    const Instruction *at = process_place(process);
    if (sched_is_ready(survey->run->sched, &waiter->task))
        return true;
    switch ((WaitState)waiter->state) {
    case WAIT_SEMAPHORE:
        return may_be_signalled(survey, process);
    case WAIT_ENTRY_QUEUE:
    case WAIT_RETURNING:
        return may_get_monitors(survey, waiter);
    case WAIT_CONDITION:
        return can(survey, OP_QSIGNAL, first_of_conditions(bytecode, at->c));
    case WAIT_AWAIT:
        return can(survey, OP_LEAVE, exclusivity_number(bytecode, at->b));
    case WAIT_CALL:
        return waiter->timed || can(survey, OP_SELECT, at->b);
    case WAIT_RENDEZVOUS:
        return is_live(survey, waiter->server);
    case WAIT_SELECT:
        return may_leave_select(survey, waiter->selection);
    case WAIT_EVENT:
        return map_get(&survey->deeds, (uintptr_t)event_at(process));
    case WAIT_COEND:
        return survey->live_children[number] == process->cobegin->team.unfinished;
    case WAIT_SUSPENDED:
        return can(survey, OP_RESUME, ABSENT);
    default:
        return true;
    }
}

/* Children come after their parents, so going backward settles a tree in one pass. */
static bool spread_life(Survey *survey) {
    bool spread = false;
    for (uint32_t number = (uint32_t)survey->roster->processes.count; number-- > 0;) {
        const Process *process = roster_process(survey->roster, number);
        if (process && !survey->live[number] && may_go_on(survey, number, process)) {
            mark_live(survey, number, process);
            spread = true;
        }
    }
    return spread;
}

static bool list_stuck(Survey *survey, ProcessNumbers *stuck) {
    while (spread_life(survey))
        if (can(survey, OP_HALT, ABSENT))
            return true;
    for (uint32_t number = 0; !survey->failed && number < survey->roster->processes.count;
         number++) {
        const Process *process = roster_process(survey->roster, number);
        if (process && !survey->live[number] && process->waiter.state != WAIT_COEND)
            survey->failed = !ARRAY_PUSH(stuck, number);
    }
    return !survey->failed;
}

bool stuck_find(const Run *run, const Roster *roster, ProcessNumbers *stuck) {
    size_t instructions = (size_t)run->bytecode->code_count;
    Survey survey = {
        .run = run,
        .roster = roster,
        .live = calloc(roster->processes.count, sizeof(bool)),
        .live_children = calloc(roster->processes.count, sizeof(uint32_t)),
        .reached = calloc(instructions, sizeof(bool)),
        .queue = calloc(instructions, sizeof(int32_t)),
    };
    stuck->count = 0;
    bool done = survey.live && survey.live_children && survey.reached && survey.queue &&
                list_stuck(&survey, stuck);
    free(survey.live);
    free(survey.live_children);
    free(survey.reached);
    free(survey.queue);
    map_free(&survey.deeds);
    return done;
}
