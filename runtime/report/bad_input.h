/* What was wrong with the input. */
#ifndef PEAL_RUNTIME_REPORT_BAD_INPUT_H
#define PEAL_RUNTIME_REPORT_BAD_INPUT_H

#include <stdio.h>

#include "runtime/core/run.h"

/* What follows the phrases of FAULT_NO_DATA and FAULT_INVALID_DATA. */
void explain_no_data(FILE *out, const Run *run);
void explain_invalid_data(FILE *out, const Run *run, const Instruction *read);

#endif
