#include "observe/roster.h"

#include <stdlib.h>

#include "runtime/core/cobegin.h"

static void add(Roster *roster, Process *process) {
    uint32_t *number = map_at(&roster->numbers, (uintptr_t)process);
    if (number && ARRAY_PUSH(&roster->processes, process))
        *number = (uint32_t)roster->processes.count - 1;
    else
        roster->failed = true;
}

static void strike_off(Roster *roster, const Process *process) {
    if (!roster->failed)
        roster->processes.items[roster_number(roster, process)] = NULL;
}

static void see(Observer *observer, const Step *step, const Action *action) {
    (void)step;
    Roster *roster = container_of(observer, Roster, observer);
    if (action->kind == ACTION_START)
        add(roster, process_of(action->process));
    else
        for (const Process *ended = NULL; (ended = process_ended_by(action, ended));)
            strike_off(roster, ended);
}

void roster_begin(Roster *roster, Run *run) {
    roster->observer = (Observer){see, .wants = ACTION(START) | ACTION(END) | ACTION(STOP)};
    map_clear(&roster->numbers);
    roster->processes.count = 0;
    roster->failed = false;
    add(roster, run->main);
    run_observe(run, &roster->observer);
}

void roster_free(Roster *roster) {
    free(roster->processes.items);
    map_free(&roster->numbers);
}
