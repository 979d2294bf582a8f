#include "base/lock.h"

#include "base/os/thread.h"

enum { SPINS_BEFORE_YIELD = 100 };

void lock_back_off(unsigned spins) {
    if (spins < SPINS_BEFORE_YIELD)
        cpu_relax();
    else
        thread_yield();
}

void lock_wait(Lock *lock) {
    do {
        for (unsigned spins = 0; atomic_load_explicit(&lock->held, memory_order_relaxed); spins++)
            lock_back_off(spins);
    } while (atomic_exchange_explicit(&lock->held, 1, memory_order_acquire)); /* lock_release */
}
