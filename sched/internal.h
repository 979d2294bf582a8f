/* What the files of sched/ need of one another. */
#ifndef PEAL_SCHED_INTERNAL_H
#define PEAL_SCHED_INTERNAL_H

#include "sched/sched.h"

static inline bool sched_is_stopping(const Sched *sched) {
    return atomic_load_explicit(&sched->stopping, memory_order_relaxed);
}

static inline unsigned sched_width(const Sched *sched) {
    return atomic_load_explicit(&sched->width, memory_order_relaxed);
}

static inline bool worker_is_spare(const Worker *worker) {
    return worker->index >= sched_width(worker->sched);
}

/* Whether a worker that is within the width is asleep, or has yet to start. */
static inline bool sched_can_recruit(const Sched *sched) {
    unsigned resting = atomic_load_explicit(&sched->resting, memory_order_relaxed);
    return sched->worker_count - resting < sched_width(sched);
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

/* spawn.c */
Batch spawn_take_in_turn(Worker *worker, bool computing); /* empty if it passes its turn */

/* steal.c */
void steal_or_sleep(Worker *worker); /* returns when it has work, or the run is stopping */
void steal_to_balance(Worker *worker);

/* width.c */
void width_report_effort(Worker *worker);
void width_note_lone_turn(Worker *worker); /* a task gave way only to wait */
void width_hand_on(Worker *worker);        /* its older, newer and waiting tasks */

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
