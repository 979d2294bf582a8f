/* The table of operations that each kind of synchronisation object supplies, beside its primitive.
 * Reports, searches and stopconcurrency go through it, and know the inside of no queue. None of it
 * is for a time when processes are running. */
#ifndef PEAL_SYNC_KIND_H
#define PEAL_SYNC_KIND_H

#include <stdio.h>

#include "base/codec.h"
#include "base/map.h"
#include "sync/sync.h"

typedef struct SyncKind SyncKind;

/* How much a step does. A process *polls* while it does no more than EFFECT_CHANCE. */
typedef enum {
    EFFECT_WORK,
    EFFECT_FLAG,   /* it stores a value that it has not worked out, as a lock's protocol does */
    EFFECT_CHANCE, /* it changes nothing, but may find something else the next time even so */
    EFFECT_NONE,
} Effect;

/* Something that a step can do. */
typedef struct {
    /* With %o for its object, %m for its message, %v for its value, and %s for "es" unless that
     * is 1. */
    const char *words;
    const SyncKind *kind;
    bool ends_turn;     /* it counts as blocking, even for a process that is woken at once */
    Effect effect;      /* if it changes no variable */
    bool reads, writes; /* the variable that is its object, in that order */
    bool has_parts;     /* each of which is an operation: see ACTION_PART */
} Verb;

/* What a process is about to do, or is blocked in. */
typedef struct {
    const Verb *verb; /* NULL for what no other process can see */
    Waiter *self;
    void *object;                   /* NULL if it has none, or its subscript is out of range */
    struct Monitor *monitor;        /* that it is done in or to, or NULL */
    const struct MonitorPlan *plan; /* of that monitor */
    struct Selection *selection;    /* that it makes, waits in or has been woken from, or NULL */
    void *record;                   /* that it waits with, such as a timer or a team, or NULL */
    const void *message;            /* that it sends, or that its select has been handed; or NULL */
    int64_t value; /* that it finds, writes or names, or the milliseconds that it may last */
    int64_t limit; /* that a signal may not raise its semaphore above, or 0 */
} Operation;

/* Lends the words of the program, which this layer does not have. */
typedef struct Namer {
    FILE *out;
    const Sync *sync;
    bool names_rivals; /* else it wants only what stays true all through a wait */
    void (*object)(struct Namer *self, const void *object);
    void (*process)(struct Namer *self, const Waiter *waiter);
    /* Adds what is known of who last took a semaphore. */
    void (*history)(struct Namer *self, const void *object);
    /* Adds what is known of who could still do that to an entry or a channel. */
    void (*partners)(struct Namer *self, const Verb *verb, const void *object);
    /* Walks the live processes. NULL gives the first. */
    const Waiter *(*after)(struct Namer *self, const Waiter *waiter);
    Operation (*wait_of)(struct Namer *self, const Waiter *waiter);
} Namer;

/* Saves a state as bytes, or loads one into empty queues: see base/codec.h. The processes and their
 * frames, with each WaitState, have been done already. */
typedef struct Coder {
    Codec *codec;
    SyncContext *context;
    Waiter *const *waiters; /* finished ones too */
    size_t count;
    const Map *indexes; /* of those, by address */
    Operation (*wait_of)(struct Coder *self, Waiter *waiter);
    /* An address in a frame, or NULL. It is sought first in those of waiters[near]. */
    void *(*code_reference)(struct Coder *self, void *address, size_t near);
    /* Has it make the operation that it is blocked in once more. */
    void (*block_again)(struct Coder *self, Waiter *waiter);
} Coder;

/* It may be NULL. */
static inline Waiter *code_waiter(const Coder *coder, const Waiter *waiter) {
    bool writes_one = !coder->codec->loading && waiter;
    uint64_t number =
        code_number(coder->codec, writes_one ? map_get(coder->indexes, (uintptr_t)waiter) + 1 : 0);
    return number ? coder->waiters[number - 1] : NULL;
}

/* Saves the waiters of a list. The caller marks its end. */
static inline void save_batch(const Coder *coder, Batch batch) {
    for (Task *task = batch_first(batch); task; task = batch_after(batch, task))
        code_waiter(coder, waiter_of(task));
}

/* What the processes that are known to go on may yet do: the address of each of them, and of each
 * queue that they may serve, with a count. Every doubt goes in. */
