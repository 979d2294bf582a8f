/* Setting a run up, and what happens each time that its workers have stopped. Whatever concerns all
 * processes at once (a fault, a deadlock, halt, stopconcurrency, a dump) is done then, on one
 * thread, and so needs no locks and no protocol of its own. */
#include "runtime/driver.h"

#include <stdlib.h>
#include <string.h>

#include "base/os/cpus.h"
#include "runtime/core/cobegin.h"
#include "runtime/core/operation.h"
#include "runtime/core/owner.h"
#include "runtime/interp/interpreter.h"
#include "runtime/io/input.h"
#include "runtime/io/output.h"
#include "runtime/native/engine.h"
#include "runtime/report/report.h"
#include "runtime/report/takers.h"
#include "runtime/watch.h"
#include "sync/monitor.h"
#include "sync/objects.h"
#include "sync/select.h"

static unsigned weight_of(const Task *task) {
    return ((const Waiter *)task)->weight;
}

static Standing standing_of(const Task *task) {
    const Waiter *waiter = (const Waiter *)task;
    return (Standing){(uintptr_t)process_of(waiter)->pc, waiter->team->due};
}

static void catch_up(Worker *worker) {
    Core *core = core_of(worker);
    sync_catch_up(&core->sync);
    if (core->run->program->reads)
        input_catch_up(core);
}

static void settle_options(PealOptions *options) {
    if (options->seeded || options->workers == 0)
        options->workers = options->seeded ? 1 : cpus_usable();
    if (options->workers > PEAL_MAX_WORKERS)
        options->workers = PEAL_MAX_WORKERS;
    if (options->max_processes <= 0)
        options->max_processes = PEAL_DEFAULT_MAX_PROCESSES;
    if (options->max_processes > INT32_MAX) /* the census has 32 bits for each count */
        options->max_processes = INT32_MAX;
    if (options->max_memory <= 0)
        options->max_memory = (int64_t)(memory_usable() / 2);
}

static bool make_workers(Run *run) {
    const PealOptions *options = &run->options;
    SchedClient client = {interpreter_run, weight_of, catch_up,
                          run->program->has_priorities ? MAX_PROCESS_PRIORITY : 1, standing_of};
    run->sched =
        sched_new(&client, &(SchedOptions){options->workers, options->seeded, options->seed});
    run->cores = aligned_alloc(CACHE_LINE, options->workers * sizeof(Core));
    if (!run->sched || !run->cores)
        return false;
    quota_init(&run->memory, options->max_memory, options->workers);
    quota_init(&run->deep_stacks, DEEP_STACKS_LIMIT, options->workers);
    quota_init(&run->processes, options->max_processes, options->workers);
    for (unsigned i = 0; i < options->workers; i++) {
        Core *core = &run->cores[i];
        *core = (Core){.run = run,
                       .memory.quota = &run->memory,
                       .deep_stacks.quota = &run->deep_stacks,
                       .processes.quota = &run->processes};
        sync_context_init(&core->sync, &run->sync, &run->sched->workers[i], &core->memory);
        core->sync.timing = options->time_blocking;
        run->sched->workers[i].client_data = core;
    }
    return true;
}

static bool has_terminate(const Program *bytecode) {
    for (int32_t i = 0; i < bytecode->alternative_count; i++)
        if (bytecode->alternatives[i].kind == ALTERNATIVE_TERMINATE)
            return true;
    return false;
}

static bool holds_chars(const Sync *sync, const Waiter *user, const int64_t *slot) {
    return scalar_type_at(container_of(sync, Run, sync), process_of(user), slot)->kind == TYPE_CHAR;
}

static void rewind_process(Waiter *waiter) {
    process_of(waiter)->pc--;
}

static bool has_channels(const Program *bytecode) {
    for (int32_t i = 0; i < bytecode->select_count; i++)
        if (bytecode->selects[i].has_channels)
            return true;
    for (Opcode op = OP_SEND; op <= OP_COUNT_MESSAGES; op++)
        if (bytecode->uses[op])
            return true;
    return false;
}

static const Variable *synchroniser_variable(const Program *bytecode, int32_t number) {
    return &bytecode->variables[bytecode->synchronisers[number].variable];
}

static int32_t count_synchronisers(const Program *bytecode) {
    int32_t count = 0;
    for (int32_t i = 0; i < bytecode->synchroniser_count; i++) {
        const Variable *global = synchroniser_variable(bytecode, i);
        count += global->length / type_innermost(global->type)->slots;
    }
    return count;
}

