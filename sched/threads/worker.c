/* What a busy worker runs next, and what it shares.
 *
 * Within a slice it favours speed: the task woken last, then its newer and its older private tasks,
 * then the newest spawned. The end of a slice makes up for that. The queues take turns to supply
 * the next task, so none starves, and work that has had to wait is exposed to idle workers.
 *
 * It looks up from its tasks at three intervals: after a *moment* without a switch, to share those
 * that wait behind a computation; after a *glance* at new tasks, to see whether they fight with
 * another worker's; and after a slice. */
#include "sched/internal.h"
#include "sched/threads/urcu.h"

enum {
    /* A slice with fewer switches than this was spent computing and not talking. */
    TALKATIVE = 16,
    SWITCH_WORTH = 2,
    GLANCE = SLICE_BUDGET / 16,
    EARLY_ENDS_PER_REVIEW = 32, /* such slices can take less time than reading the clock */
    MOST_OPENED = 32,
    MOST_EXPOSED = 512, /* since a list must be walked to be cut */
};

typedef enum { TURN_OLDER, TURN_WAITING, TURN_SPAWNED, TURNS } Turn;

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
    worker->reserve = worker->after_glance = 0;
    worker->switches_before = worker->switches;
    worker->gave_way = false;
    worker->reprieves = worker->polls = 0;
}

void worker_collect(Worker *worker) {
    if (atomic_load_explicit(&worker->mail, memory_order_relaxed)) {
        DELICATE();
        /* Acquires from sched_send. */
        batch_append(&worker->newer, (Batch){atomic_exchange(&worker->mail, NULL)});
        spawn_unpack(worker);
    }
    Task *injected = injection_pop(worker->sched->injected);
    if (injected)
        sched_wake_later(worker, injected);
    worker_fire_timers(worker);
}

/* In the order in which they would have run. */
static Batch take_group(Worker *worker) {
    Batch group = worker->next ? batch_of(worker->next) : (Batch){NULL};
    worker->next = NULL;
    batch_append(&group, batch_take_all(&worker->newer));
    batch_append(&group, batch_take_all(&worker->aside));
    return group;
}

/* Moving */

/* A switch takes its time, but is little progress: a convoy is made of them. */
static int64_t progress(const Worker *worker) {
    return sched_effort(worker) - (int64_t)worker->switches * (SWITCH_COST - SWITCH_WORTH);
}

static void allow_a_glance(Worker *worker) {
    int64_t left = worker->budget + worker->reserve + worker->after_glance;
    int64_t due = worker->placement.reviewed_effort + GLANCE - progress(worker);
    worker->budget = left < due ? left : due > 0 ? due : 0;
    worker->reserve = 0;
    worker->after_glance = left - worker->budget;
}

/* The more groups in a row have moved, the more of those behind them are taken to be alike. What
 * they have spawned goes too, or each of those would have to find out for itself. */
static void move_group(Worker *worker, Task *current) {
    worker_catch_up(worker);
    Batch group = take_group(worker);
    if (current)
        batch_push_front(&group, current);
    for (unsigned more = worker->moving / 2; more > 0; more--)
        batch_append(&group, batch_is_empty(worker->older) ? deque_take_oldest(&worker->waiting)
                                                           : batch_of(batch_pop(&worker->older)));
    worker->moving = worker->moving < MOST_EXPOSED ? 2 * worker->moving + 1 : worker->moving;
    spawn_send_with(worker, group, worker->neighbour);
    allow_a_glance(worker);
}

/* Returns the task to go on with. */
static Task *review(Worker *worker, Task *current) {
    Sched *sched = worker->sched;
    Nanoseconds now = (Nanoseconds)sched_now(worker);
    Advice advice =
        placement_review(&worker->placement, &sched->workers[worker->neighbour].placement,
                         &worker->meetings, now, progress(worker));
    worker->has_peers = !placement_is_closed(&worker->placement, now);
    worker->in_doubt = advice == ADVICE_LOOK_AGAIN;
    worker->in_company = advice != ADVICE_NONE;
    /* The soak's moves close nobody, so they must grow rare, or each would open a branch of a tree.
     */
    if (IN_SOAK(ONE_IN(8 + (uint32_t)worker->steals) && worker->neighbour < sched->started,
                advice == ADVICE_MOVE)) {
        move_group(worker, current);
        return NULL;
    }
    if (!worker->in_doubt)
        worker->moving = 0;
    if (advice == ADVICE_NONE)
        worker->neighbour = steal_choose_other(worker);
    return current;
}

static Task *end_glance(Worker *worker, Task *current) {
    worker->budget += worker->after_glance;
    worker->after_glance = 0;
    worker->reprieves = 0;
    current = review(worker, current);
    if (worker->in_doubt)
        allow_a_glance(worker);
    return current;
}

/* Sharing */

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
           atomic_load_explicit(&sched->resting, memory_order_relaxed);
}

/* Exposing work stands for a turn of the queues, so two slices in a row never end in it. If
 * nobody takes it, it is served here before another is made. */
static bool expose_half(Worker *worker) {
    if (worker->exposed || !worker->has_peers || batch_is_empty(worker->older) ||
        deque_length(&worker->waiting) || !others_are_idle(worker->sched))
        return false;
    worker_publish(worker, &worker->waiting, take_front_half(&worker->older));
    return true;
}

