/* What a busy worker runs next, and what it shares.
 *
 * Within a slice it favours speed: the task woken last, then its newer and its older private tasks,
 * then the newest spawned. The end of a slice makes up for that. The queues take turns to supply
 * the next task, so none starves, and work that has had to wait is exposed to idle workers. */
#include "sched/internal.h"
#include "sched/threads/urcu.h"

enum {
    /* A slice with fewer switches than this was spent computing and not talking. */
    TALKATIVE = 16,
    MOST_OPENED = 32,
    MOST_EXPOSED = 512, /* since a list must be walked to be cut */
};

typedef enum { TURN_OLDER, TURN_WAITING, TURN_SPAWNED, TURN_MAIL, TURN_INJECTED, TURNS } Turn;

void worker_publish(Worker *worker, Deque *deque, Batch batch) {
    if (!deque_push(deque, batch))
        batch_append(&worker->newer, batch);
}

void worker_catch_up(Worker *worker) {
    if (worker->deferred) {
        worker->deferred = false;
        worker->sched->client.catch_up(worker);
    }
}

void worker_fire_timers(Worker *worker) {
    if (timers_count(&worker->timers))
        timers_fire(&worker->timers, worker, sched_now(worker));
}

void worker_renew_budget(Worker *worker) {
    worker->spent = sched_effort(worker);
    worker->budget = UP_TO(SLICE_BUDGET);
    worker->reserve = 0;
    worker->has_peers = sched_width(worker->sched) > 1;
    worker->switches_before = worker->switches;
    worker->gave_way = false;
    worker->reprieves = worker->polls = 0;
}

Batch worker_take_mail(Worker *worker) {
    if (!atomic_load_explicit(&worker->mail, memory_order_relaxed))
        return (Batch){NULL};
    DELICATE();
    return (Batch){atomic_exchange(&worker->mail, NULL)}; /* acquires sched_send */
}

Batch worker_take_injected(Worker *worker) {
    Task *task = injection_pop(worker->sched->injected);
    return task ? batch_of(task) : (Batch){NULL};
}

static Batch take_from(Worker *worker, Turn turn, bool computing) {
    switch (turn) {
    case TURN_OLDER:
        return batch_is_empty(worker->older) ? worker->older : batch_of(batch_pop(&worker->older));
    case TURN_WAITING:
        return deque_take_oldest(&worker->waiting);
    case TURN_SPAWNED:
        return spawn_take_in_turn(worker, computing);
    case TURN_MAIL:
        return worker_take_mail(worker);
    default:
        return worker_take_injected(worker);
    }
}

/* Returns the first of the batch, and keeps the rest. */
static Task *adopt(Worker *worker, Batch batch) {
    Task *first = batch_pop(&batch);
    batch_append(&worker->newer, batch);
    worker->switches += first != NULL;
    return first;
}

static Task *take_in_turn(Worker *worker, bool computing) {
    for (unsigned i = 0; i < TURNS; i++) {
        worker->turn = (worker->turn + 1) % TURNS;
        Batch batch = take_from(worker, worker->turn, computing);
        if (!batch_is_empty(batch))
            return adopt(worker, batch);
    }
    return NULL;
}

static Batch take_front_half(Batch *batch) {
    Batch half = {NULL};
    Task *ahead = batch_first(*batch);
    for (int count = 0; ahead && count < MOST_EXPOSED; count++) {
        ahead = batch_after(*batch, ahead);
        ahead = ahead ? batch_after(*batch, ahead) : NULL;
        batch_push(&half, batch_pop(batch));
    }
    return half;
}

static bool others_are_idle(const Sched *sched) {
    return atomic_load_explicit(&sched->searching, memory_order_relaxed) ||
           sched_can_recruit(sched);
}

/* Exposing work stands for a turn of the queues, so two slices in a row never end in it. If
 * nobody takes it, it is served here before another is made. */
static bool expose_half(Worker *worker) {
    if (worker->exposed || batch_is_empty(worker->older) || deque_length(&worker->waiting) ||
        !others_are_idle(worker->sched))
        return false;
    worker_publish(worker, &worker->waiting, take_front_half(&worker->older));
    return true;
}

static void age_private_tasks(Worker *worker) {
    if (worker->next && worker->next != worker->urged) {
        batch_push(&worker->newer, worker->next);
        worker->next = NULL;
    }
    batch_append(&worker->older, batch_take_all(&worker->newer));
}

