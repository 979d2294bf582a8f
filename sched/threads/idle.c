/* Starting, parking, waking and stopping the workers' threads.
 *
 * The wake-up protocol. A task in a worker's own queues never needs anybody woken: that worker is
 * awake, runs the task itself in time, and calls for help again at the end of every slice. So a
 * missed call costs one slice, and idle_recruit can read its counters loosely. Only two kinds of
 * work can reach a worker that is going to sleep:
 *
 *   mail      The sender stores the batch, then loads the receiver's `asleep`. The receiver stores
 *             that, then loads its mail. All four are sequentially consistent, so at least one of
 *             them sees the other.
 *   injected  The task is queued and a worker is roused under idle_mutex, and a worker looks at the
 *             queue under that mutex before it parks.
 *
 * A worker parks only with its own queues empty. So when the last one parks, and there is no mail,
 * no timer and no task expected, nothing can ever run again and the run stops. */
#include "sched/internal.h"
#include "sched/threads/urcu.h"

/* From here to idle_rouse, the caller holds idle_mutex. */

static void set_asleep(Worker *worker, bool asleep) {
    int change = asleep - worker->asleep;
    worker->sched->resting += change;
    worker->sched->searching -= change;
    worker->asleep = asleep;
}

static void rouse(Worker *worker) {
    if (worker->asleep) {
        set_asleep(worker, false);
        condvar_signal(&worker->wake);
    }
}

static bool rouse_one(Sched *sched) {
    for (unsigned i = 0; i < sched->started; i++) {
        if (sched->workers[i].asleep) {
            rouse(&sched->workers[i]);
            return true;
        }
    }
    return false;
}

static void stop(Sched *sched) {
    sched->stopping = true;
    for (unsigned i = 0; i < sched->started; i++)
        rouse(&sched->workers[i]);
}

static bool is_quiescent(Sched *sched) {
    if (sched->resting < sched->worker_count || sched->expected)
        return false;
    for (unsigned i = 0; i < sched->started; i++)
        if (sched->workers[i].mail || timers_count(&sched->workers[i].timers))
            return false;
    return true;
}

/* Returns false when there will be no next round. */
static bool await_next_round(Sched *sched) {
    uint64_t round = sched->round;
    sched->helping--;
    condvar_broadcast(&sched->changed);
    while (sched->round == round && !sched->closing)
        condvar_wait(&sched->changed, &sched->idle_mutex);
    return !sched->closing;
}

static void help(void *argument) {
    Worker *worker = argument;
    Sched *sched = worker->sched;
    for (bool again = true; again;) {
        worker_run(worker);
        mutex_lock(&sched->idle_mutex);
        again = await_next_round(sched);
        mutex_unlock(&sched->idle_mutex);
    }
}

/* Threads start when they are first needed, so a short program pays for none. If the system refuses
 * one, the run goes on with those that it has. */
static void start_thread(Sched *sched) {
    Worker *worker = &sched->workers[sched->started];
    if (thread_start(&worker->thread, help, worker)) {
        sched->helping++;
        sched->resting--;
        sched->started++;
    } else {
        sched->out_of_threads = true;
    }
}

static void wait_until(Worker *worker, Instant until) {
    Sched *sched = worker->sched;
    Nanoseconds when = until < NEVER - sched->start ? sched->start + (Nanoseconds)until : NEVER;
    while (worker->asleep && condvar_wait_until(&worker->wake, &sched->idle_mutex, when))
        continue;
}

void idle_rouse(Worker *worker) {
    DELICATE();
    mutex_lock(&worker->sched->idle_mutex);
    rouse(worker);
    mutex_unlock(&worker->sched->idle_mutex);
}

void idle_recruit(Sched *sched) {
    if (atomic_load_explicit(&sched->searching, memory_order_relaxed) ||
        !atomic_load_explicit(&sched->resting, memory_order_relaxed))
        return;
    mutex_lock(&sched->idle_mutex);
    if (!sched->stopping && !rouse_one(sched) && !sched->out_of_threads &&
        sched->started < sched->worker_count)
        start_thread(sched);
    mutex_unlock(&sched->idle_mutex);
}

/* The worker counts as searching before and after. */
void idle_park(Worker *worker, Instant until) {
    Sched *sched = worker->sched;
    mutex_lock(&sched->idle_mutex);
    set_asleep(worker, true);
    DELICATE();
    if (!sched->stopping && !worker->mail && injection_is_empty(sched->injected)) {
        sched->ran_dry = is_quiescent(sched);
        if (sched->ran_dry)
            stop(sched);
        wait_until(worker, until);
    }
    set_asleep(worker, false);
    mutex_unlock(&sched->idle_mutex);
}

void sched_expect(Sched *sched) {
    mutex_lock(&sched->idle_mutex);
    sched->expected++;
    mutex_unlock(&sched->idle_mutex);
}

void sched_inject(Sched *sched, Task *task) {
    mutex_lock(&sched->idle_mutex);
    injection_push(sched->injected, task);
    sched->expected--;
    rouse_one(sched);
    mutex_unlock(&sched->idle_mutex);
}

void sched_stop(Sched *sched) {
    mutex_lock(&sched->idle_mutex);
    stop(sched);
    mutex_unlock(&sched->idle_mutex);
}

void idle_begin_round(Sched *sched) {
    mutex_lock(&sched->idle_mutex);
    sched->round++;
    sched->helping = sched->started - 1;
    condvar_broadcast(&sched->changed);
    mutex_unlock(&sched->idle_mutex);
}

bool idle_end_round(Sched *sched) {
    mutex_lock(&sched->idle_mutex);
    while (sched->helping)
        condvar_wait(&sched->changed, &sched->idle_mutex);
    bool ran_dry = sched->ran_dry || !sched->stopping; /* a seeded run just returns */
    sched->stopping = sched->ran_dry = false;
    mutex_unlock(&sched->idle_mutex);
    return ran_dry;
}

void idle_close(Sched *sched) {
    mutex_lock(&sched->idle_mutex);
    sched->closing = true;
    condvar_broadcast(&sched->changed);
    mutex_unlock(&sched->idle_mutex);
    for (unsigned i = 1; i < sched->started; i++)
        thread_join(&sched->workers[i].thread);
}
