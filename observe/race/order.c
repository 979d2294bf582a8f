#include "observe/race/order.h"

#include "runtime/core/cobegin.h"
#include "runtime/core/operation.h"
#include "runtime/core/owner.h"

static uint32_t number_of(const Detector *detector, const Waiter *waiter) {
    return roster_number(detector->roster, process_of(waiter));
}

static Token token_of(const Action *action) {
    return (Token){action->object, process_of(action->other ? action->other : action->process)};
}

static Token active_count(const Run *run) {
    return (Token){.address = &run->sync.ended};
}

static Token ready_count(const Run *run) {
    return (Token){.address = &run->sync.census};
}

static bool is_starred(const Run *run, const Action *action) {
    const Field *member = member_at(run, process_of(action->process), action->object);
    return member && member->starred;
}

/* What is written back is a monitor's, and so cannot race. */
static void see_access(Detector *detector, const Step *step, const Action *action) {
    uint32_t number = number_of(detector, action->process);
    bool writes_back = action->kind == ACTION_ROLL_BACK || action->kind == ACTION_RESTORE;
    if (!is_starred(step->run, action) && !access_is_atomic(step->run, step->at)) {
        if (!writes_back && !access_is_test(step->run, step->at))
            detector->access(detector, number, step, action);
    } else if (writes_back || action->kind == ACTION_WRITE) {
        detector->release(detector, number, token_of(action));
    } else if (action->kind == ACTION_READ) {
        detector->acquire(detector, number, token_of(action));
    }
}

static void see_count(Detector *detector, const Step *step) {
    const Verb *verb = step->operation.verb;
    if (verb != &verb_count_active && verb != &verb_count_ready)
        return;
    uint32_t reader = roster_number(detector->roster, step->process);
    detector->acquire(detector, reader, active_count(step->run));
    if (verb == &verb_count_ready)
        detector->acquire(detector, reader, ready_count(step->run));
}

static void forget(Detector *detector, uint32_t process) {
    if (detector->end)
        detector->end(detector, process);
}

static void see_start_or_end(Detector *detector, const Step *step, const Action *action) {
    uint32_t child = number_of(detector, action->process),
             parent = number_of(detector, action->other);
    bool starts = action->kind == ACTION_START;
    if (step->run->sync.plan.census)
        detector->release(detector, starts ? parent : child, active_count(step->run));
    if (starts) {
        detector->start(detector, child, parent);
    } else {
        detector->follow(detector, parent, child);
        forget(detector, child);
    }
}

static void see_stop(Detector *detector, const Process *survivor) {
    for (const Process *process = survivor; (process = process_after(process));) {
        detector->follow(detector, roster_number(detector->roster, survivor),
                         roster_number(detector->roster, process));
        forget(detector, roster_number(detector->roster, process));
    }
}

static void see(Observer *observer, const Step *step, const Action *action) {
    Detector *detector = container_of(observer, Detector, observer);
    if (detector->roster->failed)
        return;
    switch (action->kind) {
    case ACTION_ACQUIRE:
        detector->acquire(detector, number_of(detector, action->process), token_of(action));
        break;
    case ACTION_RELEASE:
        detector->release(detector, number_of(detector, action->process), token_of(action));
        break;
    case ACTION_FOLLOW:
        detector->follow(detector, number_of(detector, action->process),
                         number_of(detector, action->other));
        break;
    case ACTION_START:
    case ACTION_END:
        see_start_or_end(detector, step, action);
        break;
    case ACTION_STOP:
        see_stop(detector, step->process);
        break;
    case ACTION_STEP:
    case ACTION_PART:
        see_count(detector, step);
        break;
    case ACTION_BLOCK:
    case ACTION_WAKE:
        detector->release(detector, roster_number(detector->roster, step->process),
                          ready_count(step->run));
        break;
    default:
        see_access(detector, step, action);
    }
}

void detector_begin(Detector *detector, Run *run, const Roster *roster) {
    ActionSet wants = ACTION(READ) | ACTION(WRITE) | ACTION(UPDATE) | ACTION(PROBE) |
                      ACTION(ROLL_BACK) | ACTION(RESTORE) | ACTION(ACQUIRE) | ACTION(RELEASE) |
                      ACTION(FOLLOW) | ACTION(START) | ACTION(END) | ACTION(STOP);
    wants |= run->sync.plan.census ? ACTION(STEP) | ACTION(PART) : 0;
    wants |= run->program->counts_ready ? ACTION(BLOCK) | ACTION(WAKE) : 0;
    detector->observer = (Observer){see, .wants = wants};
    detector->roster = roster;
    run_watch(run, ACTION(STEP));
    run_observe(run, &detector->observer);
}
