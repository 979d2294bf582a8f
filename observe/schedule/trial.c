#include "observe/schedule/trial.h"

#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "observe/endless.h"
#include "observe/polling.h"
#include "observe/race/races.h"
#include "observe/rollback.h"
#include "observe/schedule/round.h"
#include "observe/schedule/timeout.h"
#include "observe/stuck.h"
#include "runtime/core/cobegin.h"
#include "runtime/core/operation.h"
#include "runtime/core/stack.h"
#include "sync/objects.h"

enum {
    EFFORT_PER_STEP = 256, /* so that a private loop without end is cut off soon too */
};

struct Trial {
    Observer observer;
    SchedGuide guide;
    const Subject *subject;
    TrialPlan plan;
    Run *run;
    Verdict verdict;
    Roster roster;
    Races *races; /* or NULL if none are sought */
    Rollbacks rollbacks;
    Recorder recorder;
    Player player;
    Haste haste;
    Polling polling;
    Endless endless;
    Round round;
    ProcessNumbers stuck;
    Group group;                 /* of the hazard that ended the run, if that was not by itself */
    uint64_t limit, brief_limit; /* on its work */
    bool is_endless;             /* it has been seen to go round a loop with no way out */
    const Process *runner;       /* that takes this step, or took the last */
    size_t input_taken;
    XXH64_state_t *output_hash;
    char output[OUTPUT_KEPT];
};

/* ---- The program's streams ---- */

static bool write_output(void *context, const char *bytes, size_t length) {
    Trial *trial = context;
    uint64_t kept = trial->verdict.output_length;
    if (kept < OUTPUT_KEPT)
        memcpy(trial->output + kept, bytes,
               length < OUTPUT_KEPT - kept ? length : OUTPUT_KEPT - kept);
    trial->verdict.output_length += length;
    for (size_t i = 0; i < length; i++)
        trial->verdict.output_sum += table_hash(table_hash((unsigned char)bytes[i] + 1ULL) >> 32);
    trial->verdict.is_mid_line = bytes[length - 1] != '\n';
    XXH64_update(trial->output_hash, bytes, length);
    if (trial->plan.output)
        fwrite(bytes, 1, length, trial->plan.output);
    return true;
}

static size_t read_input(void *context, char *buffer, size_t capacity, int abandon) {
    (void)abandon;
    Trial *trial = context;
    size_t left = trial->subject->input.length - trial->input_taken;
    size_t length = left < capacity ? left : capacity;
    if (length)
        memcpy(buffer, trial->subject->input.bytes + trial->input_taken, length);
    trial->input_taken += length;
    return length;
}

static void write_log(void *context, const char *text, size_t length) {
    const Trial *trial = context;
    if (trial->plan.log)
        fwrite(text, 1, length, trial->plan.log);
}

/* ---- Watching ---- */

static uint32_t runner_number(const Trial *trial) {
    return roster_number(&trial->roster, trial->runner);
}

static void see_overrun(Trial *trial);

static void see(Observer *observer, const Step *step, const Action *action) {
    Trial *trial = container_of(observer, Trial, observer);
    if (action->kind == ACTION_STEP) {
        trial->runner = step->process;
        if (trial->plan.record)
            recorder_before(&trial->recorder, step->run, step->process, runner_number(trial));
    } else if (action->kind == ACTION_OVERRUN) {
        see_overrun(trial);
    } else if (action->kind == ACTION_STOP) {
        recorder_close_turn(&trial->recorder);
    } else if (operation_has_ended_turn(&step->operation)) {
        recorder_close_turn(&trial->recorder);
        if (trial->plan.schedule)
            player_end_turn(&trial->player);
    }
}

static bool has_cycle(const Trial *trial) {
    return trial->plan.schedule && trial->plan.schedule->cycle;
}

static bool has_failed(const Trial *trial) {
    return trial->verdict.out_of_memory || trial->roster.failed || trial->rollbacks.failed ||
           trial->recorder.failed || trial->polling.failed || trial->endless.failed ||
           trial->round.failed || trial->group.failed ||
           (trial->races && races_failed(trial->races));
}

