/* What the primitives share: the objects of one run, and the one way to block and to wake.
 *
 * An operation that returns SYNC_BLOCKED has queued the process and dropped its lock, so another
 * worker may be running that process already. The caller saves whatever it must beforehand, and
 * leaves the process alone afterwards. The processes that an operation wakes, on the other hand, go
 * to its worker's private queues, and cannot run until it has returned.
 *
 * Locks are taken in this order: timers, the RetestList, synchronisers, channels by address, a
 * team. Those of monitors have an order of their own (exclusivity.c). No other is held together
 * with any.
 *
 * A monitor, a condition, a channel or an event lies wherever its variable does, and is idle if it
 * is all zero. */
#ifndef PEAL_SYNC_SYNC_H
#define PEAL_SYNC_SYNC_H

#include "base/memory.h"
#include "sched/sched.h"
#include "sync/action.h"

typedef enum {
    SYNC_DONE,
    SYNC_BLOCKED,
    SYNC_NO_MEMORY, /* this and the rest are faults */
    SYNC_OVERFLOW,
    SYNC_OUT_OF_RANGE,
    SYNC_NOT_ENROLLED,
    SYNC_EVENT_MISUSE,
    SYNC_NO_SUCH_PROCESS,
    SYNC_CLOSED,
    SYNC_RESULTS
} SyncResult;

/* To queue is to move to the holder's worker, and so leave this one idle. A holder that is running
 * on another core is usually gone sooner than that. */
enum { SPINS_BEFORE_QUEUEING = IN_SOAK(2, 64) };

/* Each look is a meeting, or the worst fights would seem to have the fewest. */
static inline void sync_spin(Worker *worker, const void *object) {
    sched_meet(worker, object);
    cpu_relax();
}

typedef struct Sync Sync;

typedef struct {
    int32_t monitor_count;      /* of declarations, each of which may have many instances */
    int32_t synchroniser_count; /* of instances */
    int32_t call_levels;        /* how many priorities an entry has a queue for */
    bool keeps_outer;           /* monitors, when a process blocks in or at an inner one */
    bool one_exclusivity;       /* for all monitors */
    bool backup;                /* at a blocked nested call */
    bool semaphores;            /* each of these says that the program uses the feature */
    bool conditions, awaits, channels, selects, tries, terminate, retests;
    bool counts_callers;
    bool delays, coroutines;
    bool atomics, whens, rewrites_guarded; /* statements: see sync/atomic.h */
    bool census;                           /* activeinsystem or readyinsystem */
    bool threads;
    /* Whether each byte of that slot of a monitor's variables is a variable of its own. */
    bool (*holds_chars)(const Sync *sync, const Waiter *user, const int64_t *slot);
    /* Has a blocked process make its operation again, once it is woken. */
    void (*rewind)(Waiter *waiter);
    /* What stands for a variable where the text does not tell objects apart. */
    const void *(*stand_in)(const Sync *sync, const void *variable);
} SyncPlan;

/* The synchronisers at which a server may be waiting for a process to end: see retest.c. */
typedef struct {
    Lock lock;
    int32_t count;
    struct Synchroniser **items; /* with room for them all */
} RetestList;

enum { MOST_KINDS = 16 };

struct Sync {
    SyncPlan plan;
    const struct SyncKind *kinds[MOST_KINDS + 1]; /* that the program uses, and then NULL */
    struct MonitorPlan *monitors;
    struct Exclusivity *common; /* to all monitors, or NULL if each has its own */
    struct Synchroniser **synchronisers;
    struct Synchroniser *lobby; /* stands in for one in a select that accepts nothing */
    Table semaphores;           /* those that have waiters */
    Table identities;
    struct Atomics *atomics; /* NULL if the program has no such statement */

    /* Active processes in the high half, and ready ones, with the main program, in the low. */
    _Alignas(CACHE_LINE) _Atomic int64_t census;
    _Atomic int64_t ended;
    _Atomic int64_t last_identity;
    RetestList retest_list;
};

