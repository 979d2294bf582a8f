/* Keeping to the governor's width. The workers whose index is not below it are spare: they steal
 * nothing and nobody recruits them. One that finds itself with tasks, say from a timer, runs them
 * for a slice and then hands them on. It first works off what it has spawned, since in another's
 * queue that would no longer run depth first. */
#include "sched/internal.h"

#define PEEK(counter) atomic_load_explicit(&(counter), memory_order_relaxed)
#define POST(counter, value) atomic_store_explicit(&(counter), value, memory_order_relaxed)

enum {
    LONE_TURNS_PER_REPORT = 8,
    LONE_TURN_EFFORT = 64, /* enough for a turn of a loop that only waits */
    SWITCH_WORTH = 2,
};

static Reading take_reading(Sched *sched, Nanoseconds now) {
    Reading total = {.now = now}, before = sched->total;
    for (Worker *worker = sched->workers; worker < sched->workers + sched->started; worker++) {
        int64_t effort = PEEK(worker->report.effort);
        total.effort += effort;
        total.meetings += PEEK(worker->report.meetings);
        total.lone_turns += PEEK(worker->report.lone_turns);
        total.searches += PEEK(worker->report.searches);
        total.busy += effort != worker->effort_read || !PEEK(worker->asleep);
        worker->effort_read = effort;
    }
    sched->total = total;
    return (Reading){now,
                     now - before.now,
                     total.effort - before.effort,
                     total.meetings - before.meetings,
                     total.lone_turns - before.lone_turns,
                     total.searches - before.searches,
                     total.busy};
}

/* The worker that sets next_reading to NEVER has the governor to itself. */
static void consult_governor(Sched *sched, Nanoseconds now) {
    Nanoseconds due = PEEK(sched->next_reading);
    if (now < due || !atomic_compare_exchange_strong(&sched->next_reading, &due, NEVER))
        return;
    Nanoseconds pause = governor_consider(&sched->governor, take_reading(sched, now));
    unsigned width = IN_SOAK(ANY_UP_TO(sched->worker_count), sched->governor.width);
    if (width != sched_width(sched))
        POST(sched->width, width);
    sched->next_reading = now + UP_TO(pause);
}

/* A switch takes its time, but is little progress: a convoy is made of them. */
static int64_t useful_effort(const Worker *worker) {
    return sched_effort(worker) - (int64_t)worker->switches * (SWITCH_COST - SWITCH_WORTH);
}

static void report(Worker *worker) {
    worker->reported_at = sched_effort(worker);
    POST(worker->report.effort, useful_effort(worker));
    POST(worker->report.meetings, (int64_t)(worker->switches + worker->meetings));
    POST(worker->report.lone_turns, (int64_t)worker->lone_turns);
    POST(worker->report.searches, (int64_t)worker->searches);
    consult_governor(worker->sched, (Nanoseconds)sched_now(worker));
}

/* Slices can be shorter than it takes to read the clock. */
void width_report_effort(Worker *worker) {
    if (worker->sched->worker_count > 1 &&
        sched_effort(worker) - worker->reported_at >= SLICE_BUDGET / 2)
        report(worker);
}

/* Waiting is no progress, so its effort is struck off. The task that it waits for may be on a
 * thread that has no CPU. */
void width_note_lone_turn(Worker *worker) {
    if (!worker->has_peers)
        return;
    int64_t effort = sched_effort(worker) - worker->spent;
    worker->spent -= effort < LONE_TURN_EFFORT ? effort : LONE_TURN_EFFORT;
    if (++worker->lone_turns % LONE_TURNS_PER_REPORT == 0)
        report(worker);
    if (sched_width(worker->sched) > worker->sched->governor.ceiling)
        thread_yield();
}

void width_hand_on(Worker *worker) {
    Batch all = batch_take_all(&worker->older);
    batch_append(&all, batch_take_all(&worker->newer));
    while (deque_length(&worker->waiting))
        batch_append(&all, deque_take_oldest(&worker->waiting));
    if (!batch_is_empty(all))
        sched_send(worker, all, worker->index % sched_width(worker->sched));
}
