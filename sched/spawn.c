/* The ways in which a worker brings in many tasks at once. */
#include "sched/internal.h"

enum {
    SPAWN_BATCHES = 128, /* a wide spawn is cut into about so many batches */
    LARGEST_BATCH = 256,
    EARLY_SWITCHES = 64,
    /* See may_start_oldest. */
    SPARE_BREADTH = 64,
    BREADTH_PER_TURN = 8,
};

static void note_width(Sched *sched, int64_t batches) {
    if (batches > atomic_load_explicit(&sched->widest_spawn, memory_order_relaxed))
        atomic_store_explicit(&sched->widest_spawn, batches, memory_order_relaxed);
}

void sched_spawn_privately(Worker *worker, Task *last, size_t count) {
    for (; count > 0; count--) {
        Task *task = last;
        last = task->next;
        sched_wake_later(worker, task);
    }
}

/* A short program would be over before a second thread had started. */
static bool is_early_and_untouched(const Worker *worker, int64_t batches) {
    return worker->switches < EARLY_SWITCHES && worker->has_peers && batches > 0 &&
           deque_length(&worker->spawned) >= batches;
}

void sched_spawn(Worker *worker, Task *last, size_t count) {
    if (worker->sched->seeded) {
        seeded_spawn(worker, last, count);
        return;
    }
    size_t size = count / SPAWN_BATCHES + 1;
    size = size < LARGEST_BATCH ? size : LARGEST_BATCH;
    int64_t batches = 0;
    for (; count > 1; batches++) {
        Batch batch = {NULL};
        for (size_t i = 0; i < size && count > 1; i++, count--) {
            Task *task = last;
            last = task->next;
            batch_push_front(&batch, task);
        }
        worker_publish(worker, &worker->spawned, batch);
    }
    DELICATE();
    note_width(worker->sched, batches);
    LURE(is_early_and_untouched(worker, batches), idle_recruit(worker->sched));
    sched_wake(worker, last);
}

/* Fairness wants the oldest spawned task started, but in a recursive fork each such start opens
 * another branch of the tree. So once more is queued than one wide spawn would explain, its turn
 * comes ever more seldom; and far more so if the tasks are short, since they then end by
 * themselves. */
static bool may_start_oldest(Worker *worker, bool computing) {
    int64_t widest = atomic_load_explicit(&worker->sched->widest_spawn, memory_order_relaxed);
    int64_t queued = deque_length(&worker->spawned) + deque_length(&worker->waiting);
    int64_t excess = queued - SPARE_BREADTH - 4 * widest;
    int64_t patience = computing ? excess / BREADTH_PER_TURN : excess * excess;
    if (excess > 0 && (int64_t)++worker->spawned_passed < patience)
        return false;
    worker->spawned_passed = 0;
    return true;
}

Batch spawn_take_in_turn(Worker *worker, bool computing) {
    return may_start_oldest(worker, computing) ? deque_take_oldest(&worker->spawned)
                                               : (Batch){NULL};
}

/* Mail that is there already is taken out, and goes back with this behind it. */
void sched_send(Worker *worker, Batch batch, unsigned home) {
    Worker *receiver = &worker->sched->workers[home];
    if (receiver == worker) {
        batch_append(&worker->newer, batch);
        return;
    }
    DELICATE();
    while (!atomic_compare_exchange_strong(&receiver->mail, &(Task *){NULL}, batch.last)) {
        Batch earlier = {atomic_exchange(&receiver->mail, NULL)};
        DELICATE();
        batch_append(&earlier, batch);
        batch = earlier;
    }
    if (atomic_load(&receiver->asleep)) /* see the protocol in idle.c */
        idle_rouse(receiver);
}
