/* Writing the lines of a story, for the steps that have been chosen. */
#ifndef PEAL_OBSERVE_STORY_TELLER_H
#define PEAL_OBSERVE_STORY_TELLER_H

#include "observe/story/causes.h"
#include "observe/story/changes.h"
#include "observe/story/story.h"

/* A line that is being written. */
typedef struct {
    StoryLine line;
    FILE *deed; /* NULL while there is none */
    size_t length;
} Draft;

/* The caller fills in the first part, and zeroes the rest. */
typedef struct {
    Story *story;
    const Roster *roster;
    const Sighting *sighting;
    const StepNumbers *chosen; /* in order; NULL for all */
    uint64_t update;           /* 1 + the step whose update is rolled back, or 0 */

    Observer observer;
    size_t next;             /* of the chosen */
    ARRAY(uint64_t) skipped; /* for each process that has a line, 1 + its steps since */
    Draft step, rollback;
    size_t woken;
    Changes changes;
    char *variable; /* that a race is on */
    bool failed;    /* memory ran out */
} Teller;

/* Has it observe the run. */
void teller_begin(Teller *teller, Run *run);
void teller_free(Teller *teller);

#endif
