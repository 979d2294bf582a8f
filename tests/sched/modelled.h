/* Included before a file of the product, this gives its atomics and its memory to model.h. An
 * atomic that is not listed here would escape the model, so those are taken away. */
#ifndef PEAL_TESTS_SCHED_MODELLED_H
#define PEAL_TESTS_SCHED_MODELLED_H

#include <stdlib.h>

#include "model.h"

#undef atomic_load
#undef atomic_load_explicit
#undef atomic_store
#undef atomic_store_explicit
#undef atomic_compare_exchange_strong
#undef atomic_compare_exchange_strong_explicit
#undef atomic_compare_exchange_weak
#undef atomic_compare_exchange_weak_explicit
#undef atomic_exchange
#undef atomic_exchange_explicit
#undef atomic_fetch_add
#undef atomic_fetch_add_explicit
#undef atomic_fetch_sub
#undef atomic_fetch_sub_explicit
#undef atomic_thread_fence

/* The comma takes the qualifiers off the type. */
#define atomic_load_explicit(place, order)                                                         \
    ((__typeof__((void)0, *(place)))model_load(place, order)) /* NOLINT(*-int-to-ptr) */
#define atomic_load(place) atomic_load_explicit(place, memory_order_seq_cst)
#define atomic_store_explicit(place, value, order) model_store(place, (int64_t)(value), order)
#define atomic_store(place, value) atomic_store_explicit(place, value, memory_order_seq_cst)
#define atomic_compare_exchange_strong model_compare_exchange

#define malloc model_allocate
#define free(block) ((void)(block))

#endif
