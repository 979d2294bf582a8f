/* Noticing when the automatic backup at a blocked nested call undoes another process's update. */
#ifndef PEAL_STRESS_ROLLBACK_H
#define PEAL_STRESS_ROLLBACK_H

#include "stress/hazard.h"
#include "stress/roster.h"

/* All zero is ready for rollbacks_begin. */
typedef struct {
    const Run *run;
    Sightings *sightings;
    ARRAY(struct Watch) watches; /* one for each monitor that has been backed up */
    ARRAY(int64_t) values;       /* of their variables, from before this step */
    ARRAY(uint64_t) taken;       /* for each process, 1 + the step that took its backup, or 0 */
    size_t pending;
    bool failed; /* memory ran out */
} Rollbacks;

void rollbacks_begin(Rollbacks *rollbacks, const Run *run, Sightings *sightings);
void rollbacks_free(Rollbacks *rollbacks);

/* An Observer's callbacks. */
void rollbacks_before(Rollbacks *rollbacks, const Process *process);
void rollbacks_woke(Rollbacks *rollbacks, uint32_t waker, const Process *woken, uint32_t number);
void rollbacks_after(Rollbacks *rollbacks, const Process *process, uint32_t number);

#endif
