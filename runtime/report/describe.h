/* Processes, variables and objects in the program's own words. No worker may be running. */
#ifndef PEAL_RUNTIME_REPORT_DESCRIBE_H
#define PEAL_RUNTIME_REPORT_DESCRIBE_H

#include "runtime/core/stack.h"
#include "runtime/report/position.h"

/* Worker(3) */
void describe_process(FILE *out, const Run *run, const Process *process);

/* Buffer.Put */
void describe_routine(FILE *out, const Program *bytecode, const Routine *routine);

/* Fork[2]: the variable or element at an address that `process` can reach. */
void describe_address(FILE *out, const Run *run, const Process *process, const void *address);

/* The same if it is in the main frame. This one is safe while workers run. */
bool describe_global(FILE *out, const Run *run, const void *address);

/* The same for any object that an Operation can have: Buffer, Buffer.NotFull[2], Shop.Buy. */
void describe_object(FILE *out, const Run *run, const Process *process, const void *object);

/* Buffer.NotFull, without a subscript. */
const ConditionInfo *describe_condition(FILE *out, const Program *bytecode, ptrdiff_t number);

#endif
