/* The turns of spawned tasks: see elder.h. */
#include "sched/internal.h"

enum {
    SPARE_BREADTH = 64,
    INTERVAL_PER_BATCH = 2 * MICROSECOND, /* some tens of times what it takes to look at one */
    EARLY_TURNS_PER_LOOK = 16,            /* at the clock, since they can be shorter than a look */
    BATCHES_PER_STILL_TURN = 8,
    TURNS_PER_LEVEL = 16, /* one level deeper is as if so many elders younger */
    MOST_LEVELS = 64,
};

/* Each worker counts for itself. What a thief takes may so be early or late, but not for ever. */
uint64_t sched_due(const Worker *worker, uint32_t depth) {
    return worker->elders.count +
           (uint64_t)(depth < MOST_LEVELS ? depth : MOST_LEVELS) * TURNS_PER_LEVEL;
}

/* Only the ends of a deque can be reached, and a batch can be looked at only while it is out of
 * thieves' reach. So these turn the deque round: the oldest comes out, and goes in as the newest.
 */
static Batch take_next(Worker *worker, int64_t turned) {
    return deque_length(&worker->spawned) > turned ? deque_take_oldest(&worker->spawned)
                                                   : (Batch){NULL};
}

void elder_put_first(Worker *worker, int64_t newest) {
    for (Batch batch; !batch_is_empty(batch = take_next(worker, newest)); newest++)
        worker_publish(worker, &worker->spawned, batch);
}

/* The kind is counted on from the last that had a turn. */
static Standing standing_of(const Worker *worker, Batch batch) {
    Standing standing = worker->sched->client.standing(batch_first(batch));
    standing.kind -= worker->elders.last_kind + 1;
    return standing;
}

static bool comes_before(Standing a, Standing b) {
    return a.kind != b.kind ? a.kind < b.kind : a.due < b.due;
}

static Standing best_standing(Worker *worker) {
    Standing best = {UINTPTR_MAX, UINT64_MAX};
    Batch batch;
    for (int64_t turned = 0; !batch_is_empty(batch = take_next(worker, turned)); turned++) {
        Standing standing = standing_of(worker, batch);
        best = comes_before(standing, best) ? standing : best;
        worker_publish(worker, &worker->spawned, batch);
    }
    return best;
}

/* Empty if a thief has been quicker. */
static Batch take_elder(Worker *worker) {
    Standing best = best_standing(worker);
    Batch elder = {NULL}, batch;
    for (int64_t turned = 0; !batch_is_empty(batch = take_next(worker, turned));) {
        if (batch_is_empty(elder) && !comes_before(best, standing_of(worker, batch))) {
            elder = batch;
        } else {
            worker_publish(worker, &worker->spawned, batch);
            turned++;
        }
    }
    worker->elders.last_kind += best.kind + 1;
    worker->elders.chosen = batch_first(elder);
    worker->elders.count++;
    return elder;
}

static bool is_time_for_elder(Worker *worker, int64_t excess) {
    if (worker->gave_way && ++worker->elders.early_turns % EARLY_TURNS_PER_LOOK)
        return false;
    Instant now = sched_now(worker);
    if (now - worker->elders.last_chosen < (Instant)excess * INTERVAL_PER_BATCH)
        return false;
    worker->elders.last_chosen = now;
    return true;
}

/* A task that polls is known to be waiting, so only those that have started go first. Any other may
 * just be long. */
static bool is_time_for_newest(Worker *worker, int64_t excess) {
    Elders *elders = &worker->elders;
    int64_t bottom = atomic_load_explicit(&worker->spawned.bottom, memory_order_relaxed);
    elders->still_turns = bottom == elders->bottom ? elders->still_turns + 1 : 0;
    elders->bottom = bottom;
    bool polls = worker->gave_way && worker->polls;
    return elders->still_turns >
           (polls ? deque_length(&worker->waiting) : excess / BATCHES_PER_STILL_TURN);
}

Batch spawn_take_in_turn(Worker *worker) {
    int64_t widest = atomic_load_explicit(&worker->sched->widest_spawn, memory_order_relaxed);
    int64_t queued = deque_length(&worker->spawned) + deque_length(&worker->waiting);
    int64_t excess = queued - SPARE_BREADTH - 4 * widest;
    if (excess <= 0 || !deque_length(&worker->spawned))
        return deque_take_oldest(&worker->spawned);
    if (is_time_for_elder(worker, excess))
        return take_elder(worker);
    return is_time_for_newest(worker, excess) ? deque_pop(&worker->spawned) : (Batch){NULL};
}
