#include "stress/trial.h"

#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "runtime/cobegin.h"
#include "runtime/describe.h"
#include "runtime/observer.h"
#include "stress/decode.h"
#include "stress/races.h"
#include "stress/rollback.h"
#include "stress/stuck.h"
#include "stress/timeout.h"

enum {
    EFFORT_PER_STEP = 256, /* so that a private loop without end is cut off soon too */
    STUCK_SHOWN = 20,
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
    ProcessNumbers stuck;
    uint32_t runner; /* the process that takes this step */
    uint32_t last_choice;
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

static void before(Observer *observer, Run *run, Process *process) {
    Trial *trial = container_of(observer, Trial, observer);
    trial->runner = roster_number(&trial->roster, process);
    if (process->pc->op == OP_COEND && !roster_add_team(&trial->roster, process))
        trial->verdict.out_of_memory = true;
    if (trial->verdict.out_of_memory)
        return;
    if (trial->races)
        races_before(trial->races, trial->runner);
    rollbacks_before(&trial->rollbacks, process);
    if (trial->plan.record)
        recorder_before(&trial->recorder, run, process, trial->runner);
}

static void woke(Observer *observer, Run *run, Process *waker, Process *woken) {
    (void)run, (void)waker;
    Trial *trial = container_of(observer, Trial, observer);
    if (trial->verdict.out_of_memory)
        return;
    uint32_t number = roster_number(&trial->roster, woken);
    if (trial->races)
        races_woke(trial->races, trial->runner, number);
    rollbacks_woke(&trial->rollbacks, trial->runner, woken, number);
}

static void after(Observer *observer, Run *run, Process *process) {
    (void)run;
    Trial *trial = container_of(observer, Trial, observer);
    if (trial->verdict.out_of_memory)
        return;
    if (trial->races)
        races_after(trial->races, trial->runner);
    rollbacks_after(&trial->rollbacks, process, trial->runner);
    if (trial->plan.record)
        recorder_after(&trial->recorder, process);
    if (trial->plan.schedule)
        player_after(&trial->player, process);
    if (process->waiter.state == WAIT_FINISHED)
        trial->roster.processes.items[trial->runner] = NULL;
}

static void stopping_all(Observer *observer, Run *run, Process *stopper) {
    (void)run, (void)stopper;
    Trial *trial = container_of(observer, Trial, observer);
    roster_keep_main(&trial->roster);
    recorder_close_turn(&trial->recorder);
    if (trial->races)
        races_stopping_all(trial->races);
}

/* ---- Steering ---- */

static void note_end(Trial *trial, HazardKind kind, uint64_t id, uint32_t culprit) {
    uint64_t last = trial->run->steps - 1;
    Sighting sighting = {kind, id, .steps = {last, last}, .processes = {culprit, culprit}};
    sightings_add(&trial->verdict.sightings, &sighting);
}

/* 0 if the group is empty. */
static uint64_t id_of_group(const Trial *trial, HazardKind kind) {
    LineSet lines = {0};
    ARRAY_EACH (number, &trial->stuck)
        line_set_add(&lines,
                     decode_site(trial->run, roster_process(&trial->roster, *number))->line);
    return trial->stuck.count ? hazard_id_of_lines(kind, &lines) : 0;
}

static uint64_t find_stuck(Trial *trial) {
    trial->verdict.out_of_memory |= !stuck_find(trial->run, &trial->roster, &trial->stuck);
    return trial->verdict.out_of_memory ? 0 : id_of_group(trial, HAZARD_STUCK);
}

static bool moves_in_cycle(const Schedule *schedule, uint32_t number) {
    for (size_t i = schedule->turns.count - schedule->cycle; i < schedule->turns.count; i++)
        if (schedule->turns.items[i].process == number)
            return true;
    return false;
}

/* A livelock is told by those that go round, and the others by those that are left waiting. */
static void note_cycle(Trial *trial) {
    const Schedule *schedule = trial->plan.schedule;
    bool livelock = schedule->cycle_kind == HAZARD_LIVELOCK;
    trial->stuck.count = 0;
    for (uint32_t number = 0; number < trial->roster.processes.count; number++) {
        const Process *process = roster_process(&trial->roster, number);
        if (process && moves_in_cycle(schedule, number) == livelock &&
            (livelock || stuck_is_waiting(process)))
            trial->verdict.out_of_memory |= !ARRAY_PUSH(&trial->stuck, number);
    }
    uint64_t id = trial->player.strayed ? 0 : id_of_group(trial, schedule->cycle_kind);
    if (!id)
        return;
    note_end(trial, schedule->cycle_kind, id, trial->stuck.items[0]);
    trial->verdict.cycle_start = trial->player.cycle_start + 1;
}

static uint64_t work_of(const Run *run) {
    return run->steps + (uint64_t)sched_effort(run->sched->workers) / EFFORT_PER_STEP;
}

/* A search looks for a stuck group only at the cut-off, since the others may yet end or fail. A run
 * that is after one looks whenever its length has doubled, to tell a short story. */
static bool should_stop(Trial *trial) {
    const TrialPlan *plan = &trial->plan;
    uint64_t steps = trial->run->steps;
    bool at_limit = work_of(trial->run) >= trial->subject->max_steps;
    if (trial->verdict.out_of_memory || sightings_find(&trial->verdict.sightings, plan->target))
        return true;
    bool seeks_stuck = hazard_id_is_of(plan->target, HAZARD_STUCK) && !trial->subject->verifying;
    if (at_limit || (seeks_stuck && (steps & (steps - 1)) == 0)) {
        uint64_t id = find_stuck(trial);
        if (id && (at_limit || id == plan->target)) {
            note_end(trial, HAZARD_STUCK, id, trial->stuck.items[0]);
            return true;
        }
    }
    trial->verdict.abandoned = !at_limit && plan->abandon && *plan->abandon;
    bool gives_up = plan->give_up && steps >= plan->give_up;
    if (gives_up && plan->spares_stuck && find_stuck(trial)) {
        trial->plan.give_up = 0;
        gives_up = false;
    }
    return at_limit || trial->verdict.abandoned || gives_up;
}

static Task *stop(Trial *trial) {
    recorder_cut(&trial->recorder, trial->run);
    peal_cancel(trial->run);
    return NULL;
}

static Task *time_out(Trial *trial, Process *sleeper) {
    if (trial->plan.record)
        recorder_time_out(&trial->recorder, trial->run, roster_number(&trial->roster, sleeper));
    timeout_fire(trial->run, sleeper);
    return NULL;
}

static Task *pick(SchedGuide *guide, Task *proposal) {
    Trial *trial = container_of(guide, Trial, guide);
    if (should_stop(trial))
        return stop(trial);
    if (!trial->plan.schedule) {
        Process *sleeper =
            trial->subject->any_timing ? haste_pick(&trial->haste, &trial->roster) : NULL;
        return sleeper ? time_out(trial, sleeper) : proposal;
    }
    Process *process = player_pick(&trial->player, trial->run, &trial->roster,
                                   proposal ? process_of_task(proposal) : NULL);
    if (process)
        return trial->player.times_out ? time_out(trial, process) : &process->waiter.task;
    if (trial->plan.schedule->cycle) {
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
    trial->last_choice = choice;
    if (trial->plan.record)
        recorder_choice(&trial->recorder, trial->runner, choice);
    return choice;
}

/* ---- A run ---- */

Trial *trial_new(const Subject *subject) {
    Trial *trial = calloc(1, sizeof *trial);
    if (!trial)
        return NULL;
    trial->observer =
        (Observer){.before = before, .woke = woke, .after = after, .stopping_all = stopping_all};
    trial->guide = (SchedGuide){.pick = pick, .choose = choose};
    trial->subject = subject;
    bool seeks_races = !subject->allow_races && races_are_possible(subject->program->bytecode);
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
    free(trial->stuck.items);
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
    trial->haste = haste_new(plan->seed);
    *verdict = (Verdict){.out_of_memory = true, .output = trial->output};
    XXH64_reset(trial->output_hash, 0);
    peal_run_free(trial->run);
    Run *run = trial->run = new_run(trial);
    if (!run || !roster_begin(&trial->roster, run->main) ||
        (plan->schedule && !player_begin(&trial->player, plan->schedule)))
        return NULL;
    recorder_begin(&trial->recorder, plan->record);
    rollbacks_begin(&trial->rollbacks, run, &verdict->sightings);
    if (trial->races)
        races_begin(trial->races, run, &trial->roster, &verdict->sightings);
    run_observe(run, &trial->observer);
    trial->guide.holds_time = trial->subject->verifying;
    sched_guide(run->sched, &trial->guide);
    verdict->out_of_memory = false;
    return run;
}

static uint64_t id_of_deadlock(const Run *run) {
    LineSet lines = {0};
    for (const Process *process = run->main; process; process = process_after(process))
        line_set_add(&lines, decode_site(run, process)->line);
    return hazard_id_of_lines(HAZARD_DEADLOCK, &lines);
}

static uint64_t id_of_error(const Trial *trial) {
    int32_t line = decode_site(trial->run, roster_process(&trial->roster, trial->runner))->line;
    return hazard_id(HAZARD_ERROR, peal_run_phrase(trial->run), line, line);
}

const Verdict *trial_finish(Trial *trial) {
    Verdict *verdict = &trial->verdict;
    PealResult result = peal_run(trial->run);
    verdict->out_of_memory |= trial->rollbacks.failed || trial->recorder.failed ||
                              (trial->races && races_failed(trial->races));
    if (verdict->out_of_memory)
        return verdict;
    if (result == PEAL_DEADLOCK)
        note_end(trial, HAZARD_DEADLOCK, id_of_deadlock(trial->run), trial->runner);
    else if (result == PEAL_RUN_TIME_ERROR)
        note_end(trial, HAZARD_ERROR, id_of_error(trial), trial->runner);
    verdict->finished = result != PEAL_CANCELLED;
    verdict->phrase = peal_run_phrase(trial->run);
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

uint32_t trial_last_choice(const Trial *trial) {
    return trial->last_choice;
}

const Roster *trial_roster(const Trial *trial) {
    return &trial->roster;
}

static void describe_member(const Trial *trial, FILE *out, const Process *process) {
    fputs("  ", out);
    describe_process(out, trial->run, process);
    fputs(" at ", out);
    describe_place(out, trial->run, frame_innermost(trial->run, process).at);
    if (process->waiter.state != WAIT_NONE &&
        !sched_is_ready(trial->run->sched, &process->waiter.task)) {
        fputc(' ', out);
        describe_wait(out, trial->run, process);
    }
    fputc('\n', out);
}

void trial_describe_end(const Trial *trial, HazardKind kind, FILE *out) {
    static const char *const headings[HAZARD_KINDS][2] = {
        [HAZARD_STUCK] = {"deadlock", "some processes can never go on, though others still run"},
        [HAZARD_STARVATION] = {"starvation", "some processes can stay blocked for ever, though "
                                             "every other gets its turn"},
        [HAZARD_LIVELOCK] = {"livelock", "these processes can run for ever and make no progress"},
    };
    if (!headings[kind][0]) {
        fputs(peal_run_message(trial->run), out);
        return;
    }
    describe_heading(out, trial->run, NULL, headings[kind][0]);
    fprintf(out, "%s\n", headings[kind][1]);
    for (size_t i = 0; i < trial->stuck.count && i < STUCK_SHOWN; i++)
        describe_member(trial, out, roster_process(&trial->roster, trial->stuck.items[i]));
    if (trial->stuck.count > STUCK_SHOWN)
        fprintf(out, "  and %zu more\n", trial->stuck.count - STUCK_SHOWN);
}