typedef struct Outlook {
    const Sync *sync;
    Map counts;
    bool failed; /* memory ran out */
    /* For a waiter's object: what stands for it, and for all others that the text does not tell
     * from it. If this is NULL, each stands for itself. */
    const void *(*stand_in)(const struct Outlook *self, const Waiter *waiter, const void *object);
} Outlook;

static inline void outlook_add(Outlook *outlook, const void *address) {
    uint32_t *count = map_at(&outlook->counts, (uintptr_t)address);
    if (count)
        ++*count;
    outlook->failed |= !count;
}

static inline uint32_t outlook_count(const Outlook *outlook, const void *address) {
    return map_get(&outlook->counts, (uintptr_t)address);
}

static inline const void *outlook_stand_in(const Outlook *outlook, const Waiter *waiter,
                                           const void *object) {
    return outlook->stand_in ? outlook->stand_in(outlook, waiter, object) : object;
}

/* A call or a send gives, and an accept or a receive takes. */
typedef enum { SIDE_GIVING, SIDE_TAKING } Side;

static inline void outlook_add_side(Outlook *outlook, const void *stand_in, Side side) {
    outlook_add(outlook, (const char *)stand_in + side);
}

static inline bool outlook_has_side(const Outlook *outlook, const Waiter *waiter,
                                    const void *object, Side side) {
    return outlook_count(outlook, (const char *)outlook_stand_in(outlook, waiter, object) + side);
}

/* Reads commute with reads, and a give with a give or a take. No other two do. A raise is a give
 * that would fault if it came after another with no take between. */
typedef enum { USE_READ, USE_WRITE, USE_TAKE, USE_GIVE, USE_RAISE, USE_KINDS } Use;

/* What the other processes could do meanwhile. */
typedef struct Rivals {
    const Sync *sync;
    bool judges_fairness; /* so that chance is not to be passed off as scheduling */
    /* Notes the use, and tells whether it commutes with all of theirs. */
    bool (*allow)(struct Rivals *self, const void *object, Use use);
    /* The same for coming to a monitor or a synchroniser, where the order of arrival matters. */
    bool (*allow_arrival)(struct Rivals *self, const void *object);
} Rivals;

typedef enum {
    PATIENCE_ENDLESS,
    PATIENCE_TIMED,
    PATIENCE_IDLE, /* it only waits for others to end, so it is no fault if they never do */
} Patience;

/* Any member may be NULL. */
struct SyncKind {
    /* Describe: "waits on semaphore Fork[2]", the rest of a fault's report if the fault is this
     * kind's, and what stackdump shows of an object that lies in a frame. */
    void (*describe_wait)(Namer *namer, const Operation *wait);
    void (*explain_fault)(Namer *namer, const Operation *operation, SyncResult fault);
    void (*describe_object)(FILE *out, const void *object);

    /* Encode and decode: all queues and whatever processes hold, and an object in a frame. */
    void (*code)(Coder *coder);
    void (*code_object)(Codec *codec, void *object);

    /* Reset: forgets every process but `survivor`. Where objects lie in frames, each of the others
     * first abandons those that it is in or at. */
    void (*abandon)(const Sync *sync, const Operation *operation);
    void (*reset)(Sync *sync, Waiter *survivor);

    /* Whom it may wake: by an operation that is within reach, and by a process that goes on. The
     * first has a stand-in for its object, or NULL if that could be any. */
    void (*foresee)(Outlook *outlook, const Operation *operation);
    void (*vouch)(Outlook *outlook, const Waiter *live);
    bool (*may_be_woken)(const Outlook *outlook, const Operation *wait);
    Patience (*patience)(const Waiter *waiter);
    Timer *(*timer)(const Operation *wait);

    /* What commutes: whether making the operation now loses no behaviour, since it makes no choice
     * and commutes with all that others could do first. Every kind has a say on the start of a team
     * and the end of a process. */
    bool (*commutes)(Rivals *rivals, const Operation *operation);
    bool (*commutes_at_start)(Rivals *rivals, const Waiter *parent, const Waiter *child);
    bool (*commutes_at_end)(Rivals *rivals, const Waiter *self);
};

#define FOR_EACH_KIND(kind, sync)                                                                  \
    for (const SyncKind *const *each = (sync)->kinds, *(kind); ((kind) = *each); each++)

#endif
