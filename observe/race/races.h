/* Finding data races in one run, with vector clocks. */
#ifndef PEAL_OBSERVE_RACE_RACES_H
#define PEAL_OBSERVE_RACE_RACES_H

#include "observe/hazard.h"
#include "observe/roster.h"

typedef struct Races Races;

/* One detector serves any number of runs, one after another. NULL if memory runs out. */
Races *races_new(void);
void races_free(Races *races);

/* Has it observe the run. What it finds goes into `sightings`. */
void races_begin(Races *races, Run *run, const Roster *roster, Sightings *sightings);

/* Whether memory ran out. It reports nothing more in that run. */
bool races_failed(const Races *races);

#endif
