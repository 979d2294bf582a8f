/* The items are those from `top` up to `bottom`. Only the owner writes `bottom`, and `top` only
 * grows, by compare-and-swap. A pop lowers `bottom` and then reads `top`; a thief reads `top` and
 * then `bottom`. Those four are sequentially consistent, so two that want the last item cannot both
 * miss the other, and the compare-and-swap picks one. There are no fences, which ThreadSanitizer
 * would not follow. */
#include "sched/threads/deque.h"

#include <stdlib.h>

#include "base/delicate.h"
#include "sched/threads/urcu.h"

enum { FIRST_CAPACITY = IN_SOAK(2, 256) };

typedef struct DequeArray {
    int64_t capacity; /* a power of two */
    _Atomic(Task *) items[];
} DequeArray;

static Batch item_at(DequeArray *array, int64_t index) {
    return (Batch){
        atomic_load_explicit(&array->items[index & (array->capacity - 1)], memory_order_relaxed)};
}

static void set_item(DequeArray *array, int64_t index, Batch batch) {
    atomic_store_explicit(&array->items[index & (array->capacity - 1)], batch.last,
                          memory_order_relaxed);
}

static DequeArray *grow(Deque *deque, DequeArray *old, int64_t top, int64_t bottom) {
    int64_t capacity = old ? old->capacity * 4 : FIRST_CAPACITY;
    DequeArray *array = malloc(sizeof *array + (size_t)capacity * sizeof array->items[0]);
    if (!array)
        return NULL;
    array->capacity = capacity;
    for (int64_t i = top; old && i < bottom; i++)
        set_item(array, i, item_at(old, i));
    DELICATE();
    atomic_store_explicit(&deque->array, array, memory_order_release);
    if (old) {
        grace_wait(deque);
        free(old);
    }
    return array;
}

bool deque_push(Deque *deque, Batch batch) {
    int64_t bottom = atomic_load_explicit(&deque->bottom, memory_order_relaxed);
    int64_t top = atomic_load_explicit(&deque->top, memory_order_acquire); /* claim */
    DequeArray *array = atomic_load_explicit(&deque->array, memory_order_relaxed);
    if (unlikely(!array || bottom - top >= array->capacity)) {
        array = grow(deque, array, top, bottom);
        if (!array)
            return false;
    }
    set_item(array, bottom, batch);
    DELICATE();
    atomic_store_explicit(&deque->bottom, bottom + 1, memory_order_release);
    return true;
}

static bool claim(Deque *deque, int64_t top) {
    DELICATE();
    return atomic_compare_exchange_strong(&deque->top, &top, top + 1);
}

Batch deque_pop(Deque *deque) {
    if (deque_length(deque) == 0)
        return (Batch){NULL};
    int64_t bottom = atomic_load_explicit(&deque->bottom, memory_order_relaxed) - 1;
    DELICATE();
    atomic_store(&deque->bottom, bottom);
    int64_t top = atomic_load(&deque->top);
    Batch batch = item_at(atomic_load_explicit(&deque->array, memory_order_relaxed), bottom);
    DELICATE();
    if (top < bottom)
        return batch;
    bool won = top == bottom && claim(deque, top);
    atomic_store_explicit(&deque->bottom, bottom + 1, memory_order_release);
    return won ? batch : (Batch){NULL};
}

Batch deque_take_oldest(Deque *deque) {
    for (;;) {
        int64_t top = atomic_load(&deque->top);
        if (top >= atomic_load(&deque->bottom)) /* acquires deque_push */
            return (Batch){NULL};
        DequeArray *array = atomic_load_explicit(&deque->array, memory_order_acquire); /* grow */
        DELICATE();
        Batch batch = item_at(array, top);
        if (claim(deque, top))
            return batch;
    }
}

Batch deque_steal(Deque *deque) {
    grace_enter();
    Batch batch = deque_take_oldest(deque);
    grace_leave(deque);
    return batch;
}

void deque_free(Deque *deque) {
    free(atomic_load_explicit(&deque->array, memory_order_relaxed));
}
