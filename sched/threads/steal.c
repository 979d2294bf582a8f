/* What a worker does when it has run out of work, or has less than another. */
#include "sched/internal.h"

enum {
    SEARCH_TIME = 150 * MICROSECOND, /* a few slices, since work is exposed at the end of one */
    PAUSES_PER_LOOK = 4,
    MOST_STOLEN = 32,
    MOST_ASKED = 32,
    SLICES_PER_BALANCING = 16,
};

/* Takes up to half, and returns one batch to start on. One of several tasks is enough by itself. */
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
        if (batch_first(batch) != batch.last)
            break;
    }
    return kept;
}

static Batch rob(Worker *thief, Worker *victim, Nanoseconds now) {
    if (placement_is_closed(&victim->placement, now))
        return (Batch){NULL};
    thief->neighbour = victim->index;
    Batch batch = steal_half(thief, &victim->waiting, &thief->waiting);
    return batch_is_empty(batch) ? steal_half(thief, &victim->spawned, &thief->spawned) : batch;
}

static Batch rob_anybody(Worker *thief, Nanoseconds now) {
    Sched *sched = thief->sched;
    unsigned count = atomic_load_explicit(&sched->started, memory_order_relaxed);
    unsigned first = random_below(&thief->random, count);
    Batch batch = {NULL};
    for (unsigned i = 0; i < count && batch_is_empty(batch); i++) {
        Worker *victim = &sched->workers[(first + i) % count];
        if (victim != thief)
            batch = rob(thief, victim, now);
    }
    return batch;
}

unsigned steal_choose_other(Worker *worker) {
    unsigned count = atomic_load_explicit(&worker->sched->started, memory_order_relaxed);
    if (count <= worker->index || count == 1) /* its own start may not have been counted yet */
        return worker->index == 0;
    unsigned other = 0, first = random_below(&worker->random, count - 1);
    for (unsigned i = 0; i < count - 1 && i < MOST_ASKED; i++) {
        other = (worker->index + 1 + (first + i) % (count - 1)) % count;
        if (!atomic_load_explicit(&worker->sched->workers[other].asleep, memory_order_relaxed))
            break;
    }
    return other;
}

/* Otherwise a task that has a worker to itself would outrun a crowd on the next for ever. */
void steal_to_balance(Worker *worker) {
    if (!worker->has_peers || ++worker->balanced % SLICES_PER_BALANCING)
        return;
    Worker *victim = &worker->sched->workers[worker->neighbour];
    if (deque_length(&victim->waiting) <= deque_length(&worker->waiting) + 1 ||
        placement_is_closed(&victim->placement, worker->placement.reviewed_at))
        return;
    Batch batch = deque_steal(&victim->waiting);
    if (!batch_is_empty(batch)) {
        worker->steals++;
        worker_publish(worker, &worker->waiting, batch);
    }
}

static bool collect(Worker *worker) {
    worker_collect(worker);
    return sched_has_private_work(worker) || sched_is_stopping(worker->sched);
}

static void pause_between_looks(const Sched *sched) {
    if (sched->oversubscribed)
        thread_yield();
    for (unsigned i = 0; i < PAUSES_PER_LOOK; i++)
        cpu_relax();
}

static bool search(Worker *worker) {
    Sched *sched = worker->sched;
    Instant until = sched_now(worker) + UP_TO(SEARCH_TIME);
    while (!collect(worker)) {
        Instant now = sched_now(worker);
        batch_append(&worker->newer, rob_anybody(worker, (Nanoseconds)now));
        if (sched_has_private_work(worker))
            break;
        unsigned busy = sched->worker_count - sched->resting - sched->searching;
        if (busy == 0 || now >= until)
            return false;
        pause_between_looks(sched);
    }
    return true;
}

void steal_or_sleep(Worker *worker) {
    if (collect(worker))
        return;
    worker->sched->searching++;
    while (!search(worker)) {
        Instant alarm = timers_next_deadline(&worker->timers);
        DELICATE();
        placement_show_nothing(&worker->placement);
        idle_park(worker, alarm);
    }
    worker->sched->searching--;
}
