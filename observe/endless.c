#include "observe/endless.h"

#include <stdlib.h>

#include "observe/stuck.h"
#include "runtime/core/stack.h"
#include "sync/team.h"

static void forget_all(Endless *endless) {
    endless->has_lapped.count = endless->count = 0;
}

static void see(Observer *observer, const Step *step, const Action *action) {
    (void)step;
    Endless *endless = container_of(observer, Endless, observer);
    uint32_t number = roster_number(endless->roster, process_of(action->process));
    bool laps = action->kind == ACTION_LAP;
    while (laps && endless->has_lapped.count <= number && !endless->failed)
        endless->failed = !ARRAY_PUSH(&endless->has_lapped, false);
    if (action->kind == ACTION_STOP) {
        forget_all(endless);
    } else if (number < endless->has_lapped.count) {
        endless->count += (size_t)laps - endless->has_lapped.items[number];
        endless->has_lapped.items[number] = laps;
    }
}

void endless_begin(Endless *endless, Run *run, const Roster *roster) {
    endless->observer = (Observer){see, .wants = ACTION(LAP) | ACTION(END) | ACTION(STOP)};
    endless->roster = roster;
    forget_all(endless);
    if (run->program->loops)
        run_observe(run, &endless->observer);
}

bool endless_is_meant(Endless *endless, const Run *run) {
    bool may_end = false;
    if (endless->count && (run->program->stops || run->program->halts))
        endless->failed |= !stuck_may_end(run, endless->roster, endless->has_lapped.items,
                                          endless->has_lapped.count, &may_end);
    return endless->count && !may_end;
}

static bool descends_from_endless(const Endless *endless, const Waiter *waiter) {
    for (; waiter; waiter = waiter->team ? waiter->team->parent : NULL) {
        uint32_t number = roster_number(endless->roster, process_of(waiter));
        if (number < endless->has_lapped.count && endless->has_lapped.items[number])
            return true;
    }
    return false;
}

bool endless_has_settled(const Endless *endless, const Run *run) {
    ARRAY_EACH (process, &endless->roster->processes)
        if (*process && (*process)->waiter.state != WAIT_COEND &&
            process_routine(run, *process)->synchroniser == ABSENT &&
            !descends_from_endless(endless, &(*process)->waiter))
            return false;
    return true;
}

void endless_free(Endless *endless) {
    free(endless->has_lapped.items);
}
