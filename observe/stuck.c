/* A process is *live* if it is ready, or if code that a live one can reach might wake it. That code
 * is all that follows its instruction and each of its calls, whichever way the conditions go. The
 * live set grows until it stops changing. Every doubt counts as live, so the rest are truly stuck.
 */
#include "observe/stuck.h"

#include <stdlib.h>

#include "bytecode/liveness.h"
#include "runtime/core/operation.h"
#include "runtime/core/stack.h"
#include "sync/objects.h"

typedef struct {
    const Run *run;
    const Roster *roster;
    Outlook outlook;
    bool *reached;            /* for each instruction */
    int32_t *queue;           /* those reached, in order */
    int32_t queued, followed; /* counts in that queue */
    bool may_end;             /* by a halt or a stopconcurrency */
} Survey;

static void reach(Survey *survey, int32_t index) {
    if (!survey->reached[index]) {
        survey->reached[index] = true;
        survey->queue[survey->queued++] = index;
    }
}

static void foresee(Survey *survey, const Instruction *at) {
    Operation operation;
    for (int32_t which = 0; (operation = operation_foreseen(survey->run, at, which)).verb;
         which++) {
        const SyncKind *kind = operation.verb->kind;
        if (kind && kind->foresee)
            kind->foresee(&survey->outlook, &operation);
        survey->may_end |= operation.verb == &verb_halt || operation.verb == &verb_stop;
    }
}

static void follow(Survey *survey, int32_t index) {
    const Program *bytecode = survey->run->program->bytecode;
    const Instruction *at = &bytecode->code[index];
    foresee(survey, &survey->run->bytecode->code[index]);
    operation_foresee_change(&survey->outlook, survey->run, &survey->run->bytecode->code[index]);
    for (int32_t which = 0, next; (next = successor_of(bytecode, index, which)) != ABSENT; which++)
        reach(survey, next);
    if (opcode_info[at->op].roles[1] == ROLE_ROUTINE)
        reach(survey, bytecode->routines[at->b].entry);
}

static bool is_live(const Survey *survey, const Process *process) {
    return outlook_count(&survey->outlook, &process->waiter);
}

static void mark_live(Survey *survey, const Process *process) {
    const Run *run = survey->run;
    outlook_add(&survey->outlook, &process->waiter);
    FOR_EACH_KIND (kind, &run->sync)
        if (kind->vouch)
            kind->vouch(&survey->outlook, &process->waiter);
    reach(survey, (int32_t)(process->pc - run->bytecode->code));
    for (Frame frame = frame_caller(run, frame_innermost(run, process)); frame.slots;
         frame = frame_caller(run, frame))
        reach(survey, (int32_t)(frame.at - run->bytecode->code) + 1);
    while (survey->followed < survey->queued)
        follow(survey, survey->queue[survey->followed++]);
}

static bool may_go_on(const Survey *survey, const Process *process) {
    const SyncKind *kind = kind_of_wait[process->waiter.state];
    if (!kind || sync_patience(&process->waiter) == PATIENCE_TIMED)
        return true;
    Operation wait = process_operation(survey->run, process);
    return kind->may_be_woken(&survey->outlook, &wait);
}

/* Children come after their parents, so going backward settles a tree in one pass. */
static bool spread_life(Survey *survey) {
    bool spread = false;
    for (uint32_t number = (uint32_t)survey->roster->processes.count; number-- > 0;) {
        const Process *process = roster_process(survey->roster, number);
        if (process && !is_live(survey, process) && may_go_on(survey, process)) {
            mark_live(survey, process);
            spread = true;
        }
    }
    return spread;
}

static bool list_stuck(Survey *survey, ProcessNumbers *stuck) {
    bool *failed = &survey->outlook.failed;
    while (!*failed && spread_life(survey))
        if (survey->may_end)
            return true;
    for (uint32_t number = 0; !*failed && number < survey->roster->processes.count; number++) {
        const Process *process = roster_process(survey->roster, number);
        if (process && !is_live(survey, process) && sync_waits(&process->waiter, PATIENCE_ENDLESS))
            *failed = !ARRAY_PUSH(stuck, number);
    }
    return !*failed;
}

static const void *stand_in(const Outlook *outlook, const Waiter *waiter, const void *object) {
    return object_stand_in(container_of(outlook, Survey, outlook)->run, process_of(waiter), object);
}

/* The caller closes it either way. */
static bool open_survey(Survey *survey, const Run *run, const Roster *roster) {
    size_t instructions = (size_t)run->bytecode->code_count;
    *survey = (Survey){
        .run = run,
        .roster = roster,
        .outlook = {&run->sync, .stand_in = stand_in},
        .reached = calloc(instructions, sizeof(bool)),
        .queue = calloc(instructions, sizeof(int32_t)),
    };
    return survey->reached && survey->queue;
}

static void close_survey(Survey *survey) {
    free(survey->reached);
    free(survey->queue);
    map_free(&survey->outlook.counts);
}

bool stuck_find(const Run *run, const Roster *roster, ProcessNumbers *stuck) {
    Survey survey;
    stuck->count = 0;
    bool done = open_survey(&survey, run, roster) && list_stuck(&survey, stuck);
    close_survey(&survey);
    return done;
}

bool stuck_may_end(const Run *run, const Roster *roster, const bool *excused, size_t count,
                   bool *may_end) {
    Survey survey;
    bool done = open_survey(&survey, run, roster);
    for (uint32_t number = 0; done && number < roster->processes.count; number++) {
        const Process *process = roster_process(roster, number);
        if (process && (number >= count || !excused[number]) &&
            !sync_waits(&process->waiter, PATIENCE_IDLE))
            mark_live(&survey, process);
    }
    *may_end = survey.may_end;
    close_survey(&survey);
    return done;
}
