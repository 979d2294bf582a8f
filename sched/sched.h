/* The scheduler: runs tasks on a pool of workers, or on one thread in an order that a seed decides.
 *
 * A task that is ready is in exactly one of these queues:
 *
 *   private to a worker, reached with no atomic operation
 *     next     the task woken last, which runs as soon as its waker blocks
 *     newer    other tasks woken in this time slice
 *     aside    tasks that have let those go first
 *     older    tasks that have waited since the last slice ended
 *   open to thieves
 *     spawned  new tasks; the owner takes the newest, so a recursive fork runs depth first
 *     waiting  tasks that were pre-empted, gave way or were exposed; first in, first out
 *     mail     a batch that another worker has sent back to this one
 *     parcel   spawned tasks that it has sent with the mail
 *   shared
 *     injected tasks woken by threads that are not workers
 *
 * So tasks that talk stay on one core. They are opened to other cores when they have waited a whole
 * slice, or while a task ahead of them computes for more than a moment. If they then fight with
 * those that stayed, they move back: threads/placement.h. */
#ifndef PEAL_SCHED_SCHED_H
#define PEAL_SCHED_SCHED_H

#include "base/os/thread.h"
#include "base/random.h"
#include "sched/seeded/guide.h"
#include "sched/threads/deque.h"
#include "sched/threads/elder.h"
#include "sched/threads/placement.h"
#include "sched/timer.h"

enum {
    SLICE_BUDGET = 32000, /* in the client's units of work, of about a nanosecond each */
    MOMENT = 128,
    SWITCH_COST = 16,
    MOST_REPRIEVES = 8,
    POLLS_PER_TURN = 16,
};

typedef struct Sched Sched;
typedef struct Worker Worker;

typedef struct {
    /* Runs `task`, and if it likes those that sched_next then gives it. Returns the task that is
     * still ready when the budget is spent or it gives way, else NULL. Under a seed it takes just
     * one step of `task`. */
    Task *(*run)(Worker *worker, Task *task);
    /* How many slices in a row a busy task gets. */
    unsigned (*weight)(const Task *task);
    /* Finishes what the client put off with sched_defer. */
    void (*catch_up)(Worker *worker);
    unsigned max_weight;
    Standing (*standing)(const Task *task);
} SchedClient;

typedef struct {
    unsigned workers;
    bool seeded; /* one thread, simulated time */
    uint64_t seed;
} SchedOptions;

struct Worker {
    int64_t budget;       /* the client counts it down */
    int64_t reserve;      /* the rest of the slice, while the budget is cut to a moment */
    int64_t after_glance; /* and what is left beyond both, while it is cut to a glance */
    Task *next;
    Batch newer, aside, older;
    uint64_t switches, steals;
    Meetings meetings;
    int64_t charged; /* all that sched_charge has taken */
    bool deferred, gave_way;
    bool in_company; /* at the last review, its tasks were meeting those of another */
    unsigned polls;  /* in this slice */
    bool has_peers;  /* there are other workers, and it is not closed to them */
    unsigned index;
    void *client_data;
    Sched *sched;
    Random random;
    SchedGuide *guide; /* or NULL */

    int64_t spent;            /* the budget used in earlier slices */
    uint64_t switches_before; /* when this slice began */
    bool exposed;             /* the last one ended by exposing work to thieves */
    unsigned reprieves;       /* granted in this slice */
    unsigned turn;            /* the queue to be served when it ends */
    unsigned balanced;        /* counts slices, for steal_to_balance */
    unsigned streak;          /* slices in a row that one task has had */
    unsigned early_ends;      /* counts the slices in which a task gave way */
    unsigned neighbour;       /* for the next review */
    Nanoseconds hold_back;    /* before it starts another spawned task */
    unsigned moving;          /* doubles with each review in a row that moves tasks */
    bool in_doubt;            /* after the last */

