/* Marks for the soak (docs/soak.md), which is built with -DPEAL_SOAK=ON. In any other build they
 * leave no trace in the code.
 *
 *   DELICATE()           another thread could get in between here: the soak sometimes lets it
 *   TEMPTING()           work may be exposed: the soak often pauses, so that a thief takes it
 *   LURE(bait, call)     the soak often calls for thieves, and pauses until the bait is gone
 *   UP_TO(amount)        a matter of tuning: the soak takes anything from 1 to that amount
 *   ONE_IN(odds)         for use within IN_SOAK: true so seldom
 *   IN_SOAK(soak, usual) a constant that the soak sets otherwise */
#ifndef PEAL_BASE_DELICATE_H
#define PEAL_BASE_DELICATE_H

#ifndef PEAL_SOAK

#define DELICATE() ((void)0)
#define TEMPTING() ((void)0)
#define LURE(bait, call) ((void)(0 && (bait)))
#define UP_TO(amount) (amount)
#define IN_SOAK(soak, usual) (usual)

#else

#include "base/os/thread.h"
#include "base/random.h"

#define DELICATE() delicate_dawdle()
#define TEMPTING() delicate_pause()
#define LURE(bait, call)                                                                           \
    for (uint32_t naps = delicate_below(2) * DELICATE_MOST_NAPS; naps > 0 && (bait); naps--)       \
    (call), delicate_nap()
#define UP_TO(amount) delicate_shorten(amount)
#define ONE_IN(odds) (delicate_below(odds) == 0)
#define IN_SOAK(soak, usual) (soak)

enum {
    DELICATE_YIELD_ODDS = 64,
    DELICATE_SPIN_ODDS = 8,
    DELICATE_PAUSE_ODDS = 8,
    DELICATE_MOST_NAPS = 8,
    DELICATE_LONGEST_SPIN = 8192,
};

/* Threads share nothing here, or ThreadSanitizer would see an order that Peal does not give. */
static inline uint32_t delicate_below(uint32_t limit) {
    static _Thread_local Random random;
    if (!random.state)
        random.state = (uint64_t)monotonic_now();
    return random_below(&random, limit);
}

static inline void delicate_dawdle(void) {
    if (delicate_below(DELICATE_YIELD_ODDS) == 0)
        thread_yield();
    else if (delicate_below(DELICATE_SPIN_ODDS) == 0)
        for (uint32_t spins = delicate_below(DELICATE_LONGEST_SPIN); spins > 0; spins--)
            __asm__ volatile("");
}

/* It sleeps, since with few cores a yield seldom lets a thief run. */
static inline void delicate_nap(void) {
    clock_sleep(1);
}

static inline void delicate_pause(void) {
    if (delicate_below(DELICATE_PAUSE_ODDS) == 0)
        delicate_nap();
}

/* Small amounts are the likeliest: it is short slices that make workers share and steal. */
static inline int64_t delicate_shorten(int64_t amount) {
    return 1 + delicate_below((uint32_t)(amount >> (2 + delicate_below(10)))) +
           (delicate_below(64) == 0 ? amount / 2 : 0);
}

#endif

#endif
