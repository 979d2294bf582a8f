/* In the heap, a waiter's `child` is its first child and its task's link is its next sibling. */
#include "sync/wait_queue.h"

static bool precedes(const Waiter *a, const Waiter *b) {
    if (a->rank.priority != b->rank.priority)
        return a->rank.priority < b->rank.priority;
    return a->rank.ticket < b->rank.ticket;
}

static Waiter *meld(Waiter *a, Waiter *b) {
    if (!a || !b)
        return a ? a : b;
    Waiter *root = precedes(a, b) ? a : b;
    Waiter *other = root == a ? b : a;
    other->task.next = (Task *)root->child;
    root->child = other;
    return root;
}

static Waiter *pop_sibling(Waiter **list) {
    Waiter *first = *list;
    if (first)
        *list = waiter_of(first->task.next);
    return first;
}

/* Melds them in pairs from the left, and then the pairs from the right. */
static Waiter *meld_siblings(Waiter *siblings) {
    Waiter *pairs = NULL;
    while (siblings) {
        Waiter *first = pop_sibling(&siblings);
        Waiter *pair = meld(first, pop_sibling(&siblings));
        pair->task.next = (Task *)pairs;
        pairs = pair;
    }
    Waiter *root = NULL;
    while (pairs)
        root = meld(root, pop_sibling(&pairs));
    return root;
}

void wait_queue_push(WaitQueue *queue, Waiter *waiter, int64_t priority) {
    const Waiter *last = waiter_of(queue->in_order.last);
    waiter->rank.priority = priority;
    waiter->rank.ticket = queue->tickets++;
    if (!last || last->rank.priority <= priority) {
        batch_push(&queue->in_order, &waiter->task);
    } else {
        waiter->child = NULL;
        queue->heap = meld(queue->heap, waiter);
    }
}

Waiter *wait_queue_first(const WaitQueue *queue) {
    Waiter *first = waiter_of(batch_first(queue->in_order)), *root = queue->heap;
    return !root || (first && precedes(first, root)) ? first : root;
}

Waiter *wait_queue_pop(WaitQueue *queue) {
    Waiter *first = wait_queue_first(queue);
    if (first != queue->heap)
        batch_pop(&queue->in_order);
    else if (first)
        queue->heap = meld_siblings(first->child);
    return first;
}

Batch wait_queue_list(WaitQueue *queue) {
    if (queue->heap) {
        WaitQueue straight = {0};
        for (Waiter *waiter; (waiter = wait_queue_pop(queue));)
            wait_queue_push(&straight, waiter, waiter->rank.priority);
        *queue = straight;
    }
    return queue->in_order;
}

void wait_queue_save(const Coder *coder, WaitQueue *queue) {
    Batch list = wait_queue_list(queue);
    for (Task *task = batch_first(list); task; task = batch_after(list, task))
        code_integer(coder->codec, code_waiter(coder, waiter_of(task))->rank.priority);
}
