/* Watching a run one step at a time. A run that nobody watches pays nothing for this.
 *
 * A step is the instruction at the process's pc, and then all up to its next switch point. So a
 * process does at most one thing in a step that another could see, and does it first. Steps are
 * numbered from 0. On threads they take turns under a lock, which the callbacks run under too. */
#ifndef PEAL_RUNTIME_OBSERVER_H
#define PEAL_RUNTIME_OBSERVER_H

#include "runtime/process.h"

/* Each callback may be NULL. A record's address can be used again once its parent is past coend. */
typedef struct Observer {
    void (*before)(struct Observer *self, PealRun *run, Process *process);
    /* After the step and before `after`, for each process that it woke or started. A process that
     * a time-out wakes just takes its next step. */
    void (*woke)(struct Observer *self, PealRun *run, Process *waker, Process *woken);
    /* The process's state tells whether it has blocked or finished. */
    void (*after)(struct Observer *self, PealRun *run, Process *process);
    /* Before stopconcurrency frees every process but the main program. */
    void (*stopping_all)(struct Observer *self, PealRun *run, Process *stopper);

    /* These two are for the only observer of a run whose native code is VARIANT_ANNOUNCING. That
     * code runs outside the lock, and takes a shared access for no switch point. Instead it calls
     * `accessed`, before a store or after a load, with the token that entering_native returned and
     * the address of its own machine code. A wait or a signal counts as a load. */
    void *(*entering_native)(struct Observer *self, Process *process);
    void (*accessed)(struct Observer *self, void *token, const Instruction *at, void *address,
                     void *code);
    struct Observer *next;
} Observer;

/* Call before peal_run. The run then uses the interpreter, unless the observer has `accessed`. */
void run_observe(PealRun *run, Observer *observer);

#endif
