/* The bullet-proof flavour registers a thread when it first reads, so a host's thread can serve as
 * a worker with no set-up. liburcu is not built for ThreadSanitizer, so this file tells it the
 * ordering that the library guarantees. */
#include "sched/threads/urcu.h"

#include <stdlib.h>
#include <urcu/urcu-bp.h>
#include <urcu/wfcqueue.h>

#ifndef __has_feature
#define __has_feature(feature) 0 /* NOLINT: gcc lacks it */
#endif

#if defined(__SANITIZE_THREAD__) || __has_feature(thread_sanitizer)
#include <sanitizer/tsan_interface.h>
#define announce_release(address) __tsan_release(address)
#define announce_acquire(address) __tsan_acquire(address)
#else
#define announce_release(address) ((void)(address))
#define announce_acquire(address) ((void)(address))
#endif

void grace_enter(void) {
    urcu_bp_read_lock();
}

void grace_leave(void *guarded) {
    announce_release(guarded);
    urcu_bp_read_unlock();
}

void grace_wait(void *guarded) {
    urcu_bp_synchronize_rcu();
    announce_acquire(guarded); /* grace_leave */
}

struct Injection {
    struct cds_wfcq_head head;
    struct cds_wfcq_tail tail;
};

_Static_assert(sizeof(struct cds_wfcq_node) == sizeof(Task), "a task's link serves as its node");

Injection *injection_new(void) {
    Injection *queue = malloc(sizeof *queue);
    if (queue)
        cds_wfcq_init(&queue->head, &queue->tail);
    return queue;
}

void injection_free(Injection *queue) {
    if (queue)
        cds_wfcq_destroy(&queue->head, &queue->tail);
    free(queue);
}

void injection_push(Injection *queue, Task *task) {
    struct cds_wfcq_node *node = (struct cds_wfcq_node *)task;
    cds_wfcq_node_init(node);
    announce_release(queue);
    cds_wfcq_enqueue(&queue->head, &queue->tail, node);
}

Task *injection_pop(Injection *queue) {
    if (injection_is_empty(queue))
        return NULL;
    struct cds_wfcq_node *node = cds_wfcq_dequeue_blocking(&queue->head, &queue->tail);
    announce_acquire(queue); /* injection_push */
    return (Task *)node;
}

bool injection_is_empty(Injection *queue) {
    return cds_wfcq_empty(&queue->head, &queue->tail);
}
