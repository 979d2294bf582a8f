#include "stress/timeout.h"

#include "sync/sleep.h"

static Timer *timer_of(const Program *bytecode, const Process *process, int64_t *milliseconds) {
    const Instruction *at = process_place(process);
    Slot *frame = process->frame;
    if (at->op == OP_DELAY) {
        *milliseconds = frame[at->a].value;
        return &((Sleep *)&frame[at->c])->timer;
    }
    if (at->op == OP_TRY_ENTRY) {
        *milliseconds = frame[at->d].value;
        return &process->waiter.timed->timer;
    }
    Selection *selection = process->waiter.selection;
    *milliseconds = frame[bytecode->alternatives[selection->on_timeout].delay].value;
    return &selection->timer;
}

void timeout_fire(Run *run, Process *process) {
    Worker *worker = run->sched->workers;
    int64_t milliseconds;
    Timer *timer = timer_of(run->bytecode, process, &milliseconds);
    Nanoseconds now = sched_now(worker);
    bool reachable = milliseconds < (NEVER - now) / MILLISECOND;
    sched_set_time(run->sched, reachable ? now + milliseconds * MILLISECOND : NEVER);
    timer_cancel(timer);
    timer->fire(worker, timer);
}

Haste haste_new(uint64_t seed) {
    enum { PACES = 6 };
    Haste haste = {.random.state = seed};
    haste.steps_per_try = 1U << random_below(&haste.random, PACES);
    return haste;
}

/* A few draws, since a walk would be dear among thousands of processes. */
Process *haste_pick(Haste *haste, const Roster *roster) {
    enum { DRAWS = 4 };
    if (random_below(&haste->random, haste->steps_per_try) != 0)
        return NULL;
    for (int i = 0; i < DRAWS; i++) {
        Process *process =
            roster_process(roster, random_below(&haste->random, (uint32_t)roster->processes.count));
        if (process && timeout_is_pending(process))
            return process;
    }
    return NULL;
}

static bool has_no_patience(const Instruction *call) {
    return call[-1].op == OP_CONST && call[-1].a == call->d && call[-1].k <= 0;
}

bool timeouts_are_possible(const Program *bytecode) {
    for (int32_t i = 0; i < bytecode->alternative_count; i++)
        if (bytecode->alternatives[i].kind == ALTERNATIVE_DELAY)
            return true;
    for (const Instruction *at = bytecode->code; at < bytecode->code + bytecode->code_count; at++)
        if (at->op == OP_DELAY || (at->op == OP_TRY_ENTRY && !has_no_patience(at)))
            return true;
    return false;
}