static void watch(Trial *trial, Run *run) {
    Sightings *sightings = &trial->verdict.sightings;
    bool has_turns = trial->plan.record || trial->plan.schedule;
    trial->observer = (Observer){see, .wants = ACTION(STEP) | ACTION(OVERRUN) |
                                               (has_turns ? ACTION(STEPPED) | ACTION(STOP) : 0)};
    roster_begin(&trial->roster, run);
    endless_begin(&trial->endless, run, &trial->roster);
    polling_begin(&trial->polling, run, &trial->roster);
    if (has_cycle(trial))
        round_begin(&trial->round, run, &trial->roster, &trial->player);
    run_observe(run, &trial->observer);
    rollbacks_begin(&trial->rollbacks, run, &trial->roster, sightings);
    if (trial->races)
        races_begin(trial->races, run, &trial->roster, sightings);
}

/* ---- Runs that do not end by themselves ---- */

static void note_end(Trial *trial, HazardKind kind, uint64_t id, uint32_t culprit) {
    uint64_t last = trial->run->steps - 1;
    Sighting sighting = {kind, id, .steps = {last, last}, .processes = {culprit, culprit}};
    sightings_add(&trial->verdict.sightings, &sighting);
}

/* Returns whether the group has anybody in it. */
static bool note_group(Trial *trial, HazardKind kind) {
    const Group *group = &trial->group;
    if (group->members.count)
        note_end(trial, kind, group_id(group, kind), group->members.items[0].process);
    return group->members.count;
}

/* 0 if there is none. */
static uint64_t find_stuck(Trial *trial) {
    trial->verdict.out_of_memory |= !stuck_find(trial->run, &trial->roster, &trial->stuck);
    trial->group.members.count = 0;
    ARRAY_EACH (number, &trial->stuck)
        group_add(&trial->group, trial->run, &trial->roster, (GroupMember){.process = *number});
    return group_id(&trial->group, HAZARD_STUCK);
}

static void note_cycle(Trial *trial) {
    HazardKind kind = trial->plan.schedule->cycle_kind;
    trial->group.members.count = 0;
    if (!trial->player.strayed)
        round_list_group(&trial->round, trial->run, &trial->group);
    if (note_group(trial, kind))
        trial->verdict.cycle_start = trial->player.cycle_start + 1;
    trial->verdict.polls = trial->verdict.cycle_start && kind == HAZARD_DEADLOCK;
}

/* A run that is after some other hazard is not to be ended by this one. */
static bool ends_in_polling(Trial *trial) {
    uint64_t target = trial->plan.target;
    if (!polling_is_all(&trial->polling, trial->run) || has_cycle(trial) ||
        hazard_id_is_of(target, HAZARD_STUCK))
        return false;
    trial->group.members.count = 0;
    for (uint32_t number = 0; number < trial->roster.processes.count; number++) {
        const Process *process = roster_process(&trial->roster, number);
        SourceLine line = polling_line(&trial->polling, number);
        if (line.number || (process && sync_waits(&process->waiter, PATIENCE_ENDLESS)))
            group_add(&trial->group, trial->run, &trial->roster,
                      (GroupMember){number, line, line.number != 0});
    }
    return trial->verdict.polls = note_group(trial, HAZARD_DEADLOCK);
}

static uint64_t work_of(const Run *run) {
    return run->steps + (uint64_t)sched_effort(run->sched->workers) / EFFORT_PER_STEP;
}

/* What an endless run is allowed counts from its first lap, so that a long start does not use it
 * up. */
static void note_first_lap(Trial *trial, uint64_t work) {
    const TrialPlan *plan = &trial->plan;
    trial->is_endless = true;
    if (plan->brief)
        trial->brief_limit = work + plan->brief;
    if (plan->may_go_on)
        trial->limit = work + trial->subject->max_steps;
}

/* A search looks for a stuck group only here, since until then the others may yet end or fail. */
static bool is_cut_off(Trial *trial, uint64_t work) {
    const TrialPlan *plan = &trial->plan;
    if (work >= trial->brief_limit && work < trial->limit) {
        trial->brief_limit = UINT64_MAX;
        return trial->verdict.brief =
                   endless_is_meant(&trial->endless, trial->run) && !find_stuck(trial);
    }
    if (work < trial->limit)
        return false;
    if (find_stuck(trial))
        return note_group(trial, HAZARD_STUCK);
    trial->limit += trial->subject->max_steps;
    if (!plan->may_go_on || sightings_have_hazard(&trial->verdict.sightings))
        return true;
    bool is_endless = endless_is_meant(&trial->endless, trial->run);
    return (is_endless && endless_has_settled(&trial->endless, trial->run)) ||
           !plan->may_go_on(plan->context, work, is_endless);
}

