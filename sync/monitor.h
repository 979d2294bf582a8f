/* Monitors: getting and giving up an exclusivity. */
#ifndef PEAL_SYNC_MONITOR_H
#define PEAL_SYNC_MONITOR_H

#include "sync/sync.h"
#include "sync/wait_queue.h"

/* Set in an exclusivity's word while anybody is queued for it. It sends the holder to the slow path
 * when it leaves, and from then on the word changes only under the lock. */
#define CONTENDED ((uintptr_t)1)

/* Set in the word by a holder that is running, and will within a few hundred instructions either
 * leave or call monitors_prolong, taking no monitor's lock meanwhile. Others wait for that and do
 * not touch the word, so the holder leaves with a plain store. Only native code on threads does so.
 */
#define BRIEF ((uintptr_t)2)

typedef struct {
    _Atomic uintptr_t word; /* the holder, if it is outside the ranked list, and those two bits */
    Lock own_lock;
    Lock *lock; /* guards the rest: own_lock, unless nested calls link it with an earlier monitor */
    Waiter *first_claim, *last_claim; /* the returning processes that need it, in order of rank */
    WaitQueue entry_queue;
    Waiter *awaiters, **awaiters_end; /* oldest first */
    Waiter **untested;                /* the link to the first that is due for a re-test */
    Waiter **testing;                 /* the link to the one that was last sent to re-test */
} Exclusivity;

typedef enum {
    DISCIPLINE_URGENT,
    DISCIPLINE_WAIT,
    DISCIPLINE_RETURN,
    DISCIPLINE_CONTINUE
} Discipline;

typedef struct Monitor {
    _Alignas(CACHE_LINE) Exclusivity *exclusivity; /* its own, unless all monitors share one */
    int32_t number;
    Discipline discipline;
    Exclusivity own;
    int64_t *variables;
    int32_t variable_count;
} Monitor;

/* One call into a monitor. It lives in the caller's frame, from entering to leaving. */
typedef struct Hold {
    struct Hold *outer;
    Waiter *next_claim; /* while it is returning: the next in rank that needs this exclusivity */
    int32_t monitor;
    bool owns;     /* false if an outer call had the exclusivity already */
    bool released; /* given up for now, and needed back */
} Hold;

/* `group` is the first monitor that a process can hold together with this one. */
void monitor_describe(Sync *sync, int32_t number, int32_t group, Discipline discipline,
                      int64_t *variables, int32_t variable_count);
void monitors_reset(Sync *sync, Waiter *survivor);

SyncResult monitor_enter_contended(SyncContext *context, Waiter *self, Monitor *monitor);
SyncResult monitor_leave_contended(SyncContext *context, Monitor *monitor);

/* NULL if it is free, or only a returning process has it. */
static inline Waiter *exclusivity_holder(const Exclusivity *exclusivity) {
    uintptr_t word = atomic_load_explicit(&exclusivity->word, memory_order_relaxed);
    return (Waiter *)(word & ~(CONTENDED | BRIEF)); /* NOLINT(performance-no-int-to-ptr) */
}

/* Makes ordinary holds of the brief ones, which are the innermost. */
static inline void monitors_prolong(const Sync *sync, const Waiter *self) {
    for (const Hold *hold = self->holds; hold; hold = hold->outer) {
        _Atomic uintptr_t *word = &sync->monitors[hold->monitor].exclusivity->word;
        if (!(atomic_load_explicit(word, memory_order_relaxed) & BRIEF))
            return;
        atomic_store_explicit(word, (uintptr_t)self, memory_order_relaxed);
    }
}

static inline bool exclusivity_take_if_free(Exclusivity *exclusivity, Waiter *self) {
    uintptr_t word = 0;
    DELICATE();
    /* Acquires from monitor_leave, or from exclusivity_publish. */
    return atomic_compare_exchange_strong_explicit(&exclusivity->word, &word, (uintptr_t)self,
                                                   memory_order_acquire, memory_order_relaxed);
}

static inline SyncResult monitor_enter(SyncContext *context, Waiter *self, Monitor *monitor,
                                       Hold *hold) {
    *hold = (Hold){.outer = self->holds, .monitor = monitor->number, .owns = true};
    self->holds = hold;
    context->monitor_entries++;
    if (likely(exclusivity_take_if_free(monitor->exclusivity, self)))
        return SYNC_DONE;
    return monitor_enter_contended(context, self, monitor);
}

/* Ends the innermost call, which is to `monitor`. */
static inline SyncResult monitor_leave(SyncContext *context, Waiter *self, Monitor *monitor) {
    const Hold *hold = self->holds;
    self->holds = hold->outer;
    uintptr_t word = (uintptr_t)self;
    DELICATE();
    if (!hold->owns ||
        likely(atomic_compare_exchange_strong_explicit(&monitor->exclusivity->word, &word, 0,
                                                       memory_order_release, memory_order_relaxed)))
        return SYNC_DONE;
    return monitor_leave_contended(context, monitor);
}

#endif