static SyncPlan plan_for(const Run *run) {
    const Program *bytecode = run->bytecode;
    return (SyncPlan){
        .monitor_count = bytecode->monitor_count,
        .synchroniser_count = count_synchronisers(bytecode),
        .call_levels = bytecode->call_levels,
        .one_exclusivity = bytecode->nested == NESTED_GLOBAL,
        .conditions = bytecode->uses[OP_QWAIT],
        .channels = has_channels(bytecode),
        .selects = bytecode->uses[OP_SELECT],
        .counts_callers = bytecode->uses[OP_COUNT_CALLERS],
        .keeps_outer = bytecode->nested == NESTED_KEEP,
        .backup = bytecode->backup,
        .semaphores = bytecode->uses[OP_WAIT] || bytecode->uses[OP_SIGNAL],
        .awaits = bytecode->uses[OP_AWAIT],
        .tries = bytecode->uses[OP_TRY_ENTRY],
        .delays = bytecode->uses[OP_DELAY],
        .coroutines = run->program->has_identities,
        .census = bytecode->uses[OP_ACTIVE] || bytecode->uses[OP_READY],
        .terminate = has_terminate(bytecode),
        .retests = bytecode->uses[OP_MARK],
        .atomics = bytecode->uses[OP_ATOMIC] || bytecode->uses[OP_WHEN],
        .whens = bytecode->uses[OP_WHEN],
        .rewrites_guarded = bytecode->rewrites_guarded,
        .stand_in = variable_stand_in,
        .threads = !run->options.seeded,
        .holds_chars = holds_chars,
        .rewind = rewind_process,
    };
}

static void set_up_synchronisers(Run *run) {
    for (int32_t i = 0, number = 0; i < run->bytecode->synchroniser_count; i++) {
        const Variable *global = synchroniser_variable(run->bytecode, i);
        int32_t slots = type_innermost(global->type)->slots;
        int32_t entries = (int32_t)((size_t)(slots - SYNCHRONISER_SLOTS) * sizeof(Slot) /
                                    entry_bytes(run->bytecode->call_levels));
        for (Slot *at = &run->globals[global->slot];
             at < &run->globals[global->slot + global->length]; at += slots)
            synchroniser_set_up(&run->sync, number++, (Synchroniser *)at, at + SYNCHRONISER_SLOTS,
                                entries);
    }
}

static void set_up_objects(Run *run) {
    static const Discipline discipline[] = {[SIGNAL_URGENT] = DISCIPLINE_URGENT,
                                            [SIGNAL_WAIT] = DISCIPLINE_WAIT,
                                            [SIGNAL_RETURN] = DISCIPLINE_RETURN,
                                            [SIGNAL_CONTINUE] = DISCIPLINE_CONTINUE};
    const Program *bytecode = run->bytecode;
    Sync *sync = &run->sync;
    for (int32_t i = 0; i < bytecode->monitor_count; i++) {
        const MonitorInfo *info = &bytecode->monitors[i];
        monitor_set_up(
            sync, i, info->group,
            &(MonitorPlan){discipline[info->signal], info->is_linked, info->first_slot,
                           info->slot_count, .slots = info->type->slots,
                           .awaited_slots = sync->plan.threads ? info->awaited_slots : 0});
    }
    set_up_synchronisers(run);
    if (run->program->has_identities)
        identity_register(sync, process_identity(run->main), 0);
    for (int32_t i = 0; i < bytecode->variable_count; i++)
        if (variable_object_kind(&bytecode->variables[i]))
            sync_add_kind(sync, variable_object_kind(&bytecode->variables[i]));
    if (run->program->reads)
        sync_add_kind(sync, &input_kind);
}

PealRun *peal_run_new(const PealProgram *program, const PealOptions *options) {
    Run *run = program->bytecode ? aligned_alloc(CACHE_LINE, sizeof *run) : NULL;
    if (!run)
        return NULL;
    *run = (Run){.program = program, .bytecode = program->bytecode};
    if (options)
        run->options = *options;
    run->phrase = "ok";
    run->stepping = run->options.seeded;
    settle_options(&run->options);
    SyncPlan plan = plan_for(run);
    if (!(run->output = output_new()) || !(run->input = input_new(run)) ||
        !sync_init(&run->sync, &plan) || !make_workers(run) || !engine_init(run) ||
        !process_make_main(run)) {
        peal_run_free(run);
        return NULL;
    }
    set_up_objects(run);
    if (program->bytecode->uses[OP_DUMP_PROCESSES])
        run_watch(run, ACTION(WAKE));
    sched_wake(run->sched->workers, &run->main->waiter.task);
    return run;
}

void peal_run_free(PealRun *run) {
    if (!run)
        return;
    sched_free(run->sched);
    process_free_main(run);
    engine_free(run->engine);
    sync_free(&run->sync);
    input_free(run->input);
    output_free(run->output);
    takers_free(run->takers);
    free(run->cores);
    free(run->message);
    free(run);
}

void peal_cancel(PealRun *run) {
    run->cancelled = true;
    sched_stop(run->sched);
    input_abandon(run->input);
    engine_abandon(run->engine);
}

