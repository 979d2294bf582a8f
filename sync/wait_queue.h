/* Waiters in order of priority number, first come first served among equals. Those that arrive in
 * order, as nearly all do, cost O(1); the rest go into a pairing heap at O(log n) amortised. */
#ifndef PEAL_SYNC_WAIT_QUEUE_H
#define PEAL_SYNC_WAIT_QUEUE_H

#include "sync/kind.h"

/* All zero is an empty queue. */
typedef struct {
    Batch in_order;
    Waiter *heap;
    uint64_t tickets;
} WaitQueue;

static inline bool wait_queue_is_empty(const WaitQueue *queue) {
    return batch_is_empty(queue->in_order) && !queue->heap;
}

void wait_queue_push(WaitQueue *queue, Waiter *waiter, int64_t priority);

/* These are NULL if it is empty. */
Waiter *wait_queue_first(const WaitQueue *queue);
Waiter *wait_queue_pop(WaitQueue *queue);

/* All of its waiters in order. They stay in it. */
Batch wait_queue_list(WaitQueue *queue);

/* Each waiter and then its priority. The caller marks the end. */
void wait_queue_save(const Coder *coder, WaitQueue *queue);

#endif
