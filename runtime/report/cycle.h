/* Processes that each wait for the next. No worker may be running. */
#ifndef PEAL_RUNTIME_REPORT_CYCLE_H
#define PEAL_RUNTIME_REPORT_CYCLE_H

#include "runtime/core/run.h"

enum { CYCLE_MEMBERS_KEPT = 50 };

/* All zero is none. */
typedef struct {
    const Process *members[CYCLE_MEMBERS_KEPT]; /* the first few, in order */
    size_t length;
    size_t effort; /* spent on looking, which is bounded */
} WaitCycle;

/* Unless it has one already, looks for a cycle among those whom that process waits for. */
void wait_cycle_seek(WaitCycle *cycle, const Run *run, const Process *from);

/* The same, from the first few processes that are blocked. */
void wait_cycle_seek_anywhere(WaitCycle *cycle, const Run *run);

/* Draws it, if there is one. */
void wait_cycle_describe(FILE *out, const Run *run, const WaitCycle *cycle);

#endif
