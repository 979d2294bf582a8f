/* A model checker for small lock-free code. It tries every interleaving of a few threads on a
 * machine with store buffers, so its verdict owes nothing to timing or to the hardware at hand.
 *
 * A store waits in its thread's buffer, where only that thread sees it, and reaches memory at any
 * later time. These are the only limits, and C11 allows all that they leave:
 *
 *   - a store reaches memory after the earlier ones to its place, and a release after all earlier;
 *   - a sequentially consistent load waits for the sequentially consistent stores before it;
 *   - a compare-and-swap waits for the whole buffer.
 *
 * Loads keep their order, so a missing acquire goes unnoticed. Atomics are 64 bits wide and start
 * as zero. */
#ifndef PEAL_TESTS_SCHED_MODEL_H
#define PEAL_TESTS_SCHED_MODEL_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MODEL_THREADS = 3 };

typedef struct {
    int threads;
    void *context;
    /* A thread is run from its start many times. It must end, depend only on what its atomics
     * return, and set afresh whatever it leaves for `is_right`. */
    void (*run)(void *context, int thread);
    bool (*is_right)(void *context);
} Model;

typedef struct {
    size_t states, endings, wrong_endings;
} ModelVerdict;

ModelVerdict model_check(const Model *model);

/* For the threads. */
int64_t model_load(const void *place, memory_order order);
void model_store(void *place, int64_t value, memory_order order);
bool model_compare_exchange(void *place, int64_t *expected, int64_t value);
void *model_allocate(size_t size); /* it lasts as long as the check */

#endif
