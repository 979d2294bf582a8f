/* Noticing when the automatic backup at a blocked nested call undoes another process's update. */
#ifndef PEAL_OBSERVE_ROLLBACK_H
#define PEAL_OBSERVE_ROLLBACK_H

#include "observe/hazard.h"
#include "observe/roster.h"

/* All zero is ready for rollbacks_begin. */
typedef struct {
    Observer observer;
    const Roster *roster;
    Sightings *sightings;
    ARRAY(uint64_t) backups; /* for each process, the step that took its last */
    uint64_t step;           /* in which a monitor was last rolled back, plus 1, */
    const void *monitor;     /* and which */
    bool failed;             /* memory ran out */
} Rollbacks;

/* Has it observe the run. What it finds goes into `sightings`. */
void rollbacks_begin(Rollbacks *rollbacks, Run *run, const Roster *roster, Sightings *sightings);
void rollbacks_free(Rollbacks *rollbacks);

#define ROLLBACK_PHRASE "rolled-back update"

/* A warning of one line. */
void rollback_describe(FILE *out, const Run *run, const Sighting *sighting);

/* Of the scalar that the sighting is about, between its two steps. */
int64_t rollback_value_now(const Run *run, const Roster *roster, const Sighting *sighting);

/* The id of the hazard that an ACTION_ROLL_BACK shows. */
uint64_t rollback_id(const Run *run, const Action *action);

#endif
