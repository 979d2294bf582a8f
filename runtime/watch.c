#include "runtime/watch.h"

#include "runtime/core/operation.h"
#include "runtime/interp/interpreter.h"
#include "runtime/native/engine.h"
#include "runtime/report/takers.h"

enum { STEP_COST = 100 };

static void relay(SyncContext *context, const Action *action) {
    observers_tell(&container_of(context, Core, sync)->step, action);
}

/* The interpreter need not announce a shared access, since only a step's start can be one. */
static void begin_step(Core *core, Process *process) {
    SyncContext *context = &core->sync;
    Step *step = &core->step;
    step->number = core->run->steps;
    step->part = 0;
    step->process = process;
    step->at = process->pc;
    step->operation = process_operation(core->run, process);
    context->watched = core->run->watched;
    ANNOUNCE(context, STEP, &process->waiter);
    if (step->at->op != OP_DOOR)
        observers_tell_accesses(step);
}

static Task *watched_step(Worker *worker, Task *task) {
    Core *core = core_of(worker);
    Run *run = core->run;
    lock_acquire(&run->step_lock);
    begin_step(core, process_of_task(task));
    Task *still_ready = interpreter_run(worker, task);
    ANNOUNCE(&core->sync, STEPPED, waiter_of(task));
    core->sync.watched = 0;
    run->steps++;
    if (!run->options.seeded)
        worker->budget -= STEP_COST;
    lock_release(&run->step_lock);
    return still_ready;
}

/* Counting makes each wake-up happen within the step that causes it, and on that step's worker. */
void run_watch(Run *run, ActionSet actions) {
    run->watched |= actions;
    bool by_steps = run_has_steps_watched(run);
    if (by_steps) {
        run->watched |= ACTION(WAKE); /* so that a process that is ready says so */
        run->stepping = true;
        run->sched->client.run = watched_step;
    }
    for (unsigned i = 0; i < run->options.workers; i++) {
        Core *core = &run->cores[i];
        core->step = (Step){run, .worker = i};
        core->sync.watcher = relay;
        core->sync.watched = by_steps ? 0 : run->watched;
        core->sync.counting |= by_steps;
    }
}

void run_observe(Run *run, Observer *observer) {
    Observer **end = &run->observers;
    while (*end)
        end = &(*end)->next;
    observer->next = NULL;
    *end = observer;
    run_watch(run, observer->wants);
}

void run_review_observers(Run *run) {
    run->watched = ACTION(STEP) | ACTION(WAKE);
    for (const Observer *observer = run->observers; observer; observer = observer->next)
        run->watched |= observer->wants;
}

void run_note_takers(Run *run) {
    if (run->sync.plan.semaphores && run->stepping && !run->takers && (run->takers = takers_new()))
        run_observe(run, takers_observer(run->takers));
}
