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
