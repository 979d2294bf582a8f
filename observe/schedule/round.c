#include "observe/schedule/round.h"

#include "sync/objects.h"

static void note_work(Round *round, const Process *process) {
    if (!process)
        return;
    uint32_t *works = map_at(&round->workers, roster_number(round->roster, process) + 1ULL);
    if (works)
        *works = true;
    round->failed |= !works;
}

static void end_step(Round *round) {
    Workers workers = gauge_workers(&round->gauge, gauge_end(&round->gauge));
    note_work(round, workers.taker);
    note_work(round, workers.caller);
    round->failed |= round->gauge.failed;
}

static void see(Observer *observer, const Step *step, const Action *action) {
    Round *round = container_of(observer, Round, observer);
    const Schedule *schedule = round->player->schedule;
    if (round->player->turn < schedule->turns.count - schedule->cycle)
        return;
    round->has_begun |= action->kind == ACTION_STEP;
    if (action->kind == ACTION_STEP)
        gauge_begin(&round->gauge, step->run, &step->operation);
    else if (ACTIONS_GAUGED & 1U << action->kind)
        gauge_see(&round->gauge, step, action);
    else if (round->has_begun)
        end_step(round);
}

void round_begin(Round *round, Run *run, const Roster *roster, const Player *player) {
    round->observer = (Observer){see, .wants = ACTION(STEP) | ACTION(STEPPED) | ACTIONS_GAUGED};
    round->roster = roster;
    round->player = player;
    round->has_begun = false;
    map_clear(&round->workers);
    run_observe(run, &round->observer);
}

void round_free(Round *round) {
    gauge_free(&round->gauge);
    map_free(&round->workers);
}

static bool moves_in(const Schedule *schedule, uint32_t number) {
    for (size_t i = schedule->turns.count - schedule->cycle; i < schedule->turns.count; i++)
        if (schedule->turns.items[i].process == number)
            return true;
    return false;
}

enum { BLOCKED = 1, POLLING = 2, WORKING = 4 };

static void list_those(const Round *round, const Run *run, Group *group, unsigned wanted) {
    for (uint32_t number = 0; number < round->roster->processes.count; number++) {
        const Process *process = roster_process(round->roster, number);
        bool moves = process && moves_in(round->player->schedule, number);
        unsigned part = moves ? (map_get(&round->workers, number + 1ULL) ? WORKING : POLLING)
                        : process && sync_waits(&process->waiter, PATIENCE_ENDLESS) ? BLOCKED
                                                                                    : 0;
        if (part & wanted)
            group_add(group, run, round->roster,
                      (GroupMember){number, .polls = moves && round->player->schedule->cycle_kind !=
                                                                  HAZARD_LIVELOCK});
    }
}

/* Of those that starve, the ones that poll are told only if none is blocked. */
void round_list_group(const Round *round, const Run *run, Group *group) {
    HazardKind kind = round->player->schedule->cycle_kind;
    list_those(round, run, group,
               kind == HAZARD_LIVELOCK   ? POLLING | WORKING
               : kind == HAZARD_DEADLOCK ? BLOCKED | POLLING | WORKING
                                         : BLOCKED);
    if (kind == HAZARD_STARVATION && !group->members.count)
        list_those(round, run, group, POLLING);
}