static void abandon_objects(const Run *run) {
    for (const Process *process = run->main; (process = process_after(process));) {
        Operation operation = process_operation(run, process);
        sync_abandon(&run->sync, &operation);
    }
}

/* Of the events, only the main program's outlive the processes. */
static void empty_events(const Run *run) {
    for (Frame frame = frame_innermost(run, run->main); frame.slots;
         frame = frame_caller(run, frame)) {
        const Variable *variables = &run->bytecode->variables[frame.routine->first_variable];
        for (int32_t i = 0; i < frame.routine->variable_count; i++)
            if (variable_object_kind(&variables[i]))
                memset(&frame.slots[variables[i].slot], 0,
                       (size_t)variables[i].length * sizeof(Slot));
    }
}

/* For when the processes that are still blocked will never wake. */
static void end_blocked_time(Run *run) {
    uint64_t blocked = 0;
    for (unsigned i = 0; i < run->options.workers; i++)
        blocked += run->cores[i].sync.blocked;
    sync_time_blocking(&run->cores->sync, -(int64_t)blocked);
}

static void go_on_after(Run *run, Process *process) {
    process->pc++;
    sched_wake(run->sched->workers, &process->waiter.task);
}

/* The main program stands at the DISBAND after its COEND, and this does that one's work. */
void run_stop_concurrency(Run *run) {
    observers_tell(&(Step){run, .number = run->steps, .process = run->main},
                   &(Action){ACTION_STOP, .process = &run->main->waiter});
    abandon_objects(run);
    sync_reset(&run->sync, &run->main->waiter); /* next, so that no input can wake anybody */
    sched_discard(run->sched);
    output_flush(run);
    run->output->flush_is_timed = false;
    end_blocked_time(run);
    empty_events(run);
    cobegin_destroy(run->cores, run->main);
    go_on_after(run, run->main);
}

/* Returns whether the run goes on, and if not sets the result. */
static bool serve_request(Run *run, Process *requester, PealResult *result) {
    switch (run->request) {
    case REQUEST_STOP_ALL:
        run_stop_concurrency(run);
        return true;
    case REQUEST_DUMP:
        output_flush(run);
        report_dump(run, requester);
        go_on_after(run, requester);
        return true;
    case REQUEST_HALT:
        output_write(run->cores, requester, requester->pc, requester->frame);
        return false;
    case REQUEST_EXIT:
        return false;
    default:
        input_close(run->input);
        engine_finish(run);
        report_fault(run, requester, run->request);
        *result = PEAL_RUN_TIME_ERROR;
        return false;
    }
}

static PealResult run_rounds(Run *run) {
    for (PealResult result = PEAL_OK;;) {
        engine_open_doors_if_ready(run);
        bool ran_dry = sched_run(run->sched);
        Process *requester = atomic_exchange(&run->requester, NULL);
        if (run->cancelled || run->output->failed)
            return PEAL_CANCELLED;
        if (!requester && ran_dry) {
            report_deadlock(run);
            return PEAL_DEADLOCK;
        }
        if (requester && !serve_request(run, requester, &result))
            return result;
    }
}

PealResult peal_run(PealRun *run) {
    if (!engine_start(run))
        return run->cancelled ? PEAL_CANCELLED : PEAL_NO_NATIVE_ENGINE;
    Nanoseconds start = monotonic_now();
    PealResult result = run_rounds(run);
    run->elapsed = monotonic_now() - start;
    end_blocked_time(run);
    engine_finish(run);
    input_close(run->input);
    output_flush(run);
    return run->output->failed ? PEAL_WRITE_FAILED : result;
}

const char *peal_run_message(const PealRun *run) {
    if (run->message)
        return run->message;
    return strcmp(run->phrase, "ok") == 0 ? "" : run->phrase; /* no memory for the report */
}

const char *peal_run_phrase(const PealRun *run) {
    return run->phrase;
}

PealStatistics peal_run_statistics(const PealRun *run) {
    PealStatistics total = {.workers = run->options.workers,
                            .native = run->engine && run->engine->routines,
                            .elapsed_ns = (uint64_t)run->elapsed};
    for (unsigned i = 0; i < total.workers; i++) {
        const Core *core = &run->cores[i];
        total.processes += core->started + core->lazy_ends;
        total.switches += core->sync.worker->switches;
        total.steals += core->sync.worker->steals;
        total.monitor_entries += core->sync.monitor_entries;
        total.hand_overs += core->sync.hand_overs;
        total.blocked_ns += core->sync.blocked_ns;
        total.rendezvous += core->sync.rendezvous;
    }
    return total;
}

uint64_t peal_run_messages(const PealRun *run) {
    uint64_t total = 0;
    for (unsigned i = 0; i < run->options.workers; i++)
        total += run->cores[i].sync.messages;
    return total;
}
