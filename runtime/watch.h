/* Setting a run up to be watched. One that is not pays a predictable branch for each action. */
#ifndef PEAL_RUNTIME_WATCH_H
#define PEAL_RUNTIME_WATCH_H

#include "runtime/core/observer.h"

/* Has the actions announced, to whatever observers there are. */
void run_watch(Run *run, ActionSet actions);

/* Has a deadlock say who last took each semaphore, if the run is seeded or its steps are watched,
 * and there is the memory. */
void run_note_takers(Run *run);

/* For when one of them has changed what it wants, while steps are watched. */
void run_review_observers(Run *run);

/* Call before peal_run. Observers are told in the order of these calls. If it wants steps, the run
 * uses the interpreter alone, unless it follows native code. */
void run_observe(Run *run, Observer *observer);

#endif
