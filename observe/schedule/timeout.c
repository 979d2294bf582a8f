#include "observe/schedule/timeout.h"

#include "runtime/core/operation.h"

void timeout_fire(Run *run, Process *process) {
    Worker *worker = run->sched->workers;
    Operation wait = process_operation(run, process);
    Timer *timer = wait.verb->kind->timer(&wait);
    sched_set_time(run->sched, instant_after(sched_now(worker), wait.value));
    timer_cancel(timer);
    timer->fire(worker, timer);
}

Process *timeout_first(const Roster *roster) {
    ARRAY_EACH (process, &roster->processes)
        if (*process && timeout_is_pending(*process))
            return *process;
    return NULL;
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