/* A run that is after a stuck group looks whenever its length has doubled, to tell a short story.
 */
static bool has_met_target(Trial *trial) {
    const TrialPlan *plan = &trial->plan;
    uint64_t steps = trial->run->steps;
    if (!plan->target || (plan->schedule && plan->schedule->to_end))
        return false;
    bool seeks_stuck = hazard_id_is_of(plan->target, HAZARD_STUCK) && !trial->subject->verifying;
    if (seeks_stuck && (steps & (steps - 1)) == 0 && find_stuck(trial) == plan->target)
        note_group(trial, HAZARD_STUCK);
    return sightings_find(&trial->verdict.sightings, plan->target);
}

static bool should_stop(Trial *trial) {
    const TrialPlan *plan = &trial->plan;
    uint64_t work = work_of(trial->run);
    if (trial->endless.count && !trial->is_endless)
        note_first_lap(trial, work);
    if (trial->roster.failed || has_met_target(trial) || ends_in_polling(trial) ||
        is_cut_off(trial, work))
        return true;
    trial->verdict.abandoned = plan->abandon && *plan->abandon;
    trial->verdict.brief =
        !trial->verdict.abandoned && plan->give_up && trial->run->steps >= plan->give_up;
    return trial->verdict.abandoned || trial->verdict.brief;
}

/* ---- Steering ---- */

static Task *stop(Trial *trial) {
    recorder_cut(&trial->recorder, trial->run);
    peal_cancel(trial->run);
    return NULL;
}

/* An atomic statement may be one step without end. */
static void see_overrun(Trial *trial) {
    trial->verdict.abandoned = trial->plan.abandon && *trial->plan.abandon;
    if (trial->verdict.abandoned || is_cut_off(trial, work_of(trial->run)))
        stop(trial);
}

static Task *time_out(Trial *trial, Process *sleeper) {
    if (trial->plan.record)
        recorder_time_out(&trial->recorder, trial->run, roster_number(&trial->roster, sleeper));
    timeout_fire(trial->run, sleeper);
    return NULL;
}

/* Where time is held, a timer that nothing else can come before must be made to run out. */
static Task *follow_seed(Trial *trial, Task *proposal) {
    Process *sleeper = !proposal                    ? timeout_first(&trial->roster)
                       : trial->subject->any_timing ? haste_pick(&trial->haste, &trial->roster)
                                                    : NULL;
    trial->guide.holds_time &= proposal || sleeper;
    return sleeper ? time_out(trial, sleeper) : proposal;
}

static Task *pick(SchedGuide *guide, Task *proposal) {
    Trial *trial = container_of(guide, Trial, guide);
    if (should_stop(trial))
        return stop(trial);
    if (!trial->plan.schedule)
        return follow_seed(trial, proposal);
    Process *process = player_pick(&trial->player, trial->run, &trial->roster,
                                   proposal ? process_of_task(proposal) : NULL);
    if (process)
        return trial->player.times_out ? time_out(trial, process) : &process->waiter.task;
    if (has_cycle(trial)) {
        note_cycle(trial);
        return stop(trial);
    }
    guide->holds_time = false; /* the timers that are left can wake nobody */
    return NULL;
}

static uint32_t choose(SchedGuide *guide, uint32_t count, uint32_t proposal) {
    Trial *trial = container_of(guide, Trial, guide);
    uint32_t choice =
        trial->plan.schedule ? player_choose(&trial->player, count, proposal) : proposal;
    if (trial->plan.record)
        recorder_choice(&trial->recorder, runner_number(trial), choice);
    return choice;
}

/* ---- A run ---- */

Trial *trial_new(const Subject *subject) {
    Trial *trial = calloc(1, sizeof *trial);
    if (!trial)
        return NULL;
    trial->guide = (SchedGuide){.pick = pick, .choose = choose};
    trial->subject = subject;
    bool seeks_races = !subject->allow_races && subject->program->shares;
    trial->races = seeks_races ? races_new() : NULL;
    trial->output_hash = XXH64_createState();
    if (trial->output_hash && (trial->races || !seeks_races))
        return trial;
    trial_free(trial);
    return NULL;
}

