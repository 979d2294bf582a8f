/* What the runtime knows of a worker that is in native code. */
#ifndef PEAL_RUNTIME_NATIVE_PASSAGE_H
#define PEAL_RUNTIME_NATIVE_PASSAGE_H

#include "runtime/native/claims.h"
#include "runtime/native/lazy.h"

#define MIRRORS(Copy, Type, member) (offsetof(Copy, member) == offsetof(Type, member))

/* Eight native instructions take the time of an interpreted one. Under a seed they must count
 * alike. */
enum { SCALE_ON_THREADS = 3 };

/* A worker's passage through native code. */
typedef struct Passage {
    _Alignas(CACHE_LINE) Native native; /* first, so that a helper can find the rest */
    Core *core;
    Worker *worker;
    int scale;        /* its budget is the worker's, times this power of 2 */
    Process *process; /* after a stop, it may be a descendant of the one that came in */
    Laziness laziness;
    int crossed; /* segments */
    NativeInput no_input;
    Claims claims;
} Passage;

static inline Word native_budget(const Passage *passage, int64_t budget) {
    return (Word)((UWord)budget << passage->scale);
}

/* The runtime may charge the worker, or cut its budget with a wake. */
static inline int64_t lend_budget(const Passage *passage) {
    return passage->worker->budget = passage->native.budget >> passage->scale;
}

static inline void take_budget_back(Passage *passage, int64_t lent) {
    passage->native.budget -= native_budget(passage, lent - passage->worker->budget);
}

#endif
