#ifndef PEAL_RUNTIME_REPORT_ASSERTION_H
#define PEAL_RUNTIME_REPORT_ASSERTION_H

#include <stdio.h>

#include "runtime/core/process.h"

/* For a process whose ASSERT has failed: ": SawY = 0, SawX = 1", or nothing if it names no value.
 */
void explain_assertion(FILE *out, const Program *bytecode, const Process *process);

#endif
