/* The life of a scheduler. */
#include <stdlib.h>
#include <string.h>

#include "base/os/cpus.h"
#include "sched/internal.h"
#include "sched/threads/urcu.h"

static void init_workers(Sched *sched, uint64_t seed) {
    Random seeds = {seed};
    for (unsigned i = 0; i < sched->worker_count; i++) {
        Worker *worker = &sched->workers[i];
        worker->index = i;
        worker->sched = sched;
        worker->has_peers = sched->worker_count > 1;
        worker->neighbour = i == 0;
        worker->budget = UP_TO(SLICE_BUDGET);
        worker->random.state = random_next(&seeds);
        condvar_init(&worker->wake);
    }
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
    sched->oversubscribed = count > 1 && count > cpus_allowed();
    sched->start = monotonic_now();
    sched->started = 1;
    sched->resting = count - 1;
    mutex_init(&sched->idle_mutex);
    condvar_init(&sched->changed);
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
        condvar_destroy(&worker->wake);
    }
    seeded_free(sched->seeded);
    injection_free(sched->injected);
    condvar_destroy(&sched->changed);
    mutex_destroy(&sched->idle_mutex);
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
        worker->newer = worker->aside = worker->older = (Batch){NULL};
        worker->spawned.top = worker->spawned.bottom;
        worker->waiting.top = worker->waiting.bottom;
        worker->mail = NULL;
        worker->parcel = NULL;
        timers_clear(&worker->timers);
    }
    while (injection_pop(sched->injected))
        continue;
    sched->expected = 0;
    if (sched->seeded)
        seeded_discard(sched->seeded);
}

Instant sched_now(const Worker *worker) {
    const Sched *sched = worker->sched;
    return sched->seeded ? seeded_now(sched->seeded) : monotonic_now() - sched->start;
}
