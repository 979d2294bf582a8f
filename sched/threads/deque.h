/* A Chase-Lev work-stealing deque of batches. Its owner pushes and pops at the bottom; anybody
 * takes from the top. All zero is an empty deque. */
#ifndef PEAL_SCHED_THREADS_DEQUE_H
#define PEAL_SCHED_THREADS_DEQUE_H

#include <stdatomic.h>
#include <stdint.h>

#include "sched/task.h"

typedef struct {
    _Alignas(CACHE_LINE) _Atomic int64_t top;
    _Atomic int64_t bottom;
    _Atomic(struct DequeArray *) array;
} Deque;

/* For the owner. A push fails only if memory runs out. */
bool deque_push(Deque *deque, Batch batch);
Batch deque_pop(Deque *deque);
Batch deque_take_oldest(Deque *deque);
void deque_free(Deque *deque);

/* For any other thread. */
Batch deque_steal(Deque *deque);

/* A hint, unless nothing else is using the deque. */
static inline int64_t deque_length(const Deque *deque) {
    int64_t length = atomic_load_explicit(&deque->bottom, memory_order_relaxed) -
                     atomic_load_explicit(&deque->top, memory_order_relaxed);
    return length > 0 ? length : 0;
}

#endif