    Placement placement;
    Elders elders;
    Deque spawned, waiting;
    _Alignas(CACHE_LINE) _Atomic(Task *) mail, parcel;
    atomic_bool asleep;
    TimerHeap timers;
    CondVar wake;
    Thread thread;
};

struct Sched {
    SchedClient client;
    unsigned worker_count;
    bool oversubscribed;
    Nanoseconds start;
    struct Seeded *seeded; /* or NULL on threads */
    struct Injection *injected;
    atomic_bool stopping;
    _Atomic int64_t widest_spawn; /* in batches */

    _Alignas(CACHE_LINE) atomic_uint searching; /* workers that are looking for work */
    atomic_uint resting;                        /* workers asleep or not yet started */
    atomic_uint started;

    Mutex idle_mutex; /* guards the rest, and changes to a worker's state */
    CondVar changed;
    unsigned helping;  /* threads, the caller's aside, that have not yet seen a stop */
    unsigned expected; /* tasks that sched_inject has still to bring */
    uint64_t round;    /* counts the calls of sched_run */
    bool ran_dry, closing, out_of_threads;

    Worker workers[];
};

/* For the thread that owns the scheduler. Between runs it may also act as workers[0]. */
Sched *sched_new(const SchedClient *client, const SchedOptions *options);
void sched_free(Sched *sched);

/* Works as workers[0] until sched_stop is called, or else returns true once no task can ever be
 * ready again. By then every worker has stopped. Ready tasks stay queued for the next run, unless
 * they are discarded. */
bool sched_run(Sched *sched);
void sched_discard(Sched *sched);

/* For any thread. A stop takes effect within a time slice. */
void sched_stop(Sched *sched);

/* A task that another thread will wake is announced first, so that its wait is no deadlock. */
void sched_expect(Sched *sched);
void sched_inject(Sched *sched, Task *task);

/* The rest is for the worker's own thread. */

/* `last` is linked to the task before it, and so on back to the first, which is to run first. */
void sched_spawn(Worker *worker, Task *last, size_t count);

/* The same, on threads: for the siblings of a task that is running and goes on, and for the
 * children of an elder (threads/elder.h). */
void sched_spawn_behind(Worker *worker, Task *last, size_t count);
void sched_spawn_for_elder(Worker *worker, Task *last, size_t count);

/* The same, but they go to the worker's private queue, last first. */
void sched_spawn_privately(Worker *worker, Task *last, size_t count);

static inline bool sched_is_elder(const Worker *worker, const Task *task) {
    return worker->elders.chosen == task;
}

/* For the standing of tasks that are spawned now, so many spawns down. */
uint64_t sched_due(const Worker *worker, uint32_t depth);

/* For a task that holds its spawns back until its budget ends. The first gives it the rest of the
 * slice, if the budget is cut to a moment for the sake of nobody. The second says whether another
 * worker is looking for work, and would find none spawned here. */
void sched_lift_moment(Worker *worker);
bool sched_wants_spawns(const Worker *worker);

/* Wakes a batch on that worker. */
void sched_send(Worker *worker, Batch batch, unsigned home);

/* Time since the start, simulated under a seed. */
Instant sched_now(const Worker *worker);

/* Every choice that the client leaves to chance, a number below `count`, comes from here. */
static inline uint32_t sched_choose(Worker *worker, uint32_t count) {
    if (count <= 1)
        return 0;
    uint32_t choice = random_below(&worker->random, count);
    return unlikely(worker->guide) ? worker->guide->choose(worker->guide, count, choice) : choice;
}

/* For an operation on something that other workers may be using too. */
static inline void sched_meet(Worker *worker, const void *object) {
    meetings_note(&worker->meetings, object);
}

/* Has the client come back if the task that it runs has not blocked in a moment, so that the tasks
 * behind that one can be shared. */
static inline void sched_allow_a_moment(Worker *worker) {
    int64_t left = worker->budget + worker->reserve;
    worker->budget = left < MOMENT ? left : MOMENT;
    worker->reserve = left - worker->budget;
}

