/* Processes, variables and waits in the program's own words. No worker may be running. */
#ifndef PEAL_RUNTIME_DESCRIBE_H
#define PEAL_RUNTIME_DESCRIBE_H

#include "runtime/stack.h"

/* FILE:LINE */
void describe_place(FILE *out, const Run *run, const Instruction *at);

/* FILE:LINE: LABEL: , in colour if that is wanted. */
void describe_heading(FILE *out, const Run *run, const Instruction *at, const char *label);

/* The text of the line, behind its number. */
void describe_source(FILE *out, const Program *bytecode, int32_t line);

/* Worker(3) */
void describe_process(FILE *out, const Run *run, const Process *process);

/* Buffer.Put */
void describe_routine(FILE *out, const Program *bytecode, const Routine *routine);

/* Fork[2]: the variable or element at an address that `process` can reach. */
void describe_address(FILE *out, const Run *run, const Process *process, const void *address);

/* The same if it is in the main frame. This one is safe while workers run. */
bool describe_global(FILE *out, const Run *run, const void *address);

/* Buffer.NotFull, without a subscript. */
const ConditionInfo *describe_condition(FILE *out, const Program *bytecode, int32_t number);

/* The processes that are enrolled in an event and have not arrived. Returns how many there are, and
 * prints nothing if none. This walks the processes. */
size_t describe_absentees(FILE *out, const Run *run, const Event *event, const char *lead);

/* What a blocked process waits for, and who holds that. This may walk the processes. */
void describe_wait(FILE *out, const Run *run, const Process *process);

/* A line for each process, or for each large group of alike ones. */
void describe_processes(FILE *out, const Run *run);

/* The event that the process's instruction names. */
static inline const Event *event_at(const Process *process) {
    return (const Event *)process->frame[process_place(process)->a].reference;
}

#endif
