/* Finding which modules are worth compiling, and in what order.
 *
 * Each worker takes a sample whenever it has spent so much of its budget: the instruction that its
 * next process is at. That is mostly the top of a loop or of a routine, since a slice ends where
 * the budget is paid, for all of that loop or routine. So the sample goes to one of those
 * instructions, at random, and from it to its module. A module with enough samples is *hot*. */
#ifndef PEAL_RUNTIME_NATIVE_HEAT_H
#define PEAL_RUNTIME_NATIVE_HEAT_H

#include "base/os/thread.h"
#include "runtime/native/object.h"

enum { EFFORT_BETWEEN_SAMPLES = 250 * 1000 }; /* about 0.3 ms */

typedef struct {
    const Order *order;
    _Atomic uint32_t *samples; /* of each module, while it is missing */
    Mutex mutex;
    CondVar warmer;
} Heat;

/* Fails if memory runs out. */
bool heat_init(Heat *heat, const Order *order);

/* Also takes one that is all zero. */
void heat_free(Heat *heat);

/* For any thread. `chance` is any number that differs from one sample to the next. */
void heat_sample(Heat *heat, int32_t index, uint64_t chance);

/* Waits until a missing module is hot, and returns the hottest. Returns ABSENT if none is missing,
 * or once the order is abandoned and heat_wake has been called. */
int32_t heat_await(Heat *heat);
void heat_wake(Heat *heat);

#endif
