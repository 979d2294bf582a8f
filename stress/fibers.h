/* Showing ThreadSanitizer the races between CLANG processes, and nothing else.
 *
 * Neither the runtime nor the generated code is instrumented, since their own ordering would hide
 * races. Each process has a fiber, which is entered, with no synchronisation, only to announce one
 * of its accesses, or a release or an acquire that the language defines.
 *
 * The sanitizer forgets: it has 256 clocks for all fibers, a few accesses for each eight bytes,
 * which as many chars may share, and a bounded history. So Peal's own detector sees the same
 * actions, and tells what that misses. */
#ifndef PEAL_STRESS_FIBERS_H
#define PEAL_STRESS_FIBERS_H

#include <stdio.h>

#include "runtime/peal.h"

typedef struct Fibers Fibers;

/* What an executable knows of the sanitizer that is in it. */
typedef struct {
    int (*reports)(void); /* counts them, on the calling thread */
    int most_fibers;      /* that it can afford in one run */
} Sanitizer;

/* For a run whose linked native code is VARIANT_ANNOUNCING. Each race gets a line in the program's
 * own words. NULL if memory runs out. */
Fibers *fibers_new(PealRun *run, const Sanitizer *sanitizer);

/* Once the run is over. One that was stopped says these where they hold: see observe/endless.h. */
#define ENDLESS_NOTE "stopped in a loop that is meant to be endless\n"
#define SETTLED_NOTE "and every process that is meant to end had done so\n"
void fibers_note_stop(Fibers *fibers, FILE *out);
bool fibers_have_raced(const Fibers *fibers);
void fibers_free(Fibers *fibers);

#endif
