/* What the files of sched/ offer one another. */
#ifndef PEAL_SCHED_INTERNAL_H
#define PEAL_SCHED_INTERNAL_H

#include "sched/sched.h"

static inline bool sched_is_stopping(const Sched *sched) {
    return atomic_load_explicit(&sched->stopping, memory_order_relaxed);
}

static inline void worker_beat(Worker *worker) {
    unsigned pulse = atomic_load_explicit(&worker->pulse, memory_order_relaxed);
    atomic_store_explicit(&worker->pulse, pulse + 1, memory_order_relaxed);
}

/* worker.c */
void worker_run(Worker *worker);
void worker_catch_up(Worker *worker);
void worker_fire_timers(Worker *worker);
void worker_renew_budget(Worker *worker);
Batch worker_take_mail(Worker *worker);
Batch worker_take_injected(Worker *worker);

/* Leaves the batch with the worker if the deque cannot grow. */
void worker_publish(Worker *worker, Deque *deque, Batch batch);

/* steal.c: returns when the worker has something to do, or the run is stopping. */
void steal_or_sleep(Worker *worker);

/* For a task that gives way when the worker has no other. Returns whether it was sent elsewhere. */
bool join_stalled_worker(Worker *worker, Task *task);

/* idle.c */
void idle_recruit(Sched *sched);
void idle_rouse(Worker *worker);
void idle_park(Worker *worker, WorkerState state, Nanoseconds until);
void idle_begin_round(Sched *sched);
bool idle_end_round(Sched *sched); /* returns whether the tasks ran dry */
void idle_close(Sched *sched);

/* seeded.c */
struct Seeded *seeded_new(uint64_t seed);
void seeded_free(struct Seeded *seeded);
void seeded_run(Worker *worker);
void seeded_spawn(Worker *worker, Task *last, size_t count);
void seeded_discard(struct Seeded *seeded);
Nanoseconds seeded_now(const struct Seeded *seeded);

#endif
