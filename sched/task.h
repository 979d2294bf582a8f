/* Tasks, and the lists in which they travel. */
#ifndef PEAL_SCHED_TASK_H
#define PEAL_SCHED_TASK_H

#include "base/basics.h"

/* The scheduler's part of whatever it runs. While a task is blocked, its owner may use the link. */
typedef struct Task {
    union {
        struct Task *next;
        size_t index; /* while it is ready under a seed */
    };
} Task;

/* A first-in, first-out list in one word: a ring, known by its last task. That lets a lock-free
 * queue carry a thousand tasks for the price of one. */
typedef struct {
    Task *last;
} Batch;

static inline bool batch_is_empty(Batch batch) {
    return batch.last == NULL;
}

static inline Batch batch_of(Task *task) {
    task->next = task;
    return (Batch){task};
}

static inline Task *batch_first(Batch batch) {
    return batch.last ? batch.last->next : NULL;
}

/* The task after `task`, or NULL if that is the last. */
static inline Task *batch_after(Batch batch, const Task *task) {
    return task == batch.last ? NULL : task->next;
}

static inline void batch_append(Batch *batch, Batch more) {
    if (batch_is_empty(more))
        return;
    if (batch->last) {
        Task *first = batch->last->next;
        batch->last->next = more.last->next;
        more.last->next = first;
    }
    *batch = more;
}

static inline void batch_push_front(Batch *batch, Task *task) {
    if (batch->last) {
        task->next = batch->last->next;
        batch->last->next = task;
    } else {
        *batch = batch_of(task);
    }
}

static inline void batch_push(Batch *batch, Task *task) {
    batch_push_front(batch, task);
    batch->last = task;
}

static inline Task *batch_pop(Batch *batch) {
    Task *first = batch_first(*batch);
    if (first == batch->last)
        batch->last = NULL;
    else
        batch->last->next = first->next;
    return first;
}

static inline Batch batch_take_all(Batch *batch) {
    Batch all = *batch;
    batch->last = NULL;
    return all;
}

#endif
