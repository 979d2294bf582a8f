/* The one seam under the observers. When a run is watched, whatever does a thing says so, once, as
 * an *action*, and an observer learns of the run from nothing else.
 *
 * Acquire, release and follow are all that there is to happens-before, with start and end. Each is
 * announced for the process that it orders, which may be blocked, and not the one that runs. */
#ifndef PEAL_SYNC_ACTION_H
#define PEAL_SYNC_ACTION_H

#include "sync/waiter.h"

typedef enum {
    /* The layer above announces these. */
    ACTION_STEP,    /* it is about to take one */
    ACTION_STEPPED, /* and has taken it */
    ACTION_PART,    /* within an atomic step, it is about to make the Step's operation */
    ACTION_OVERRUN, /* its atomic step has lasted another time slice */
    ACTION_LAP,     /* it goes round a loop that has no way out */
    ACTION_DRAW,    /* `value`, at random */
    ACTION_OUTPUT,  /* of `value` bytes from `object` */
    ACTION_STOP,    /* every process but `process` is about to be stopped */
    ACTION_READ,    /* `value` from the shared variable `object` */
    ACTION_WRITE,   /* `value` is about to be stored there */

    ACTION_UPDATE,    /* of a variable, in one step: a signal, or a wait that gets through */
    ACTION_PROBE,     /* of a variable, by a wait that blocks */
    ACTION_BACK_UP,   /* of the monitors that it is about to release */
    ACTION_ROLL_BACK, /* its backup is about to change the scalar `object` to `value` */
    ACTION_RESTORE,   /* the same, by `restore` */

    ACTION_ACQUIRE, /* it now comes after all that has been released into `object` */
    ACTION_RELEASE, /* for a monitor, `object` is the exclusivity */
    ACTION_FOLLOW,  /* it now comes after all that `other` has done */

    /* On the channel `object`. Both give the same address for one `message`, which is good while
     * they are being announced. */
    ACTION_SEND,
    ACTION_RECEIVE,

    ACTION_BLOCK, /* or, if it is blocked already, it goes on to another wait */
    ACTION_WAKE,
    ACTION_START, /* by its parent, `other`, and in the order of the text */
    ACTION_END,   /* for its parent, `other` */
} ActionKind;

typedef unsigned ActionSet;

#define ACTION(name) (1U << ACTION_##name)
#define EVERY_ACTION (~0U)

typedef struct {
    ActionKind kind;
    Waiter *process;
    const void *object;
    const struct SyncKind *of; /* the kind of what is acquired or released */
    int64_t value;
    Waiter *other;           /* with an object in a process's record: that process */
    const struct Hold *hold; /* by which a monitor is acquired or released */
    const int64_t *message;
} Action;

#endif
