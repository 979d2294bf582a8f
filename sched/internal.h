/* What the files of sched/ need of one another. */
#ifndef PEAL_SCHED_INTERNAL_H
#define PEAL_SCHED_INTERNAL_H

#include "sched/sched.h"

static inline bool sched_is_stopping(const Sched *sched) {
    return atomic_load_explicit(&sched->stopping, memory_order_relaxed);
}

/* worker.c */
void worker_run(Worker *worker);
void worker_catch_up(Worker *worker);
void worker_fire_timers(Worker *worker);
void worker_renew_budget(Worker *worker);
void worker_collect(Worker *worker); /* its mail, an injected task, and what its timers wake */

/* Leaves the batch with the worker if the deque cannot grow. */
void worker_publish(Worker *worker, Deque *deque, Batch batch);

/* spawn.c: sends a group with all of the worker's spawned tasks, which go in a parcel. Mail always
 * follows a parcel, so whoever has taken its mail looks for one. */
void spawn_send_with(Worker *worker, Batch group, unsigned home);
void spawn_unpack(Worker *worker);

/* fairness.c */
Batch spawn_take_in_turn(Worker *worker);             /* empty if it passes its turn */
void elder_put_first(Worker *worker, int64_t newest); /* makes so many batches the oldest */

/* steal.c */
void steal_or_sleep(Worker *worker); /* returns when it has work, or the run is stopping */
void steal_to_balance(Worker *worker);
unsigned steal_choose_other(Worker *worker); /* one that is awake, if it finds any */

/* idle.c */
void idle_recruit(Sched *sched);
void idle_rouse(Worker *worker);
void idle_park(Worker *worker, Instant until);
void idle_begin_round(Sched *sched);
bool idle_end_round(Sched *sched); /* returns whether the tasks ran dry */
void idle_close(Sched *sched);

/* seeded.c */
struct Seeded *seeded_new(uint64_t seed);
void seeded_free(struct Seeded *seeded);
void seeded_run(Worker *worker);
void seeded_spawn(Worker *worker, Task *last, size_t count);
void seeded_discard(struct Seeded *seeded);
Instant seeded_now(const struct Seeded *seeded);

#endif
