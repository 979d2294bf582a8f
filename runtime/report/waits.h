/* What processes wait for, in the words of each kind of object. No worker may be running. */
#ifndef PEAL_RUNTIME_REPORT_WAITS_H
#define PEAL_RUNTIME_REPORT_WAITS_H

#include "runtime/report/describe.h"

/* As describe_process, with a number if that is known and needed to tell who waits for whom. */
void describe_party(FILE *out, const Run *run, const Process *process);

/* What a process waits for, and who holds that. This may walk the processes. */
void describe_wait(FILE *out, const Run *run, const Process *process);

/* The same, in words that stay true for as long as it waits. An observer may ask for these. */
void describe_lasting_wait(FILE *out, const Run *run, const Process *process);

/* The first process that it is said to wait for, or NULL. Adds those that it walks to `effort`. */
const Process *process_rival(const Run *run, const Process *process, size_t *effort);

/* What follows the phrase of a fault of sync/. */
void describe_sync_fault(FILE *out, const Run *run, const Process *process, SyncResult fault);

#endif
