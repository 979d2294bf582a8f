/* The one-thread scheduler. It runs a step at a time, and after each the seed alone decides which
 * ready task goes next. Half of all seeds switch at random, and half go by rank (pct.h). Time is
 * simulated. */
#include <stdlib.h>

#include "sched/internal.h"
#include "sched/seeded/pct.h"

enum {
    STEP_TIME = MICROSECOND,
    /* See admit_spawned. */
    CROWD = 64,
    FORKING = 256,
    /* On many cores a task can give way and still get ahead, so under PCT only some do drop. */
    GIVE_WAYS_PER_DROP = 4,
};

typedef struct Seeded {
    Random random;
    unsigned stickiness; /* a task that could go on is replaced once in so many steps */
    bool ranks;
    Task **ready;
    size_t count, capacity;
    Task *current; /* the task that took the last step, if it is still ready */
    uint64_t steps, last_spawn, last_admission;
    Instant now;
    Pct pct;
} Seeded;

Seeded *seeded_new(uint64_t seed) {
    Seeded *seeded = calloc(1, sizeof *seeded);
    if (!seeded)
        return NULL;
    /* Some outcomes need many switches and others need long stretches without one. */
    static const unsigned stickiness[] = {1, 1, 2, 4, 8};
    seeded->random.state = ~seed;
    seeded->stickiness = stickiness[random_below(&seeded->random, 5)];
    seeded->ranks = random_below(&seeded->random, 2);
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

Instant seeded_now(const Seeded *seeded) {
    return seeded->now;
}

void sched_guide(Sched *sched, SchedGuide *guide) {
    sched->workers[0].guide = guide;
}

bool sched_is_ready(const Sched *sched, const Task *task) {
    const Seeded *seeded = sched->seeded;
    return task->index < seeded->count && seeded->ready[task->index] == task;
}

void sched_set_time(Sched *sched, Instant now) {
    sched->seeded->now = now;
}

static bool time_is_held(const Worker *worker) {
    return worker->guide && worker->guide->holds_time;
}

void seeded_spawn(Worker *worker, Task *last, size_t count) {
    Seeded *seeded = worker->sched->seeded;
    seeded->last_spawn = seeded->steps;
    if (seeded->ranks)
        pct_admit(&seeded->pct, &seeded->random, last, count);
    if (seeded->count <= CROWD || time_is_held(worker)) {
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

static void put_at(Seeded *seeded, Task *task, size_t index) {
    seeded->ready[index] = task;
    task->index = index;
}

/* Tasks for which there is no memory stay with the worker until there is. */
static void gather_woken(Seeded *seeded, Worker *worker) {
    if (worker->next)
        sched_wake_later(worker, worker->next);
    worker->next = NULL;
    while (!batch_is_empty(worker->newer) && make_room(seeded))
        put_at(seeded, batch_pop(&worker->newer), seeded->count++);
}

static size_t draw(Seeded *seeded, const SchedClient *client) {
    for (;;) {
        size_t index = random_below(&seeded->random, (uint32_t)seeded->count);
        if (client->max_weight <= 1 || random_below(&seeded->random, client->max_weight) <
                                           client->weight(seeded->ready[index]))
            return index;
    }
}

static size_t pick_at_random(Seeded *seeded, const Worker *worker) {
    bool may_stay = seeded->current && !worker->gave_way && worker->budget > 0;
    if (may_stay && random_below(&seeded->random, seeded->stickiness) != 0)
        return seeded->current->index;
    size_t index = draw(seeded, &worker->sched->client);
    while (worker->gave_way && seeded->ready[index] == seeded->current)
        index = draw(seeded, &worker->sched->client);
    return index;
}

static size_t pick_by_rank(Seeded *seeded, const Worker *worker) {
    Random *random = &seeded->random;
    bool yields = worker->gave_way && random_below(random, GIVE_WAYS_PER_DROP) == 0;
    if (seeded->current && (yields || worker->budget <= 0))
        pct_drop(&seeded->pct, random, seeded->current);
    return pct_pick(&seeded->pct, random, seeded->ready, seeded->count, seeded->current);
}

/* Ranks would not give tasks the shares that their weights ask for. */
static size_t propose(Seeded *seeded, const Worker *worker) {
    if (seeded->count == 1)
        return 0;
    bool ranks = seeded->ranks && worker->sched->client.max_weight <= 1;
    size_t index = ranks ? pick_by_rank(seeded, worker) : seeded->count;
    return index < seeded->count ? index : pick_at_random(seeded, worker);
}

static void step(Seeded *seeded, Worker *worker) {
    bool held = time_is_held(worker);
    Task *task = seeded->count ? seeded->ready[propose(seeded, worker)] : NULL;
    if (worker->guide)
        task = worker->guide->pick(worker->guide, task);
    if (!task)
        return;
    size_t index = task->index;
    worker->switches += task != seeded->current;
    worker_renew_budget(worker);
    seeded->current = worker->sched->client.run(worker, task);
    if (!seeded->current && index != --seeded->count)
        put_at(seeded, seeded->ready[seeded->count], index);
    seeded->steps++;
    if (!held)
        seeded->now += STEP_TIME;
    worker_catch_up(worker);
}

void seeded_run(Worker *worker) {
    Seeded *seeded = worker->sched->seeded;
    while (!sched_is_stopping(worker->sched)) {
        bool held = time_is_held(worker);
        if (!held)
            worker_fire_timers(worker);
        admit_spawned(seeded, worker);
        gather_woken(seeded, worker);
        if (!seeded->count && !timers_count(&worker->timers))
            return;
        if (!seeded->count && !held)
            seeded->now = timers_next_deadline(&worker->timers);
        else
            step(seeded, worker);
    }
}
