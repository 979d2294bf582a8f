/* Telling a run that is meant to be endless from one that has not ended yet. It is endless once a
 * process has gone round a loop that has no way out, unless one that has not can still end the run.
 */
#ifndef PEAL_OBSERVE_ENDLESS_H
#define PEAL_OBSERVE_ENDLESS_H

#include "observe/roster.h"

/* All zero is ready for endless_begin. */
typedef struct {
    Observer observer;
    const Roster *roster;
    ARRAY(bool) has_lapped; /* for each process */
    size_t count;           /* of those that have, and are alive */
    bool failed;            /* memory ran out */
} Endless;

/* Has it observe the run. */
void endless_begin(Endless *endless, Run *run, const Roster *roster);
void endless_free(Endless *endless);

/* While no process runs. */
bool endless_is_meant(Endless *endless, const Run *run);

/* Whether none is still on its way: each is endless, or serves, or waits for its children. */
bool endless_has_settled(const Endless *endless, const Run *run);

#endif
