/* Making a schedule short enough to read. */
#ifndef PEAL_STRESS_SHRINK_H
#define PEAL_STRESS_SHRINK_H

#include "stress/trial.h"

/* Runs the plan, which must reach its target, and looks for a schedule that gets there in fewer
 * turns. It gives the same answer on any machine. Fails only if memory runs out. */
bool shrink(Trial *trial, const TrialPlan *plan, Schedule *shortest);

#endif
