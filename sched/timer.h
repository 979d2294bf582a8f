/* A worker's timers: a binary heap, soonest first and in order of arming among equals. */
#ifndef PEAL_SCHED_TIMER_H
#define PEAL_SCHED_TIMER_H

#include <stdint.h>

#include "sched/lock.h"

typedef int64_t Nanoseconds;

#define NEVER INT64_MAX

enum { MICROSECOND = 1000, MILLISECOND = 1000 * MICROSECOND, SECOND = 1000 * MILLISECOND };

struct Worker;

typedef struct Timer {
    /* Runs under the heap's lock, so that it has either finished or will never start by the time
     * timer_cancel returns. It must not arm or cancel a timer. */
    void (*fire)(struct Worker *worker, struct Timer *timer);
    struct TimerHeap *heap;
    uint32_t position; /* in the heap, from 1; 0 once it is out */
    bool may_block;    /* so `fire` runs with no lock held. Such a timer is never cancelled */
} Timer;

typedef struct {
    Nanoseconds deadline;
    uint64_t order;
    Timer *timer;
} TimerEntry;

/* All zero is an empty heap. */
typedef struct TimerHeap {
    Lock lock;
    atomic_size_t count; /* written under the lock */
    size_t capacity;
    uint64_t armed;
    TimerEntry *entries; /* from 1 */
} TimerHeap;

Nanoseconds monotonic_now(void);

/* Fails only if memory runs out. */
bool timer_arm(TimerHeap *heap, Timer *timer, Nanoseconds deadline);
void timer_cancel(Timer *timer);

Nanoseconds timers_next_deadline(TimerHeap *heap);
void timers_fire(TimerHeap *heap, struct Worker *worker, Nanoseconds now);

/* Forgets every timer without looking at it. */
void timers_clear(TimerHeap *heap);

static inline size_t timers_count(const TimerHeap *heap) {
    return atomic_load_explicit(&heap->count, memory_order_relaxed);
}

#endif
