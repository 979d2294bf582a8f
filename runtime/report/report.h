/* Telling the user about a run whose workers have stopped. */
#ifndef PEAL_RUNTIME_REPORT_REPORT_H
#define PEAL_RUNTIME_REPORT_REPORT_H

#include "runtime/core/run.h"

/* Such as "division by zero". */
const char *fault_phrase(Outcome fault);

/* A line for each process, or for each large group of alike ones. */
void describe_processes(FILE *out, const Run *run);

/* These two set the run's phrase and message. */
void report_fault(Run *run, const Process *process, Outcome fault);
void report_deadlock(Run *run);

/* Sends the log what the process's DUMP_STACK or DUMP_PROCESSES asks for. */
void report_dump(Run *run, const Process *process);

#endif
