/* Processes, variables and objects in the program's own words. No worker may be running. */
#ifndef PEAL_RUNTIME_REPORT_DESCRIBE_H
#define PEAL_RUNTIME_REPORT_DESCRIBE_H

#include "runtime/core/part.h"
#include "runtime/core/stack.h"
#include "runtime/report/position.h"

/* Worker(3), Writer('a'), Fill(A[1..500]) */
void describe_process(FILE *out, const Run *run, const Process *process);

/* Buffer.Put */
void describe_routine(FILE *out, const Program *bytecode, const Routine *routine);

/* Buffer.Items */
void describe_variable(FILE *out, const Program *bytecode, const Variable *variable);

/* Table[2].Weight, or length(Note.Text), for a part that has been reached from that variable. */
void describe_part_of(FILE *out, const Program *bytecode, const Variable *variable,
                      const Part *part);

/* The same for the scalar or the object at an address that `process` can reach. */
void describe_address(FILE *out, const Run *run, const Process *process, const void *address);

/* Table[2]: all that a reference to a value of that type leads to. */
void describe_reference(FILE *out, const Run *run, const Process *process, const void *address,
                        const Type *type);

/* What a parameter was given, in short: a value, or else the name of a variable or a slice. */
void describe_argument(FILE *out, const Run *run, const Process *process, const Variable *parameter,
                       const Slot *slots);

#endif
