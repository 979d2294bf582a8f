/* One run of one program, on input from memory, with its output hashed instead of shown. */
#ifndef PEAL_COMPARE_LAP_H
#define PEAL_COMPARE_LAP_H

#define XXH_STATIC_LINKING_ONLY
#include <xxhash.h>

#include "compare/comparison.h"
#include "observe/schedule/subject.h"

typedef struct {
    PealRun *run;
    Text unread;
    Transcript output;
    XXH64_state_t line; /* the hash of the unfinished one */
} Lap;

/* Makes lap->run, which the caller runs and frees, or fails if memory runs out. The lap must stay
 * where it is meanwhile. */
bool lap_prepare(Lap *lap, const PealProgram *program, PealOptions options, Text input);

/* Completes lap->output, after the run. */
void lap_finish(Lap *lap);

#endif
