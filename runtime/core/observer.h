/* Whoever is told of a run's actions (sync/action.h), each with the step that it is part of.
 *
 * While steps are watched, they take turns under a lock, which the observers run under too. Nothing
 * is announced between steps: a process that a time-out wakes just takes its next. */
#ifndef PEAL_RUNTIME_CORE_OBSERVER_H
#define PEAL_RUNTIME_CORE_OBSERVER_H

#include "runtime/core/run.h"

/* A record's address can be used again once its parent is past coend. */
typedef struct Observer {
    void (*see)(struct Observer *self, const Step *step, const Action *action);
    /* Unless steps are watched, a Step has only its `run`, and the run must be seeded. */
    ActionSet wants;
    /* It has native code that is VARIANT_ANNOUNCING, which takes a shared access for no switch
     * point and runs outside the lock. So steps overlap, and one may have many accesses. */
    bool follows_native_code;
    struct Observer *next;
} Observer;

static inline void observers_tell(const Step *step, const Action *action) {
    for (Observer *observer = step->run->observers; observer; observer = observer->next)
        if (observer->wants & 1U << action->kind)
            observer->see(observer, step, action);
}

/* Tells of the read and the write, if any, that a step's operation makes. */
void observers_tell_accesses(const Step *step);

/* Tells of the operation that a process is at, within its atomic step. */
void observers_tell_part(Core *core, Process *process);

static inline bool run_has_steps_watched(const Run *run) {
    return run->watched & ACTION(STEP);
}

#endif
