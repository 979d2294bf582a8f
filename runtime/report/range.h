/* The rest of the first line of a report, for a process that has met a value that does not fit. */
#ifndef PEAL_RUNTIME_REPORT_RANGE_H
#define PEAL_RUNTIME_REPORT_RANGE_H

#include <stdio.h>

#include "runtime/core/run.h"

/* For FAULT_RANGE: ": 7 is not from 1 to 6". */
void explain_range(FILE *out, const Run *run, const Process *process);

/* For FAULT_STRING. */
void explain_long_string(FILE *out, const Run *run, const Process *process);

/* For FAULT_MEMORY, whatever it is that does not fit. */
void explain_memory(FILE *out, const Run *run, const Process *process);

#endif
