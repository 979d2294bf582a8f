/* A mutex for critical sections of a few dozen instructions. It takes one atomic operation where a
 * pthread mutex takes two, fills four bytes, and needs no set-up: all zero is unlocked. A waiter
 * spins, then yields its CPU in case the holder has lost its own. */
#ifndef PEAL_BASE_LOCK_H
#define PEAL_BASE_LOCK_H

#include <stdatomic.h>

#include "base/basics.h"
#include "base/delicate.h"

typedef struct {
    atomic_uint held;
} Lock;

void lock_wait(Lock *lock);

/* One turn of waiting for another thread, after so many turns. */
void lock_back_off(unsigned spins);

static inline void lock_acquire(Lock *lock) {
    DELICATE();
    if (unlikely(atomic_exchange_explicit(&lock->held, 1, memory_order_acquire))) /* lock_release */
        lock_wait(lock);
}

/* Sequentially consistent, for a lock that others look at without taking it. */
static inline void lock_acquire_visibly(Lock *lock) {
    DELICATE();
    for (unsigned spins = 0; unlikely(atomic_exchange(&lock->held, 1)); spins++)
        lock_back_off(spins);
}

static inline void lock_release(Lock *lock) {
    atomic_store_explicit(&lock->held, 0, memory_order_release);
    DELICATE();
}

static inline void cpu_relax(void) {
#if defined(__x86_64__) || defined(__i386__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("yield");
#endif
}

#endif
