/* Taking the times. */
#ifndef PEAL_COMPARE_ROUNDS_H
#define PEAL_COMPARE_ROUNDS_H

#include "compare/comparison.h"
#include "observe/schedule/subject.h"
#include "runtime/status.h"

typedef struct {
    PealOptions options; /* for every run, but for its workers and its streams */
    Text input;
    FILE *log;

    void *context;
    /* Stands for peal_run. A run that is cancelled ends the comparison. */
    PealResult (*run)(void *context, PealRun *run);
    /* Before each run; and with NULL, before anything goes to the log and at the end. */
    void (*progress)(void *context, const char *stage, const char *label);
} RoundsPlan;

/* Runs every series once untimed and then once in each round, all on the same input. A series that
 * fails is reported in the log and run no more. Returns the status of the worst failure. */
Status rounds_run(Comparison *comparison, const RoundsPlan *plan);

#endif
