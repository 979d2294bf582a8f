/* What can be wrong with a run. */
#ifndef PEAL_OBSERVE_HAZARD_H
#define PEAL_OBSERVE_HAZARD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "bytecode/line.h"

/* The worst comes first. */
typedef enum {
    HAZARD_ERROR,
    HAZARD_DEADLOCK,
    HAZARD_STUCK, /* a deadlock among some processes, while others run on */
    HAZARD_STARVATION,
    HAZARD_LIVELOCK,
    HAZARD_RACE,
    HAZARD_ROLLBACK, /* only a warning */
    HAZARD_KINDS
} HazardKind;

enum { MOST_SIGHTINGS = 16, LONGEST_CHANGE = 200 };

/* A hazard, as one run showed it. */
typedef struct {
    HazardKind kind;
    uint64_t id; /* from names and lines: the same for this hazard in any run, and never 0 */
    /* Where it showed. The two differ for a race, and for a rollback, where they are the steps that
     * took the backup and that wrote it back. */
    uint64_t steps[2];
    uint64_t part; /* of the second step of a race, if that is atomic */
    uint32_t processes[2];
    SourceLine lines[2]; /* of a race or a rollback */
    /* Of a rollback: the scalar's place among the variables of a monitor, how many others the
     * process was in when it entered that one, and what happened in words. */
    size_t offset;
    uint32_t depth;
    char change[LONGEST_CHANGE];
} Sighting;

/* The different hazards of one run. Those beyond the first few races and rollbacks are dropped. */
typedef struct {
    Sighting items[MOST_SIGHTINGS];
    size_t count;
} Sightings;

/* The lines at which a group of processes waits, however many wait at each. */
typedef struct {
    uint64_t bits[8];    /* of the main file */
    uint64_t hashes[16]; /* of the lines of units */
} LineSet;

uint64_t hazard_id(HazardKind kind, const char *name, SourceLine line, SourceLine other_line);
bool hazard_id_is_of(uint64_t id, HazardKind kind);
void line_set_add(LineSet *lines, SourceLine line);
__attribute__((nonnull)) uint64_t hazard_id_of_lines(HazardKind kind, const LineSet *lines);

const Sighting *sightings_find(const Sightings *sightings, uint64_t id);
const Sighting *sightings_worst(const Sightings *sightings); /* NULL if there is none */
bool sightings_have_hazard(const Sightings *sightings);      /* and not only warnings */
void sightings_add(Sightings *sightings, const Sighting *sighting);

/* The word for each kind in JSON, and then NULL. */
extern const char *const hazard_words[];

#endif
