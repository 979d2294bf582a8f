#include "sched/timer.h"

#include <stdlib.h>

enum { FIRST_CAPACITY = 16, KEPT_CAPACITY = 1 << 15 };

static bool sooner(const TimerEntry *a, const TimerEntry *b) {
    return a->deadline < b->deadline ||
           (unlikely(a->deadline == b->deadline) && a->order < b->order);
}

static void put(TimerHeap *heap, size_t index, TimerEntry entry) {
    heap->entries[index] = entry;
    entry.timer->index = (uint32_t)index;
}

/* Fills the hole at `index` with `entry`, moving it up or down to where it belongs. Inlined, the
 * entry stays in registers. */
__attribute__((always_inline)) static inline void sift(TimerHeap *heap, size_t index,
                                                       TimerEntry entry) {
    const TimerEntry *entries = heap->entries;
    size_t count = timers_count(heap);
    for (; index > 1 && sooner(&entry, &entries[index / 2]); index /= 2)
        put(heap, index, entries[index / 2]);
    for (size_t child = index * 2; child <= count; index = child, child *= 2) {
        if (child < count && sooner(&entries[child + 1], &entries[child]))
            child++;
        if (!sooner(&entries[child], &entry))
            break;
        put(heap, index, entries[child]);
    }
    put(heap, index, entry);
}

static bool resize(TimerHeap *heap, size_t capacity) {
    TimerEntry *entries = realloc(heap->entries, capacity * sizeof *entries);
    if (!entries)
        return false;
    heap->entries = entries;
    heap->capacity = capacity;
    return true;
}

bool timer_arm(TimerHeap *heap, Timer *timer, Instant deadline) {
    lock_acquire(&heap->lock);
    bool fits = timers_count(heap) + 1 < heap->capacity ||
                resize(heap, heap->capacity ? heap->capacity * 2 : FIRST_CAPACITY);
    if (fits) {
        size_t count = timers_count(heap) + 1;
        atomic_store_explicit(&heap->count, count, memory_order_relaxed);
        timer->heap = heap;
        sift(heap, count, (TimerEntry){deadline, heap->armed++, timer});
    }
    lock_release(&heap->lock);
    return fits;
}

static void take_out(TimerHeap *heap, Timer *timer) {
    size_t last = timers_count(heap);
    atomic_store_explicit(&heap->count, last - 1, memory_order_relaxed);
    if (timer->index != last)
        sift(heap, timer->index, heap->entries[last]);
    timer->index = 0;
    if (unlikely(heap->capacity > KEPT_CAPACITY) && last < heap->capacity / 4)
        resize(heap, heap->capacity / 2);
}

void timer_cancel(Timer *timer) {
    TimerHeap *heap = timer->heap;
    lock_acquire(&heap->lock);
    if (timer->index)
        take_out(heap, timer);
    lock_release(&heap->lock);
}

Instant timers_next_deadline(TimerHeap *heap) {
    lock_acquire(&heap->lock);
    Instant deadline = timers_count(heap) ? heap->entries[1].deadline : NEVER;
    lock_release(&heap->lock);
    return deadline;
}

void timers_fire(TimerHeap *heap, struct Worker *worker, Instant now) {
    lock_acquire(&heap->lock);
    while (timers_count(heap) && heap->entries[1].deadline <= now) {
        Timer *timer = heap->entries[1].timer;
        take_out(heap, timer);
        bool may_block = timer->may_block; /* the timer may be gone once it has fired */
        if (may_block)
            lock_release(&heap->lock);
        timer->fire(worker, timer);
        if (may_block)
            lock_acquire(&heap->lock);
    }
    lock_release(&heap->lock);
}

void timers_clear(TimerHeap *heap) {
    free(heap->entries);
    heap->entries = NULL;
    heap->capacity = 0;
    atomic_store_explicit(&heap->count, 0, memory_order_relaxed);
}
