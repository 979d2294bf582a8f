/* Making a schedule short enough to read. */
#ifndef PEAL_OBSERVE_SCHEDULE_SHRINK_H
#define PEAL_OBSERVE_SCHEDULE_SHRINK_H

#include "observe/schedule/trial.h"

/* Runs the plan, which must reach its target, and looks for a schedule that gets there in fewer
 * turns. It gives the same answer on any machine. Fails only if memory runs out. */
bool shrink(Trial *trial, const TrialPlan *plan, Schedule *shortest);

/* For a race. If it finds a run, among the seeds from that one on, in which the race does harm, it
 * replaces the schedule by a short one that goes on to the end of such a run. */
bool shrink_to_harm(Trial *trial, uint64_t race, uint64_t seed, Schedule *schedule);

#endif
