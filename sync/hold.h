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
 * leave or clear it, taking no monitor's lock meanwhile. Others wait for that and do
 * not touch the word, so the holder leaves with a plain store. Only native code on threads does so.
 */
#define BRIEF ((uintptr_t)2)

typedef struct Exclusivity {
    _Atomic uintptr_t word; /* the holder, if it is outside the ranked list, and those two bits */
    Lock lock;              /* guards the rest, */
    atomic_bool is_tied;    /* unless the lock of its group does: see exclusivity.c */
    bool is_awaited;        /* so its Awaiters are in use */
    Waiter *first_claim, *last_claim; /* the returning processes that need it, in order of rank */
    WaitQueue entry_queue;
} Exclusivity;

/* These follow the exclusivity of a monitor that has an await. */
typedef struct {
    Waiter *oldest, **end;
    Waiter **untested; /* the link to the first that is due for a re-test */
    Waiter **testing;  /* the link to the one that was last sent to re-test */
    int64_t seen[];    /* the awaited slots, as they were when those before `untested` failed */
} Awaiters;

static inline Awaiters *exclusivity_awaiters(Exclusivity *exclusivity) {
    return (Awaiters *)(exclusivity + 1);
}

typedef enum {
    DISCIPLINE_URGENT,
    DISCIPLINE_WAIT,
    DISCIPLINE_RETURN,
    DISCIPLINE_CONTINUE
} Discipline;

/* The start of an instance. Its variables and conditions come after. */
typedef struct Monitor {
    Exclusivity own; /* unless all monitors have one in common */
} Monitor;

/* What the instances of one declaration share. */
typedef struct MonitorPlan {
    Discipline discipline;
    bool is_linked; /* a process can hold one together with another monitor */
    int32_t first_variable, variable_count, slots;
    /* Of its first variables: all that its awaits depend on, or 0. While those keep their values, a
     * re-test would fail again. A seed counts re-tests as steps, so this is only for threads. */
    uint64_t awaited_slots;
    Lock *group; /* that of the first declaration which nested calls link with this one */
    _Alignas(CACHE_LINE) Lock own_group;
} MonitorPlan;

static inline int64_t *monitor_variables(const Monitor *monitor, const MonitorPlan *plan) {
    return (int64_t *)monitor + plan->first_variable;
}

static inline Exclusivity *monitor_exclusivity(const Sync *sync, Monitor *monitor) {
    return unlikely(sync->common) ? sync->common : &monitor->own;
}

/* A process's outermost call into one monitor. It lives in the caller's frame, from entering to
 * leaving. A call to a monitor that the process is in already is only counted, so the list is no
 * longer than the number of monitors, however deep the calls go. */
typedef struct Hold {
    struct Hold *outer;
    Waiter *next_claim; /* while it is returning: the next in rank that needs this exclusivity */
    Monitor *monitor;
    int32_t
        number; /* of its plan; not among the bits, or to load it would wait for a store to those */
    /* The open calls of that sort, to any monitor, before the next hold inwards. */
    uint32_t reentries : 30;
    bool owns : 1;     /* false if an outer call had the exclusivity already */
    bool released : 1; /* given up for now, and needed back */
} Hold;

static inline const MonitorPlan *hold_plan(const Sync *sync, const Hold *hold) {
    return &sync->monitors[hold->number];
}

static inline bool hold_covers(const Sync *sync, const Hold *hold, const void *address) {
    return INDEX_IN((const int64_t *)hold->monitor, hold_plan(sync, hold)->slots, address) >= 0;
}

/* For an address in the instance whose text the process is running. */
static inline const Hold *hold_around(const Sync *sync, const Waiter *self, const void *address) {
    const Hold *hold = self->holds;
    if (unlikely(hold->reentries))
        while (!hold_covers(sync, hold, address))
            hold = hold->outer;
    return hold;
}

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
    return monitor_exclusivity(sync, hold->monitor);
}

/* Whether it would give up more than one exclusivity by blocking, or has done so. */
static inline bool releases_several(const Sync *sync, const Waiter *waiter) {
    return waiter->holds->outer && !sync->plan.keeps_outer && !sync->common;
}

#define FOR_EACH_RELEASED(hold, waiter)                                                            \
    for (Hold * (hold) = (waiter)->holds; (hold); (hold) = (hold)->outer)                          \
        if ((hold)->released)

#endif
