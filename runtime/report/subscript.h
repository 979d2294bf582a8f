#ifndef PEAL_RUNTIME_REPORT_SUBSCRIPT_H
#define PEAL_RUNTIME_REPORT_SUBSCRIPT_H

#include <stdio.h>

#include "runtime/core/run.h"

/* For a process whose subscript or slice is out of range: ": G[2][9], but the bounds are 1:3". */
void explain_subscript(FILE *out, const Run *run, const Process *process);

#endif
