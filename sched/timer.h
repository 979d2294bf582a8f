/* A worker's timers: a binary heap, soonest first and in order of arming among equals. */
#ifndef PEAL_SCHED_TIMER_H
#define PEAL_SCHED_TIMER_H

#include <stdint.h>

#include "base/lock.h"
#include "base/os/clock.h"

/* In nanoseconds since the start of a run. Simulated time skips ahead, and one delay can be a
 * million times longer than 64 bits would hold. */
typedef __int128 Instant;

static inline Instant instant_after(Instant now, int64_t milliseconds) {
    return now + (Instant)milliseconds * MILLISECOND;
}

/* As a program sees it: in milliseconds, up to the most that an integer holds. */
static inline int64_t instant_to_clock(Instant instant) {
    if (likely(instant <= INT64_MAX))
        return (Nanoseconds)instant / MILLISECOND;
    return instant / MILLISECOND < INT64_MAX ? (int64_t)(instant / MILLISECOND) : INT64_MAX;
}

struct Worker;

typedef struct Timer {
    /* Runs under the heap's lock, so that it has either finished or will never start by the time
     * timer_cancel returns. It must not arm or cancel a timer. */
    void (*fire)(struct Worker *worker, struct Timer *timer);
    struct TimerHeap *heap;
    uint32_t index; /* in the heap, from 1; 0 once it is out */
    bool may_block; /* so `fire` runs with no lock held. Such a timer is never cancelled */
} Timer;

typedef struct {
    Instant deadline;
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

/* Fails only if memory runs out. */
bool timer_arm(TimerHeap *heap, Timer *timer, Instant deadline);
void timer_cancel(Timer *timer);

/* NEVER if there is none. */
Instant timers_next_deadline(TimerHeap *heap);
void timers_fire(TimerHeap *heap, struct Worker *worker, Instant now);

/* Forgets every timer without looking at it. */
void timers_clear(TimerHeap *heap);

static inline size_t timers_count(const TimerHeap *heap) {
    return atomic_load_explicit(&heap->count, memory_order_relaxed);
}

#endif
