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
    struct Observer *next;
} Observer;

/* Call before peal_run. The run then uses the interpreter. */
void run_observe(PealRun *run, Observer *observer);

#endif
