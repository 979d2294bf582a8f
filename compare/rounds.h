/* Taking the times. */
#ifndef PEAL_CLI_COMPARE_ROUNDS_H
#define PEAL_CLI_COMPARE_ROUNDS_H

#include "cli/compare/comparison.h"
#include "cli/interrupt.h"
#include "stress/subject.h"

/* Runs every series once untimed and then once in each round, all on the same input, until the
 * rounds are done or a signal comes. A series that fails is reported and run no more. Returns the
 * status of the worst failure. */
Status rounds_run(Comparison *comparison, const PealOptions *options, Text input,
                  Interrupt *interrupt);

#endif
