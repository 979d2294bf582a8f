#include "observe/schedule/schedule.h"

#include <stdlib.h>

#include "front/common/limits.h"
#include "observe/schedule/timeout.h"
#include "runtime/core/stack.h"

enum { SPARE_STEPS = 32, SERIAL_STEPS = 20000, POINT_BITS = 27 };

_Static_assert(MAX_SOURCE_BYTES < 1 << POINT_BITS, "a line or a column fits in its part of a key");

void schedule_free(Schedule *schedule) {
    free(schedule->turns.items);
    free(schedule->choices.items);
    *schedule = (Schedule){0};
}

uint64_t position_key(SourceLine line, int32_t column) {
    uint64_t line_key = (uint64_t)line.file << POINT_BITS | (uint64_t)line.number;
    return (line_key << POINT_BITS | (uint64_t)column) + 1;
}

/* ---- Recording ---- */

static uint64_t key_of(const Site *site) {
    return position_key(site_line(site), site->column);
}

static Turn *open_turn(const Recorder *recorder) {
    return &recorder->schedule->turns.items[recorder->schedule->turns.count - 1];
}

void recorder_begin(Recorder *recorder, Schedule *schedule) {
    if (schedule)
        schedule->turns.count = schedule->choices.count = schedule->cycle = schedule->to_end = 0;
    *recorder = (Recorder){.schedule = schedule, .passes = recorder->passes};
}

void recorder_cut(Recorder *recorder, const Run *run) {
    if (!recorder->runner || recorder->failed)
        return;
    const Site *site = process_site(run, recorder->runner);
    Turn *turn = open_turn(recorder);
    turn->line = site_line(site);
    turn->column = site->column;
    turn->passes = map_get(&recorder->passes, key_of(site));
    recorder->runner = NULL;
}

void recorder_before(Recorder *recorder, const Run *run, const Process *process, uint32_t number) {
    if (process != recorder->runner) {
        recorder_cut(recorder, run);
        map_clear(&recorder->passes);
        recorder->runner = process;
        recorder->failed |= !ARRAY_PUSH(&recorder->schedule->turns, (Turn){.process = number});
    }
    uint32_t *passes = map_at(&recorder->passes, key_of(process_site(run, process)));
    if (!passes || recorder->failed) {
        recorder->failed = true;
        return;
    }
    ++*passes;
    open_turn(recorder)->steps++;
}

void recorder_choice(Recorder *recorder, uint32_t number, uint32_t value) {
    recorder->failed |= !ARRAY_PUSH(&recorder->schedule->choices, (Choice){number, value});
}

void recorder_time_out(Recorder *recorder, const Run *run, uint32_t number) {
    recorder_cut(recorder, run);
    recorder->failed |=
        !ARRAY_PUSH(&recorder->schedule->turns, (Turn){.process = number, .times_out = true});
}

void recorder_close_turn(Recorder *recorder) {
    recorder->runner = NULL;
}

void recorder_free(Recorder *recorder) {
    map_free(&recorder->passes);
}

/* ---- Playing ---- */

bool player_begin(Player *player, const Schedule *schedule) {
    *player = (Player){schedule, .next_choice = player->next_choice, .follow = player->follow};
    map_clear(&player->next_choice);
    if (!ARRAY_RESERVE(&player->follow, schedule->choices.count))
        return false;
    for (size_t i = schedule->choices.count; i-- > 0;) {
        uint32_t *next = map_at(&player->next_choice, schedule->choices.items[i].process + 1ULL);
        if (!next)
            return false;
        player->follow.items[i] = *next;
        *next = (uint32_t)i + 1;
    }
    return true;
}

void player_end_turn(Player *player) {
    player->turn += player->turn < player->schedule->turns.count;
    player->passes = player->steps = 0;
}

static Process *ready_process(const Run *run, const Roster *roster, uint32_t number) {
    Process *process = roster_process(roster, number);
    return process && sched_is_ready(run->sched, &process->waiter.task) ? process : NULL;
}

/* Counts the step that it allows. */
static bool turn_goes_on(Player *player, const Turn *turn, const Site *site) {
    if (player->steps >= 2 * (uint64_t)turn->steps + SPARE_STEPS)
        return false;
    bool is_there = turn->line.number && line_is_same(site_line(site), turn->line) &&
                    site->column == turn->column;
    return !is_there || player->passes++ < turn->passes;
}

static Process *improvise(Player *player, const Run *run, const Roster *roster, Process *proposal) {
    Process *runner = ready_process(run, roster, player->runner);
    if (runner && player->steps < (player->is_serial ? SERIAL_STEPS : SPARE_STEPS))
        return runner;
    player->steps = 0;
    player->times_out = !proposal;
    return proposal ? proposal : timeout_first(roster);
}

/* NULL if the present turn is over. */
static Process *follow_turn(Player *player, const Run *run, const Roster *roster) {
    const Turn *turn = &player->schedule->turns.items[player->turn];
    if (turn->times_out) {
        Process *sleeper = roster_process(roster, turn->process);
        player->times_out = player->steps == 0 && sleeper && timeout_is_pending(sleeper);
        return player->times_out ? sleeper : NULL;
    }
    Process *process = ready_process(run, roster, turn->process);
    return process && turn_goes_on(player, turn, process_site(run, process)) ? process : NULL;
}

static Process *follow_turns(Player *player, const Run *run, const Roster *roster) {
    const Schedule *schedule = player->schedule;
    for (size_t left; (left = schedule->turns.count - player->turn) > 0; player_end_turn(player)) {
        if (left == schedule->cycle && player->steps == 0)
            player->cycle_start = run->steps;
        Process *process = follow_turn(player, run, roster);
        if (process)
            return process;
        player->strayed |= left <= schedule->cycle && player->steps == 0;
    }
    return NULL;
}

Process *player_pick(Player *player, const Run *run, const Roster *roster, Process *proposal) {
    player->times_out = false;
    Process *process = follow_turns(player, run, roster);
    if (!process && !player->schedule->cycle)
        process = improvise(player, run, roster, proposal);
    if (process) {
        player->runner = roster_number(roster, process);
        player->steps++;
    }
    return process;
}

uint32_t player_choose(Player *player, uint32_t count, uint32_t proposal) {
    uint32_t *next = map_at(&player->next_choice, player->runner + 1ULL);
    if (!next || !*next)
        return proposal;
    uint32_t index = *next - 1;
    *next = player->follow.items[index];
    return player->schedule->choices.items[index].value % count;
}

void player_free(Player *player) {
    map_free(&player->next_choice);
    free(player->follow.items);
}
