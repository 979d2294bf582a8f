/* The one-thread scheduler. It runs a step at a time, and after each the seed alone decides which
 * ready task goes next. Time is simulated. */
#include <stdlib.h>

#include "sched/internal.h"

enum {
    STEP_TIME = MICROSECOND,
    /* See admit_spawned. */
    CROWD = 64,
    FORKING = 256,
};

typedef struct Seeded {
    Random random;
    unsigned stickiness; /* a task that could go on is replaced once in so many steps */
    Task **ready;
    size_t count, capacity;
    Task *current;   /* the task that took the last step, if it is still ready */
    size_t position; /* of that task in `ready` */
    uint64_t steps, last_spawn, last_admission;
    Nanoseconds now;
} Seeded;

Seeded *seeded_new(uint64_t seed) {
    Seeded *seeded = calloc(1, sizeof *seeded);
    if (!seeded)
        return NULL;
    /* Some outcomes need many switches and others need long stretches without one. */
    static const unsigned stickiness[] = {1, 1, 2, 4, 8};
    seeded->random.state = ~seed;
    seeded->stickiness = stickiness[random_below(&seeded->random, 5)];
    return seeded;
}

void seeded_free(Seeded *seeded) {
    if (seeded)
        free(seeded->ready);
    free(seeded);
}

void seeded_discard(Seeded *seeded) {
    seeded->count = 0;
    seeded->current = NULL;
}

Nanoseconds seeded_now(const Seeded *seeded) {
    return seeded->now;
}

void seeded_spawn(Worker *worker, Task *last, size_t count) {
    Seeded *seeded = worker->sched->seeded;
    seeded->last_spawn = seeded->steps;
    if (seeded->count <= CROWD) {
        sched_spawn_privately(worker, last, count);
        return;
    }
    for (; count > 0; count--) {
        Task *task = last;
        last = task->next;
        worker_publish(worker, &worker->spawned, batch_of(task));
    }
}

/* Drawing evenly among all tasks would walk a recursive fork breadth first, and hold its whole tree
 * in memory. So what is spawned into a crowd waits outside the draw, and comes in newest first as
 * the crowd thins. The oldest comes in now and then, and at once if the forking has stopped, so
 * none starves. */
static void admit_spawned(Seeded *seeded, Worker *worker) {
    uint64_t outside = (uint64_t)deque_length(&worker->spawned);
    if (outside == 0)
        return;
    if (seeded->count < CROWD) {
        batch_append(&worker->newer, deque_pop(&worker->spawned));
    } else if (seeded->steps - seeded->last_spawn >= FORKING ||
               seeded->steps - seeded->last_admission >= outside + seeded->count) {
        seeded->last_admission = seeded->steps;
        batch_append(&worker->newer, deque_take_oldest(&worker->spawned));
    }
}

static bool make_room(Seeded *seeded) {
    if (seeded->count < seeded->capacity)
        return true;
    size_t capacity = seeded->capacity ? 2 * seeded->capacity : 32;
    Task **ready = realloc(seeded->ready, capacity * sizeof(Task *));
    if (!ready)
        return false;
    seeded->ready = ready;
    seeded->capacity = capacity;
    return true;
}

/* Tasks for which there is no memory stay with the worker until there is. */
static void gather_woken(Seeded *seeded, Worker *worker) {
    if (worker->next)
        sched_wake_later(worker, worker->next);
    worker->next = NULL;
    while (!batch_is_empty(worker->newer) && make_room(seeded))
        seeded->ready[seeded->count++] = batch_pop(&worker->newer);
}

static size_t draw(Seeded *seeded, const SchedClient *client) {
    for (;;) {
        size_t position = random_below(&seeded->random, (uint32_t)seeded->count);
        if (client->max_weight <= 1 || random_below(&seeded->random, client->max_weight) <
                                           client->weight(seeded->ready[position]))
            return position;
    }
}

static size_t pick(Seeded *seeded, const Worker *worker) {
    if (seeded->count == 1)
        return 0;
    bool may_stay = seeded->current && !worker->gave_way && worker->budget > 0;
    if (may_stay && random_below(&seeded->random, seeded->stickiness) != 0)
        return seeded->position;
    size_t position = draw(seeded, &worker->sched->client);
    while (worker->gave_way && seeded->ready[position] == seeded->current)
        position = draw(seeded, &worker->sched->client);
    return position;
}

static void step(Seeded *seeded, Worker *worker, size_t position) {
    Task *task = seeded->ready[position];
    worker->switches += task != seeded->current;
    worker_renew_budget(worker);
    seeded->current = worker->sched->client.run(worker, task);
    seeded->position = position;
    if (!seeded->current)
        seeded->ready[position] = seeded->ready[--seeded->count];
    seeded->steps++;
    if (seeded->now < NEVER - STEP_TIME)
        seeded->now += STEP_TIME;
    worker_catch_up(worker);
}

void seeded_run(Worker *worker) {
    Seeded *seeded = worker->sched->seeded;
    while (!sched_is_stopping(worker->sched)) {
        worker_fire_timers(worker);
        admit_spawned(seeded, worker);
        gather_woken(seeded, worker);
        if (seeded->count)
            step(seeded, worker, pick(seeded, worker));
        else if (timers_count(&worker->timers))
            seeded->now = timers_next_deadline(&worker->timers);
        else
            return;
    }
}