static void age_private_tasks(Worker *worker) {
    batch_append(&worker->older, take_group(worker));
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

static void end_moment(Worker *worker, const Task *current) {
    worker->budget += worker->reserve;
    worker->reserve = 0;
    if (current && !worker->gave_way)
        open_private_tasks(worker);
}

/* Taking turns */

static Batch take_from(Worker *worker, Turn turn) {
    if (turn == TURN_OLDER)
        return batch_is_empty(worker->older) ? worker->older : batch_of(batch_pop(&worker->older));
    return turn == TURN_WAITING ? deque_take_oldest(&worker->waiting) : spawn_take_in_turn(worker);
}

/* Returns the first of the batch. The rest keep their seniority, or one might for ever be exposed,
 * taken back and queued last. */
static Task *adopt(Worker *worker, Batch batch) {
    Task *first = batch_pop(&batch);
    if (!first)
        return NULL;
    batch_append(&batch, worker->older);
    worker->older = batch;
    worker->switches++;
    worker->budget -= SWITCH_COST;
    return first;
}

static Task *take_in_turn(Worker *worker) {
    for (unsigned i = 0; i < TURNS; i++) {
        worker->turn = (worker->turn + 1) % TURNS;
        Batch batch = take_from(worker, worker->turn);
        if (!batch_is_empty(batch))
            return adopt(worker, batch);
    }
    return NULL;
}

static bool earns_another_slice(Worker *worker, const Task *current) {
    if (!worker->gave_way && ++worker->streak < worker->sched->client.weight(current))
        return true;
    worker->streak = 0;
    return false;
}

static Task *rotate(Worker *worker, Task *current, bool computing) {
    Task *other = take_in_turn(worker);
    if (!other || !current)
        return other ? other : current;
    if (computing)
        worker_publish(worker, &worker->waiting, batch_of(current));
    else
        batch_push(&worker->older, current);
    return other;
}

/* The task that it waits for may be on a thread that has no CPU. */
static void yield_cpu(Worker *worker) {
    placement_rest(&worker->placement, (Nanoseconds)sched_now(worker));
    thread_yield();
    placement_resume(&worker->placement, (Nanoseconds)sched_now(worker));
}

/* Returns the task to go on with, if any. `current` is NULL if the last one blocked. */
static Task *end_slice(Worker *worker, Task *current) {
    bool computing = worker->switches - worker->switches_before < TALKATIVE;
    bool is_waiting = worker->gave_way;
    bool reviews = worker->sched->worker_count > 1 &&
                   (!worker->gave_way || ++worker->early_ends % EARLY_ENDS_PER_REVIEW == 0);
    worker_catch_up(worker);
    if (reviews)
        current = review(worker, current);
    worker_collect(worker);
    if (computing && current && !worker->gave_way)
        steal_to_balance(worker);
    worker->exposed = share_private_tasks(worker, computing);
    bool stays =
        (current && earns_another_slice(worker, current)) || (worker->exposed && !worker->gave_way);
    Task *next = stays ? current : rotate(worker, current, computing);
    if (worker->has_peers && (deque_length(&worker->waiting) || deque_length(&worker->spawned)))
        idle_recruit(worker->sched);
    TEMPTING();
    worker_renew_budget(worker);
    if (reviews && is_waiting && next == current && worker->sched->oversubscribed)
        yield_cpu(worker);
    if (reviews && (next != current || worker->in_doubt))
        allow_a_glance(worker);
    return next;
}

/* Returns a task that has started, if there is one: it may be what the backlog waits for. */
static Task *let_backlog_clear(Worker *worker) {
    Instant until = sched_now(worker) + worker->hold_back;
    Task *task = adopt(worker, deque_take_oldest(&worker->waiting));
    worker->hold_back = 0;
    if (task || worker->budget <= 0 || !deque_length(&worker->spawned))
        return task;
    worker_catch_up(worker);
    while (worker->sched->worker_count > 1 && !sched_has_private_work(worker) &&
           sched_now(worker) < until) {
        thread_yield();
        worker_collect(worker);
    }
    worker->budget -= GLANCE; /* so that the queues still get their turns */
    return sched_next(worker);
}

static Task *take_own_task(Worker *worker) {
    Task *task = sched_next(worker);
    if (!task && unlikely(worker->hold_back))
        task = let_backlog_clear(worker);
    if (!task)
        task = adopt(worker, deque_pop(&worker->spawned));
    if (!task)
        task = adopt(worker, deque_take_oldest(&worker->waiting));
    worker->streak = 0;
    if (worker->has_peers && sched_has_private_work(worker))
        sched_allow_a_moment(worker);
    return task;
}

static void find_work(Worker *worker) {
    if (worker->sched->worker_count == 1) {
        steal_or_sleep(worker);
        return;
    }
    placement_rest(&worker->placement, (Nanoseconds)sched_now(worker));
    steal_or_sleep(worker);
    placement_resume(&worker->placement, (Nanoseconds)sched_now(worker));
    allow_a_glance(worker);
}

void worker_run(Worker *worker) {
    Sched *sched = worker->sched;
    Task *task = NULL;
    while (!sched_is_stopping(sched)) {
        if (worker->budget <= 0 && worker->reserve)
            end_moment(worker, task);
        if (worker->budget <= 0 && worker->after_glance)
            task = end_glance(worker, task);
        if (worker->budget <= 0 || worker->gave_way)
            task = end_slice(worker, task);
        if (!task)
            task = take_own_task(worker);
        if (task)
            task = sched->client.run(worker, task);
        else if (worker->deferred)
            worker_catch_up(worker);
        else
            find_work(worker);
    }
    if (task)
        sched_wake_later(worker, task);
    worker_catch_up(worker);
}
