/* The ways in which a program can end. The output so far is a chain of pieces in the store, so it
 * costs a state a few bytes however long it is. */
#ifndef PEAL_VERIFY_OUTCOMES_H
#define PEAL_VERIFY_OUTCOMES_H

#include "verify/graph.h"
#include "verify/machine.h"
#include "verify/report.h"

/* In both, OUTCOME_BLOCKED stands for a deadlock. */
const char *outcomes_status(Outcome outcome);

/* If the machine keeps its output, and nothing has ended so before, adds that to `endings`. */
void outcomes_note(Machine *machine, Outcome outcome, NodeIds *endings);

/* Spells them out into the report. Fails if memory runs out. */
bool outcomes_list(const Store *store, const NodeIds *endings, VerifyReport *report);

#endif
