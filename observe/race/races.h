/* Finding data races in one run, with vector clocks over the language's own synchronisation. */
#ifndef PEAL_STRESS_RACES_H
#define PEAL_STRESS_RACES_H

#include "stress/hazard.h"
#include "stress/roster.h"

typedef struct Races Races;

/* Whether the program has any access that could race. */
bool races_are_possible(const Program *bytecode);

/* One detector serves any number of runs, one after another. NULL if memory runs out. */
Races *races_new(void);
void races_free(Races *races);

/* What it finds goes into `sightings`. The caller keeps the roster up to date. */
void races_begin(Races *races, const Run *run, const Roster *roster, Sightings *sightings);

/* An Observer's callbacks, with processes by number. */
void races_before(Races *races, uint32_t number);
void races_woke(Races *races, uint32_t waker, uint32_t woken);
void races_after(Races *races, uint32_t number);
void races_stopping_all(Races *races);

/* Whether memory ran out. It reports nothing more in that run. */
bool races_failed(const Races *races);

#endif
