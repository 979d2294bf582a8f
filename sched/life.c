/* The life of a scheduler, and the ways in which work reaches it. */
#include <stdlib.h>
#include <string.h>

#include "sched/cpus.h"
#include "sched/internal.h"
#include "sched/urcu.h"

enum {
    SPAWN_BATCHES = 128, /* a wide spawn is cut into about so many batches */
    LARGEST_BATCH = 256,
};

static void init_workers(Sched *sched, uint64_t seed) {
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    Random seeds = {seed};
    for (unsigned i = 0; i < sched->worker_count; i++) {
        Worker *worker = &sched->workers[i];
        worker->index = i;
        worker->sched = sched;
        worker->budget = UP_TO(SLICE_BUDGET);
        worker->random.state = random_next(&seeds);
        pthread_cond_init(&worker->wake, &monotonic);
    }
    pthread_condattr_destroy(&monotonic);
}

Sched *sched_new(const SchedClient *client, const SchedOptions *options) {
    unsigned count = options->seeded ? 1 : options->workers;
    size_t size = sizeof(Sched) + count * sizeof(Worker);
    Sched *sched = aligned_alloc(CACHE_LINE, size);
    if (!sched)
        return NULL;
    memset(sched, 0, size);
    sched->client = *client;
    sched->worker_count = count;
    unsigned cpus = count > 1 ? cpus_allowed() : 1;
    sched->oversubscribed = count > cpus;
    sched->width = count;
    governor_init(&sched->governor, count, cpus);
    sched->start = monotonic_now();
    sched->started = 1;
    sched->resting = count - 1;
    pthread_mutex_init(&sched->idle_mutex, NULL);
    pthread_cond_init(&sched->changed, NULL);
    init_workers(sched, options->seeded ? options->seed : (uint64_t)sched->start);
    sched->injected = injection_new();
    sched->seeded = options->seeded ? seeded_new(options->seed) : NULL;
    if (!sched->injected || (options->seeded && !sched->seeded)) {
        sched_free(sched);
        return NULL;
    }
    return sched;
}

void sched_free(Sched *sched) {
    if (!sched)
        return;
    idle_close(sched);
    for (unsigned i = 0; i < sched->worker_count; i++) {
        Worker *worker = &sched->workers[i];
        deque_free(&worker->spawned);
        deque_free(&worker->waiting);
        timers_clear(&worker->timers);
        pthread_cond_destroy(&worker->wake);
    }
    seeded_free(sched->seeded);
    injection_free(sched->injected);
    pthread_cond_destroy(&sched->changed);
    pthread_mutex_destroy(&sched->idle_mutex);
    free(sched);
}

bool sched_run(Sched *sched) {
    idle_begin_round(sched);
    if (sched->seeded)
        seeded_run(&sched->workers[0]);
    else
        worker_run(&sched->workers[0]);
    return idle_end_round(sched);
}

void sched_discard(Sched *sched) {
    for (unsigned i = 0; i < sched->worker_count; i++) {
        Worker *worker = &sched->workers[i];
        worker->next = NULL;
        worker->older = worker->newer = (Batch){NULL};
        worker->spawned.top = worker->spawned.bottom;
        worker->waiting.top = worker->waiting.bottom;
        worker->mail = NULL;
        timers_clear(&worker->timers);
    }
    while (injection_pop(sched->injected))
        continue;
    sched->expected = 0;
    if (sched->seeded)
        seeded_discard(sched->seeded);
}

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
    sched_wake(worker, last);
}

void sched_send(Worker *worker, Batch batch, unsigned home) {
    Worker *receiver = &worker->sched->workers[home];
    Task *empty = NULL;
    DELICATE();
    if (receiver == worker || !atomic_compare_exchange_strong(&receiver->mail, &empty, batch.last))
        batch_append(&worker->newer, batch);
    else if (atomic_load(&receiver->asleep)) /* see the protocol in idle.c */
        idle_rouse(receiver);
}

Nanoseconds sched_now(const Worker *worker) {
    const Sched *sched = worker->sched;
    return sched->seeded ? seeded_now(sched->seeded) : monotonic_now() - sched->start;
}
