#include "observe/polling.h"

#include <stdlib.h>
#include <xxhash.h>

#include "runtime/core/extent.h"
#include "runtime/core/operation.h"
#include "runtime/core/stack.h"
#include "sync/monitor.h"
#include "sync/objects.h"
#include "sync/team.h"

enum { FIRST_ATTEMPT = 64, BYTES_PER_STEP = 1024, PLAINLY = 1, AS_SEMAPHORE = 2 };

#define ACTIONS_OF_POLLING                                                                         \
    (ACTION(STEP) | ACTION(STEPPED) | ACTIONS_GAUGED | ACTION(READ) | ACTION(WRITE) |              \
     ACTION(UPDATE) | ACTION(RELEASE))

/* Brent's way to find a cycle: a state is kept, and replaced after ever longer stretches. */
typedef struct Poller {
    const Instruction *at;
    uint64_t state;
    uint64_t steps, stretch;
    SourceLine line; /* the first since then */
    bool circles;
} Poller;

static void give_up(Polling *polling, Run *run) {
    polling->observer.wants = 0;
    run_review_observers(run);
}

static bool can_afford(const Polling *polling, const Run *run) {
    return polling->gauge.bytes / BYTES_PER_STEP <= run->steps;
}

static uint64_t hash_bytes(Polling *polling, const Run *run, const Slot *first, size_t bytes,
                           uint64_t hash) {
    polling->gauge.bytes += bytes;
    return can_afford(polling, run) ? XXH3_64bits_withSeed(first, bytes, hash) : hash;
}

static uint64_t hash_memory(Polling *polling, const Run *run, const Process *process,
                            uint64_t hash) {
    for (Frame frame = frame_innermost(run, process); frame.slots && can_afford(polling, run);
         frame = frame_caller(run, frame))
        hash = hash_bytes(polling, run, frame.slots,
                          (size_t)frame.routine->frame_slots * sizeof(Slot), hash);
    for (const Extent *extent = extents_of(run->program, process);
         extent && can_afford(polling, run); extent = extent->next)
        hash = hash_bytes(polling, run, extent->slots, extent->bytes, hash);
    return hash;
}

/* All that it could store to unannounced: its own memory, and that of its ancestors and callers. */
static uint64_t state_of(Polling *polling, const Run *run, const Process *process) {
    uint64_t hash = 0;
    for (const Waiter *own = &process->waiter; own; own = own->team ? own->team->parent : NULL) {
        hash = hash_memory(polling, run, process_of(own), hash);
        for (const Waiter *caller = own->serving; caller; caller = caller->outer_caller)
            hash = hash_memory(polling, run, process_of(caller), hash);
    }
    return hash;
}

/* NULL if it has taken no step in this attempt. */
static Poller *find_poller(const Polling *polling, uint32_t process) {
    uint32_t number = map_get(&polling->numbers, process + 1ULL);
    return number ? &polling->pollers.items[number - 1] : NULL;
}

static Poller *poller_of(Polling *polling, uint32_t process) {
    uint32_t *number = map_at(&polling->numbers, process + 1ULL);
    if (number && !*number && ARRAY_PUSH(&polling->pollers, (Poller){0}))
        *number = (uint32_t)polling->pollers.count;
    polling->failed |= !number || !*number;
    return polling->failed ? NULL : find_poller(polling, process);
}

/* A server that goes round may yet choose any caller. */
static bool stays_blocked(const Polling *polling, const Run *run, const Process *process) {
    WaitState state = process->waiter.state;
    if (polling->has_server && (state == WAIT_CALL || state == WAIT_RENDEZVOUS))
        return false;
    if (!sync_waits(&process->waiter, PATIENCE_ENDLESS))
        return sync_waits(&process->waiter, PATIENCE_IDLE);
    Operation wait = process_operation(run, process);
    return !kind_of_wait[process->waiter.state]->may_be_woken(&polling->outlook, &wait);
}

