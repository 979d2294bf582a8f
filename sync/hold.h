/* What a monitor is made of, and the holds by which processes are in monitors. */
#ifndef PEAL_SYNC_HOLD_H
#define PEAL_SYNC_HOLD_H

#include "sync/kind.h"
#include "sync/wait_queue.h"

extern const SyncKind monitor_kind;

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
    bool linked; /* a process can hold it together with another */
    Exclusivity own;
    int64_t *variables;
    int32_t variable_count;
    struct Condition
        *used_conditions; /* since the last reset, which thus need not visit the rest */
} Monitor;

/* A process's outermost call into one monitor. It lives in the caller's frame, from entering to
 * leaving. A call to a monitor that the process is in already is only counted, so the list is no
 * longer than the number of monitors, however deep the calls go. */
typedef struct Hold {
    struct Hold *outer;
    Waiter *next_claim; /* while it is returning: the next in rank that needs this exclusivity */
    int32_t monitor;    /* not among the bits, or to load it would wait for a store to those */
    /* The open calls of that sort, to any monitor, before the next hold inwards. */
    uint32_t reentries : 30;
    bool owns : 1;     /* false if an outer call had the exclusivity already */
    bool released : 1; /* given up for now, and needed back */
} Hold;

/* Whether the process's innermost call lies within another. */
static inline bool is_in_nested_call(const Waiter *waiter) {
    return waiter->holds->outer || waiter->holds->reentries;
}

/* NULL if it is free, or only a returning process has it. */
static inline Waiter *exclusivity_holder(const Exclusivity *exclusivity) {
    uintptr_t word = atomic_load_explicit(&exclusivity->word, memory_order_relaxed);
    return (Waiter *)(word & ~(CONTENDED | BRIEF)); /* NOLINT(performance-no-int-to-ptr) */
}

static inline Exclusivity *hold_exclusivity(const Sync *sync, const Hold *hold) {
    return sync->monitors[hold->monitor].exclusivity;
}

#define FOR_EACH_RELEASED(hold, waiter)                                                            \
    for (Hold * (hold) = (waiter)->holds; (hold); (hold) = (hold)->outer)                          \
        if ((hold)->released)

#endif
