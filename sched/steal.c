/* What a worker does when it has run out of work.
 *
 * Moving a task costs both cores their caches. It has not paid if either of them runs dry just
 * afterwards, which is what happens when the task only talks to those it left behind. That worker
 * then naps, twice as long each time, and the conversation carries on undisturbed on the other. */
#include <sched.h>

#include "sched/internal.h"

enum {
    PAYS_AFTER = 20 * MICROSECOND,
    SHORTEST_NAP = 50 * MICROSECOND,
    LONGEST_NAP = 4 * MILLISECOND,
    SEARCH_TIME = 150 * MICROSECOND, /* a few slices, since offers come at the end of one */
    PAUSES_PER_LOOK = 16,
    MOST_STOLEN = 32,
    TURNS_PER_LOOK = 64,
    STALLED_AFTER = 500 * MICROSECOND,
};

/* Takes up to half, and returns one batch to start on. */
static Batch steal_half(Worker *thief, Deque *from, Deque *to) {
    int64_t wanted = (deque_length(from) + 1) / 2;
    Batch kept = {NULL};
    for (int64_t i = 0; i < wanted && i < MOST_STOLEN; i++) {
        DELICATE();
        Batch batch = deque_steal(from);
        if (batch_is_empty(batch))
            break;
        if (!batch_is_empty(kept))
            worker_publish(thief, to, kept);
        kept = batch;
        thief->steals++;
    }
    return kept;
}

static Batch rob(Worker *thief, Worker *victim) {
    Batch batch = steal_half(thief, &victim->waiting, &thief->waiting);
    if (batch_is_empty(batch))
        batch = steal_half(thief, &victim->spawned, &thief->spawned);
    if (!batch_is_empty(batch)) {
        Nanoseconds now = sched_now(thief);
        atomic_store_explicit(&thief->last_theft, now, memory_order_relaxed);
        atomic_store_explicit(&victim->last_theft, now, memory_order_relaxed);
    }
    return batch;
}

static Batch rob_anybody(Worker *thief) {
    Sched *sched = thief->sched;
    unsigned count = atomic_load_explicit(&sched->started, memory_order_relaxed);
    unsigned first = random_below(&thief->random, count);
    Batch batch = {NULL};
    for (unsigned i = 0; i < count && batch_is_empty(batch); i++) {
        Worker *victim = &sched->workers[(first + i) % count];
        if (victim != thief)
            batch = rob(thief, victim);
    }
    return batch;
}

static bool has_private_work(const Worker *worker) {
    return worker->next || !batch_is_empty(worker->older) || !batch_is_empty(worker->newer);
}

/* Collects what was meant for this worker. */
static bool collect(Worker *worker) {
    batch_append(&worker->newer, worker_take_mail(worker));
    batch_append(&worker->newer, worker_take_injected(worker));
    worker_fire_timers(worker);
    return has_private_work(worker) || sched_is_stopping(worker->sched);
}

static void pause_between_looks(const Sched *sched) {
    if (sched->oversubscribed)
        sched_yield();
    for (unsigned i = 0; i < PAUSES_PER_LOOK; i++)
        cpu_relax();
}

static bool search(Worker *worker) {
    Sched *sched = worker->sched;
    Nanoseconds until = sched_now(worker) + UP_TO(SEARCH_TIME);
    while (!collect(worker)) {
        batch_append(&worker->newer, rob_anybody(worker));
        if (has_private_work(worker))
            break;
        unsigned busy = sched->worker_count - sched->resting - sched->searching;
        if (busy == 0 || sched_now(worker) >= until)
            return false;
        worker_beat(worker);
        pause_between_looks(sched);
    }
    return true;
}

static bool last_theft_failed(Worker *worker) {
    Nanoseconds theft = atomic_exchange_explicit(&worker->last_theft, 0, memory_order_relaxed);
    if (!theft)
        return false;
    if (sched_now(worker) - theft >= PAYS_AFTER) {
        worker->nap /= 2;
        return false;
    }
    worker->nap = worker->nap < LONGEST_NAP / 2 ? 2 * worker->nap + SHORTEST_NAP / 4 : LONGEST_NAP;
    return worker->nap >= SHORTEST_NAP;
}

static void park(Worker *worker, WorkerState state, Nanoseconds until) {
    Nanoseconds alarm = timers_next_deadline(&worker->timers);
    DELICATE();
    idle_park(worker, state, alarm < until ? alarm : until);
}

void steal_or_sleep(Worker *worker) {
    if (collect(worker))
        return;
    worker->sched->searching++;
    if (last_theft_failed(worker))
        park(worker, WORKER_NAPPING, sched_now(worker) + UP_TO(worker->nap));
    while (!search(worker))
        park(worker, WORKER_ASLEEP, NEVER);
    worker->sched->searching--;
}

static void watch_next_worker(Worker *worker, Nanoseconds now) {
    const Sched *sched = worker->sched;
    unsigned count = atomic_load_explicit(&sched->started, memory_order_relaxed);
    do
        worker->watched = (worker->watched + 1) % count;
    while (worker->watched == worker->index && count > 1);
    worker->watched_pulse =
        atomic_load_explicit(&sched->workers[worker->watched].pulse, memory_order_relaxed);
    worker->watched_since = now;
}

/* A task that keeps giving way is waiting for another. On a busy machine that one's thread may have
 * no CPU, and then each exchange between the two costs a time slice of the operating system. On one
 * worker it costs a switch, so the task moves to any worker that has stalled. */
bool join_stalled_worker(Worker *worker, Task *task) {
    if (++worker->lone_turns % TURNS_PER_LOOK != 0)
        return false;
    Nanoseconds now = sched_now(worker);
    if (now - worker->watched_since < STALLED_AFTER)
        return false;
    const Worker *watched = &worker->sched->workers[worker->watched];
    bool stalled =
        watched != worker && watched->state == WORKER_AWAKE &&
        atomic_load_explicit(&watched->pulse, memory_order_relaxed) == worker->watched_pulse;
    watch_next_worker(worker, now);
    if (!stalled)
        return false;
    sched_send(worker, batch_of(task), watched->index);
    worker->nap = LONGEST_NAP;
    atomic_store_explicit(&worker->last_theft, now, memory_order_relaxed);
    return true;
}