static inline void sched_wake(Worker *worker, Task *task) {
    if (worker->next)
        batch_push(&worker->newer, worker->next);
    worker->next = task;
    if (worker->has_peers && !worker->reserve)
        sched_allow_a_moment(worker);
}

static inline bool sched_has_woken(const Worker *worker) {
    return worker->next || !batch_is_empty(worker->newer);
}

static inline bool sched_has_private_work(const Worker *worker) {
    return sched_has_woken(worker) || !batch_is_empty(worker->aside) ||
           !batch_is_empty(worker->older);
}

/* For a task that is ready, but lets those that have been woken run first. */
static inline void sched_step_aside(Worker *worker, Task *task) {
    batch_push(&worker->aside, task);
}

static inline void sched_wake_later(Worker *worker, Task *task) {
    batch_push(&worker->newer, task);
}

/* For a task that has queued behind so many others, for something that is only ever held briefly.
 * Tasks that start now would likely join them, and a recursive fork would open without limit. */
static inline void sched_note_backlog(Worker *worker, uint64_t ahead) {
    enum { HARMLESS = 32, WAIT_FOR_EACH = 100, LONGEST_WAIT = MILLISECOND };
    uint64_t wait = ahead > HARMLESS ? ahead * WAIT_FOR_EACH : 0;
    worker->hold_back = wait < LONGEST_WAIT ? (Nanoseconds)wait : LONGEST_WAIT;
}

/* Asks for a call of catch_up before the worker idles or stops, and by the end of the slice. */
static inline void sched_defer(Worker *worker) {
    worker->deferred = true;
}

/* The client then returns the task from its `run`. What it waits for is not known, so all that give
 * way meet one another. */
static inline void sched_give_way(Worker *worker) {
    sched_meet(worker, worker->sched);
    worker->gave_way = true;
}

/* For a task that has looked in vain for another's work. That spends no budget, since it is no
 * progress. Returns whether it has given way. */
static inline bool sched_poll(Worker *worker) {
    if (++worker->polls < POLLS_PER_TURN && worker->has_peers && !sched_has_private_work(worker))
        return false;
    sched_give_way(worker);
    return true;
}

/* For a task that has spent the slice while it holds something that others need. Says whether it
 * may go on to the next point where it can be pre-empted, by when it has often let go. At the back
 * of the queue it would make a convoy of all before it. */
static inline bool sched_reprieve(Worker *worker) {
    return !worker->gave_way && worker->budget + worker->reserve <= 0 &&
           worker->reprieves++ < MOST_REPRIEVES;
}

/* For an operation whose cost depends on its data. The slice then ends where the client next
 * checks the budget, if not before. */
static inline void sched_charge(Worker *worker, int64_t cost) {
    if (cost >= worker->budget)
        cost = worker->budget > 0 ? worker->budget - 1 : 0;
    worker->budget -= cost;
    worker->charged += cost;
}

/* The budget that this worker has ever used. */
static inline int64_t sched_effort(const Worker *worker) {
    return worker->spent + SLICE_BUDGET - worker->budget - worker->reserve - worker->after_glance;
}

/* The task to run when the current one has blocked, if there is one at hand. It inherits what is
 * left of the slice, so no chain of hand-overs outlasts one. */
static inline Task *sched_next(Worker *worker) {
    if (unlikely(worker->budget <= 0))
        return NULL;
    Task *task = worker->next;
    if (task)
        worker->next = NULL;
    else if (!(task = batch_pop(!batch_is_empty(worker->newer)   ? &worker->newer
                                : !batch_is_empty(worker->aside) ? &worker->aside
                                                                 : &worker->older)))
        return NULL;
    worker->budget -= SWITCH_COST;
    worker->switches++;
    if (worker->has_peers)
        sched_allow_a_moment(worker);
    return task;
}

#endif
