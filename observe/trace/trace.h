/* Pictures of a run: who ran, who waited for what, and who woke whom. */
#ifndef PEAL_OBSERVE_TRACE_TRACE_H
#define PEAL_OBSERVE_TRACE_TRACE_H

#include "runtime/peal.h"

typedef struct Trace Trace;
struct Process;

/* Call before peal_run, under a seed or on threads. Returns NULL if memory runs out. The trace's
 * size is bounded: of a long run it keeps the start and the end. */
Trace *trace_new(PealRun *run);

/* Marks a hazard at a step, numbered as in run->steps. Call it before or after the run, or from an
 * observer. The note is copied. A fault or a deadlock that ends the run is marked without this. */
void trace_mark(Trace *trace, uint64_t step, const char *note);

/* Marks the step at which the process began the wait that it is in, or if it is in none, the one at
 * which it is `polling`. The note gets its name. */
void trace_mark_wait(Trace *trace, const struct Process *process, uint64_t polling,
                     const char *note);

/* Call after the run and before peal_run_free. A path that ends in .json gets the Chrome trace
 * format, and any other one self-contained HTML page. Returns false, with errno set, on failure. */
bool trace_write(Trace *trace, const char *path);

/* Takes NULL too. Call it once the run has returned, or if it never starts. */
void trace_free(Trace *trace);

#endif
