#include "runtime/observer.h"

#include "runtime/interpreter.h"
#include "runtime/run.h"

enum { STEP_COST = 100 };

static Batch take_woken(Worker *worker) {
    if (worker->next)
        sched_wake_later(worker, worker->next);
    worker->next = NULL;
    return batch_take_all(&worker->newer);
}

static void report_step(Run *run, Process *process, Batch woken) {
    for (Observer *observer = run->observers; observer; observer = observer->next) {
        for (Task *task = batch_first(woken); task && observer->woke;
             task = batch_after(woken, task))
            observer->woke(observer, run, process, process_of_task(task));
        if (observer->after)
            observer->after(observer, run, process);
    }
}

static Task *observed_step(Worker *worker, Task *task) {
    Run *run = core_of(worker)->run;
    Process *process = process_of_task(task);
    Batch earlier = take_woken(worker);
    lock_acquire(&run->step_lock);
    process->waiter.state = WAIT_NONE;
    for (Observer *observer = run->observers; observer; observer = observer->next)
        if (observer->before)
            observer->before(observer, run, process);
    Task *still_ready = interpreter_run(worker, task);
    Batch woken = take_woken(worker);
    report_step(run, process, woken);
    run->steps++;
    if (!run->options.seeded)
        worker->budget -= STEP_COST;
    lock_release(&run->step_lock);
    batch_append(&earlier, woken);
    worker->newer = earlier;
    return still_ready;
}

/* Counting makes each wake-up happen within the step that causes it, and on that step's worker. */
void run_observe(Run *run, Observer *observer) {
    observer->next = run->observers;
    run->observers = observer;
    run->stepping = true;
    run->sched->client.run = observed_step;
    for (unsigned i = 0; i < run->options.workers; i++) {
        run->cores[i].sync.counting = true;
        run->cores[i].sync.watched = true;
    }
}
