/* The ways in which a worker brings in many tasks at once. */
#include "sched/internal.h"

enum {
    SPAWN_BATCHES = 128, /* a wide spawn is cut into about so many batches */
    LARGEST_BATCH = 256,
    EARLY_SWITCHES = 64,
};

static void note_width(Sched *sched, int64_t batches) {
    if (batches > atomic_load_explicit(&sched->widest_spawn, memory_order_relaxed))
        atomic_store_explicit(&sched->widest_spawn, batches, memory_order_relaxed);
}

void sched_spawn_privately(Worker *worker, Task *last, size_t count) {
    for (; count > 0; count--) {
        Task *task = last;
        last = task->next;
        sched_wake_later(worker, task);
    }
}

/* A short program would be over before a second thread had started. */
static bool is_early_and_untouched(const Worker *worker, int64_t batches) {
    return worker->switches < EARLY_SWITCHES && worker->has_peers && batches > 0 &&
           deque_length(&worker->spawned) >= batches;
}

/* Publishes `count` tasks, from `*next` on by their links, and returns in how many batches. */
static int64_t publish_spawn(Worker *worker, Task **next, size_t count) {
    size_t size = count / SPAWN_BATCHES + 1;
    size = size < LARGEST_BATCH ? size : LARGEST_BATCH;
    int64_t batches = 0;
    for (; count > 0; batches++) {
        Batch batch = {NULL};
        for (size_t i = 0; i < size && count > 0; i++, count--) {
            Task *task = *next;
            *next = task->next;
            batch_push_front(&batch, task);
        }
        worker_publish(worker, &worker->spawned, batch);
    }
    DELICATE();
    note_width(worker->sched, batches);
    LURE(is_early_and_untouched(worker, batches), idle_recruit(worker->sched));
    return batches;
}

void sched_spawn(Worker *worker, Task *last, size_t count) {
    if (worker->sched->seeded) {
        seeded_spawn(worker, last, count);
        return;
    }
    publish_spawn(worker, &last, count - 1);
    sched_wake(worker, last);
}

void sched_spawn_for_elder(Worker *worker, Task *last, size_t count) {
    elder_put_first(worker, publish_spawn(worker, &last, count));
    worker->elders.chosen = NULL;
}

void sched_spawn_behind(Worker *worker, Task *last, size_t count) {
    publish_spawn(worker, &last, count);
}

void sched_lift_moment(Worker *worker) {
    if (sched_has_private_work(worker))
        return;
    worker->budget += worker->reserve;
    worker->reserve = 0;
}

bool sched_wants_spawns(const Worker *worker) {
    return worker->has_peers &&
           atomic_load_explicit(&worker->sched->searching, memory_order_relaxed) &&
           !deque_length(&worker->spawned);
}

/* What is there already is taken out, and goes back with this behind it. */
static void post(_Atomic(Task *) *box, Batch batch) {
    DELICATE();
    while (!atomic_compare_exchange_strong(box, &(Task *){NULL}, batch.last)) {
        Batch earlier = {atomic_exchange(box, NULL)};
        DELICATE();
        batch_append(&earlier, batch);
        batch = earlier;
    }
}

void sched_send(Worker *worker, Batch batch, unsigned home) {
    Worker *receiver = &worker->sched->workers[home];
    if (receiver == worker) {
        batch_append(&worker->newer, batch);
        return;
    }
    post(&receiver->mail, batch);
    if (atomic_load(&receiver->asleep)) /* see the protocol in idle.c */
        idle_rouse(receiver);
}

/* They must not arrive as tasks that have started, or each would open a branch of its own. */
void spawn_send_with(Worker *worker, Batch group, unsigned home) {
    Batch parcel = {NULL};
    if (batch_is_empty(group))
        group = deque_pop(&worker->spawned);
    if (batch_is_empty(group))
        return;
    while (home != worker->index && deque_length(&worker->spawned))
        batch_append(&parcel, deque_take_oldest(&worker->spawned));
    if (!batch_is_empty(parcel))
        post(&worker->sched->workers[home].parcel, parcel);
    sched_send(worker, group, home);
}

/* Only tasks of one standing make a batch, since its first speaks for it when an elder is chosen.
 */
static Batch take_alike(const Sched *sched, Batch *from) {
    Standing first = sched->client.standing(batch_first(*from));
    Batch alike = batch_of(batch_pop(from));
    for (int size = 1; size < LARGEST_BATCH && !batch_is_empty(*from); size++) {
        Standing next = sched->client.standing(batch_first(*from));
        if (next.kind != first.kind || next.due != first.due)
            break;
        batch_push(&alike, batch_pop(from));
    }
    return alike;
}

void spawn_unpack(Worker *worker) {
    if (!atomic_load_explicit(&worker->parcel, memory_order_relaxed))
        return;
    int64_t batches = 0;
    for (Batch parcel = {atomic_exchange(&worker->parcel, NULL)}; !batch_is_empty(parcel);
         batches++)
        worker_publish(worker, &worker->spawned, take_alike(worker->sched, &parcel));
    elder_put_first(worker, batches);
}