void trial_free(Trial *trial) {
    if (!trial)
        return;
    peal_run_free(trial->run);
    roster_free(&trial->roster);
    races_free(trial->races);
    rollbacks_free(&trial->rollbacks);
    recorder_free(&trial->recorder);
    player_free(&trial->player);
    XXH64_freeState(trial->output_hash);
    polling_free(&trial->polling);
    endless_free(&trial->endless);
    round_free(&trial->round);
    free(trial->stuck.items);
    free(trial->group.members.items);
    free(trial);
}

static Run *new_run(Trial *trial) {
    PealOptions options = {
        .engine = PEAL_ENGINE_INTERPRETER,
        .seeded = true,
        .seed = trial->plan.seed,
        .max_processes = trial->subject->max_processes,
        .max_memory = trial->subject->max_memory,
        .flush = trial->plan.log ? PEAL_FLUSH_EACH_WRITE : PEAL_FLUSH_WHEN_FULL,
        .context = trial,
        .write = write_output,
        .read = read_input,
        .log = write_log,
    };
    return peal_run_new(trial->subject->program, &options);
}

PealRun *trial_prepare(Trial *trial, const TrialPlan *plan) {
    Verdict *verdict = &trial->verdict;
    trial->plan = *plan;
    trial->input_taken = 0;
    trial->limit = trial->subject->max_steps;
    trial->brief_limit = UINT64_MAX;
    trial->is_endless = false;
    trial->haste = haste_new(plan->seed);
    *verdict = (Verdict){.out_of_memory = true, .output = trial->output};
    XXH64_reset(trial->output_hash, 0);
    peal_run_free(trial->run);
    Run *run = trial->run = new_run(trial);
    if (!run || (plan->schedule && !player_begin(&trial->player, plan->schedule)))
        return NULL;
    trial->player.is_serial = plan->serial;
    recorder_begin(&trial->recorder, plan->record);
    watch(trial, run);
    trial->guide.holds_time = trial->subject->verifying;
    sched_guide(run->sched, &trial->guide);
    verdict->out_of_memory = false;
    return run;
}

static uint64_t id_of_deadlock(const Run *run) {
    LineSet lines = {0};
    for (const Process *process = run->main; process; process = process_after(process))
        line_set_add(&lines, site_line(process_site(run, process)));
    return hazard_id_of_lines(HAZARD_DEADLOCK, &lines);
}

static uint64_t id_of_error(const Trial *trial) {
    SourceLine line = site_line(process_site(trial->run, trial->runner));
    return hazard_id(HAZARD_ERROR, peal_run_phrase(trial->run), line, line);
}

const Verdict *trial_finish(Trial *trial) {
    Verdict *verdict = &trial->verdict;
    PealResult result = peal_run(trial->run);
    verdict->finished = result != PEAL_CANCELLED || verdict->polls;
    verdict->endless =
        !verdict->finished && !has_failed(trial) && endless_is_meant(&trial->endless, trial->run);
    verdict->settled = verdict->endless && endless_has_settled(&trial->endless, trial->run);
    verdict->out_of_memory = has_failed(trial);
    if (verdict->out_of_memory)
        return verdict;
    if (result == PEAL_DEADLOCK)
        note_end(trial, HAZARD_DEADLOCK, id_of_deadlock(trial->run), runner_number(trial));
    else if (result == PEAL_RUN_TIME_ERROR)
        note_end(trial, HAZARD_ERROR, id_of_error(trial), runner_number(trial));
    verdict->phrase = verdict->polls ? "deadlock" : peal_run_phrase(trial->run);
    verdict->steps = trial->run->steps;
    verdict->work = work_of(trial->run);
    verdict->output_hash = XXH64_digest(trial->output_hash);
    return verdict;
}

const Verdict *trial_run(Trial *trial, const TrialPlan *plan) {
    return trial_prepare(trial, plan) ? trial_finish(trial) : &trial->verdict;
}

const Subject *trial_subject(const Trial *trial) {
    return trial->subject;
}

const Roster *trial_roster(const Trial *trial) {
    return &trial->roster;
}

const Group *trial_group(const Trial *trial, HazardKind kind) {
    return kind > HAZARD_DEADLOCK || trial->verdict.polls ? &trial->group : NULL;
}
