/* One step, in the program's own words. */
#ifndef PEAL_STRESS_NARRATE_H
#define PEAL_STRESS_NARRATE_H

#include "runtime/run.h"

/* "reads Count (0)": what the process is about to do. Prints nothing for a step that no
 * other process could notice. */
void narrate_deed(FILE *out, const Run *run, const Process *process);

/* "Add #2": two processes may have the same routine and arguments. */
void narrate_name(FILE *out, const Run *run, const Process *process, uint32_t number);

#endif