/* Exposes the tasks that have waited a whole slice, or any that wait behind computation. */
static bool share_private_tasks(Worker *worker, bool computing) {
    if (computing)
        age_private_tasks(worker);
    bool exposed = expose_half(worker);
    age_private_tasks(worker);
    return exposed;
}

/* For when the running task has outlasted its moment. */
static void open_private_tasks(Worker *worker) {
    age_private_tasks(worker);
    if (batch_is_empty(worker->older))
        return;
    for (int64_t room = MOST_OPENED - deque_length(&worker->waiting);
         room > 0 && !batch_is_empty(worker->older); room--)
        worker_publish(worker, &worker->waiting, batch_of(batch_pop(&worker->older)));
    idle_recruit(worker->sched);
    TEMPTING();
}

/* Returns the task to go on with. */
static Task *end_moment(Worker *worker, Task *current) {
    worker->budget += worker->reserve;
    worker->reserve = 0;
    if (!current || worker->gave_way)
        return current;
    if (worker->next && worker->next == worker->urged) {
        Task *waker = current;
        current = worker->next;
        worker->next = waker;
        worker->switches++;
    }
    worker->urged = NULL;
    open_private_tasks(worker);
    return current;
}

static Task *stand_down(Worker *worker, Task *current) {
    if (current)
        sched_wake_later(worker, current);
    if (worker->next) /* it may be urged, and the first of a mail runs at once */
        batch_push_front(&worker->older, worker->next);
    worker->next = NULL;
    width_hand_on(worker);
    return NULL;
}

static bool earns_another_slice(Worker *worker, const Task *current) {
    if (!worker->gave_way && ++worker->streak < worker->sched->client.weight(current))
        return true;
    worker->streak = 0;
    return false;
}

static Task *rotate(Worker *worker, Task *current, bool computing) {
    Task *other = take_in_turn(worker, computing);
    if (worker->gave_way && (!other || worker->polls >= POLLS_PER_TURN))
        width_note_lone_turn(worker);
    if (!other || !current)
        return other ? other : current;
    if (computing)
        worker_publish(worker, &worker->waiting, batch_of(current));
    else
        batch_push(&worker->older, current);
    return other;
}

/* Returns the task to go on with, if any. `current` is NULL if the last one blocked. */
static Task *end_slice(Worker *worker, Task *current) {
    bool computing = worker->switches - worker->switches_before < TALKATIVE;
    worker_catch_up(worker);
    worker_fire_timers(worker);
    width_report_effort(worker);
    if (worker_is_spare(worker) && !deque_length(&worker->spawned))
        current = stand_down(worker, current);
    if (computing && current && !worker->gave_way)
        steal_to_balance(worker);
    worker->exposed = share_private_tasks(worker, computing);
    bool stays =
        (current && earns_another_slice(worker, current)) || (worker->exposed && !worker->gave_way);
    if (!stays)
        current = rotate(worker, current, computing);
    if (deque_length(&worker->waiting) || deque_length(&worker->spawned))
        idle_recruit(worker->sched);
    TEMPTING();
    worker->urged = NULL;
    worker_renew_budget(worker);
    return current;
}

static Task *take_own_task(Worker *worker) {
    Task *task = sched_next(worker);
    if (!task)
        task = adopt(worker, deque_pop(&worker->spawned));
    if (!task)
        task = adopt(worker, deque_take_oldest(&worker->waiting));
    worker->budget -= SWITCH_COST;
    worker->streak = 0;
    if (worker->has_peers && !batch_is_empty(worker->newer))
        sched_allow_a_moment(worker);
    return task;
}

void worker_run(Worker *worker) {
    Sched *sched = worker->sched;
    Task *task = NULL;
    while (!sched_is_stopping(sched)) {
        if (worker->budget <= 0 && worker->reserve)
            task = end_moment(worker, task);
        if (worker->budget <= 0 || worker->gave_way)
            task = end_slice(worker, task);
        if (!task)
            task = take_own_task(worker);
        if (task)
            task = sched->client.run(worker, task);
        else if (worker->deferred)
            worker_catch_up(worker);
        else
            steal_or_sleep(worker);
    }
    if (task)
        sched_wake_later(worker, task);
    worker_catch_up(worker);
}
