/* The ways in which a worker brings in many tasks at once. */
#include "sched/internal.h"

enum {
    SPAWN_BATCHES = 128, /* a wide spawn is cut into about so many batches */
    LARGEST_BATCH = 256,
    EARLY_SWITCHES = 64,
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

/* Publishes all but the first `kept` of the tasks, the last first. Returns the last that is kept.
 */
static Task *publish(Worker *worker, Task *last, size_t count, size_t kept) {
    size_t size = count / SPAWN_BATCHES + 1;
    size = size < LARGEST_BATCH ? size : LARGEST_BATCH;
    int64_t batches = 0;
    for (; count > kept; batches++) {
        Batch batch = {NULL};
        for (size_t i = 0; i < size && count > kept; i++, count--) {
            Task *task = last;
            last = task->next;
            batch_push_front(&batch, task);
        }
        worker_publish(worker, &worker->spawned, batch);
    }
    DELICATE();
    note_width(worker->sched, batches);
    LURE(is_early_and_untouched(worker, batches), idle_recruit(worker->sched));
    return last;
}

void sched_spawn(Worker *worker, Task *last, size_t count) {
    if (worker->sched->seeded)
        seeded_spawn(worker, last, count);
    else
        sched_wake(worker, publish(worker, last, count, 1));
}

void sched_spawn_for_elder(Worker *worker, Task *last, size_t count) {
    int64_t before = atomic_load_explicit(&worker->spawned.bottom, memory_order_relaxed);
    publish(worker, last, count, 0);
    elder_put_first(worker,
                    atomic_load_explicit(&worker->spawned.bottom, memory_order_relaxed) - before);
    worker->elders.chosen = NULL;
}

void sched_spawn_behind(Worker *worker, Task *last, size_t count) {
    publish(worker, last, count, 0);
}

void sched_lift_moment(Worker *worker) {
    if (sched_has_private_work(worker))
        return;
    worker->budget += worker->reserve;
    worker->reserve = 0;
}

bool sched_wants_spawns(const Worker *worker) {
    return worker->has_peers &&
           atomic_load_explicit(&worker->sched->searching, memory_order_relaxed) &&
           !deque_length(&worker->spawned);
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
