#include "sched/timer.h"

#include <stdlib.h>
#include <time.h>

Nanoseconds monotonic_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (Nanoseconds)now.tv_sec * SECOND + now.tv_nsec;
}

static bool sooner(const TimerEntry *a, const TimerEntry *b) {
    return a->deadline != b->deadline ? a->deadline < b->deadline : a->order < b->order;
}

static void put(TimerHeap *heap, size_t position, TimerEntry entry) {
    heap->entries[position] = entry;
    entry.timer->position = (uint32_t)position;
}

/* Fills the hole at `position` with `entry`, moving it up or down to where it belongs. */
static void sift(TimerHeap *heap, size_t position, TimerEntry entry) {
    const TimerEntry *entries = heap->entries;
    size_t count = timers_count(heap);
    for (; position > 1 && sooner(&entry, &entries[position / 2]); position /= 2)
        put(heap, position, entries[position / 2]);
    for (size_t child = position * 2; child <= count; position = child, child *= 2) {
        if (child < count && sooner(&entries[child + 1], &entries[child]))
            child++;
        if (!sooner(&entries[child], &entry))
            break;
        put(heap, position, entries[child]);
    }
    put(heap, position, entry);
}

static bool make_room(TimerHeap *heap) {
    if (timers_count(heap) + 1 < heap->capacity)
        return true;
    size_t capacity = heap->capacity ? heap->capacity * 2 : 16;
    TimerEntry *entries = realloc(heap->entries, capacity * sizeof *entries);
    if (!entries)
        return false;
    heap->entries = entries;
    heap->capacity = capacity;
    return true;
}

bool timer_arm(TimerHeap *heap, Timer *timer, Nanoseconds deadline) {
    lock_acquire(&heap->lock);
    bool fits = make_room(heap);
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
    if (timer->position != last)
        sift(heap, timer->position, heap->entries[last]);
    timer->position = 0;
}

void timer_cancel(Timer *timer) {
    TimerHeap *heap = timer->heap;
    lock_acquire(&heap->lock);
    if (timer->position)
        take_out(heap, timer);
    lock_release(&heap->lock);
}

Nanoseconds timers_next_deadline(TimerHeap *heap) {
    lock_acquire(&heap->lock);
    Nanoseconds deadline = timers_count(heap) ? heap->entries[1].deadline : NEVER;
    lock_release(&heap->lock);
    return deadline;
}

void timers_fire(TimerHeap *heap, struct Worker *worker, Nanoseconds now) {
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