/* One worker's view. */
typedef struct SyncContext {
    Sync *sync;
    Worker *worker;
    Allowance *memory;
    bool counting;
    bool timing;                /* of how long processes are blocked */
    ActionSet watched;          /* those that are to be announced */
    int64_t census_change;      /* since the last commit */
    const int64_t *handed_over; /* the semaphore that last woke a process */

    void (*watcher)(struct SyncContext *self, const Action *action);

    /* Processes that have reached an event but are not yet counted in: see event.c. */
    struct Event *arriving_at;
    Batch arrivals;
    uint32_t arrival_count;
    const void *round;                     /* that it last counted some into, */
    int64_t effort_counted, effort_before; /* and its effort then, and before that round */

    /* Members of one team that have ended but are not yet counted out: see join.c. */
    struct Team *departing_from;
    uint32_t departures;

    uint64_t monitor_entries, hand_overs, rendezvous, messages;

    /* A process may block on one worker and wake on another, so only their sums mean anything. */
    uint64_t blocked;    /* blocks less wakes */
    uint64_t blocked_ns; /* the times of the wakes less those of the blocks */
} SyncContext;

#define CENSUS_READY ((int64_t)1)
#define CENSUS_ACTIVE ((int64_t)1 << 32)

/* An unwatched run pays only for the test. */
#define ANNOUNCE(context, name, ...)                                                               \
    do {                                                                                           \
        if (unlikely((context)->watched & ACTION(name)))                                           \
            (context)->watcher(context, &(Action){.kind = ACTION_##name, __VA_ARGS__});            \
    } while (0)

void sync_context_init(SyncContext *context, Sync *sync, Worker *worker, Allowance *memory);

static inline int64_t census_active(int64_t census) {
    return census / CENSUS_ACTIVE;
}

static inline int64_t census_ready(int64_t census, const Waiter *reader) {
    return reader->team ? census % CENSUS_ACTIVE : 0;
}

static inline int64_t sync_active(const Sync *sync) {
    return census_active(atomic_load(&sync->census));
}

static inline int64_t sync_ready(const Sync *sync, const Waiter *reader) {
    return census_ready(atomic_load(&sync->census), reader);
}

static inline void sync_block(SyncContext *context, Waiter *self, WaitState state) {
    self->state = state;
    context->census_change -= CENSUS_READY;
    ANNOUNCE(context, BLOCK, self);
}

/* For one that stays blocked, but for another reason. */
static inline void sync_requeue(SyncContext *context, Waiter *waiter, WaitState state) {
    waiter->state = state;
    ANNOUNCE(context, BLOCK, waiter);
}

static inline void sync_unblock(SyncContext *context, Waiter *waiter) {
    waiter->state = WAIT_NONE;
    context->census_change += CENSUS_READY;
    ANNOUNCE(context, WAKE, waiter);
}

static inline void sync_wake(SyncContext *context, Waiter *waiter) {
    sync_unblock(context, waiter);
    sched_wake(context->worker, &waiter->task);
}

static inline void sync_wake_later(SyncContext *context, Waiter *waiter) {
    sync_unblock(context, waiter);
    sched_wake_later(context->worker, &waiter->task);
}

/* Notes for `blocked_ns` that so many more processes, or fewer, are blocked from now on. */
void sync_time_blocking(SyncContext *context, int64_t more);

void sync_tally(SyncContext *context);

/* An operation's blocks and wakes reach the census in one addition, before its lock is dropped.
 * That is what makes the counts exact. */
static inline void sync_commit(SyncContext *context) {
    if (unlikely(context->counting || context->timing) && context->census_change)
        sync_tally(context);
    context->census_change = 0;
}

static inline void sync_unlock(SyncContext *context, Lock *lock) {
    sync_commit(context);
    lock_release(lock);
}

#endif