static bool accounts_for_all(const Polling *polling, const Run *run) {
    for (uint32_t number = 0; number < polling->roster->processes.count; number++) {
        const Process *process = roster_process(polling->roster, number);
        if (process && !find_poller(polling, number) && !stays_blocked(polling, run, process))
            return false;
    }
    return !polling->outlook.failed;
}

static void follow(Polling *polling, Poller *poller, const Step *step) {
    const Run *run = step->run;
    SourceLine line = site_line(site_of(run->bytecode, step->at));
    if (step->at == poller->at && state_of(polling, run, step->process) == poller->state) {
        poller->circles = true;
        polling->circling++;
    } else if (poller->steps++ == poller->stretch) {
        *poller = (Poller){step->at, state_of(polling, run, step->process), 0,
                           2 * poller->stretch + 1, .line = line};
    } else if (line_is_before(line, poller->line)) {
        poller->line = line;
    }
}

static void begin_step(Polling *polling, const Step *step) {
    const Operation *operation = &step->operation;
    Poller *poller = poller_of(polling, roster_number(polling->roster, step->process));
    gauge_begin(&polling->gauge, step->run, operation);
    polling->has_server |= polling->gauge.server != NULL;
    if (operation->verb && operation->verb->kind && operation->verb->kind->foresee)
        operation->verb->kind->foresee(&polling->outlook, operation);
    if (poller && !poller->circles)
        follow(polling, poller, step);
}

/* The value of a lock depends on the order, so to look at it is to take a chance. */
static void touch(Polling *polling, const Action *action) {
    uint32_t *ways = map_at(&polling->touched, (uintptr_t)action->object);
    if (!ways || (*ways |= action->kind == ACTION_UPDATE ? AS_SEMAPHORE : PLAINLY) ==
                     (PLAINLY | AS_SEMAPHORE))
        polling->gauge.effect = EFFECT_WORK;
}

/* To go through all the processes is spread over as many steps. */
static void end_step(Polling *polling, Run *run) {
    if (gauge_end(&polling->gauge) != EFFECT_NONE || polling->failed || !can_afford(polling, run))
        give_up(polling, run);
    else if (polling->circling == polling->pollers.count &&
             run->steps % (polling->roster->processes.count / 8 + 1) == 0)
        polling->is_proved = accounts_for_all(polling, run);
}

static void see(Observer *observer, const Step *step, const Action *action) {
    Polling *polling = container_of(observer, Polling, observer);
    if (action->kind == ACTION_STEP)
        begin_step(polling, step);
    else if (action->kind == ACTION_STEPPED)
        end_step(polling, step->run);
    else if (ACTIONS_GAUGED & 1U << action->kind)
        gauge_see(&polling->gauge, step, action);
    else if (action->kind != ACTION_RELEASE)
        touch(polling, action);
    else if (action->of == &monitor_kind)
        outlook_add(&polling->outlook, action->process);
}

void polling_attempt(Polling *polling, Run *run) {
    polling->next_attempt = 2 * run->steps;
    polling->pollers.count = polling->circling = 0;
    polling->gauge.bytes = 0;
    polling->has_server = false;
    map_clear(&polling->numbers);
    map_clear(&polling->touched);
    map_clear(&polling->outlook.counts);
    polling->observer.wants = ACTIONS_OF_POLLING;
    run_review_observers(run);
}

void polling_begin(Polling *polling, Run *run, const Roster *roster) {
    polling->observer = (Observer){.see = see};
    polling->roster = roster;
    polling->next_attempt = run->program->may_poll ? FIRST_ATTEMPT : UINT64_MAX;
    polling->outlook.sync = &run->sync;
    polling->is_proved = false;
    if (run->program->may_poll)
        run_observe(run, &polling->observer);
}

SourceLine polling_line(const Polling *polling, uint32_t process) {
    const Poller *poller = polling->is_proved ? find_poller(polling, process) : NULL;
    return poller ? poller->line : (SourceLine){0};
}

void polling_free(Polling *polling) {
    gauge_free(&polling->gauge);
    map_free(&polling->numbers);
    map_free(&polling->touched);
    map_free(&polling->outlook.counts);
    free(polling->pollers.items);
}
