/* Making a story: one run finds out which steps matter, and a second tells them. */
#ifndef PEAL_OBSERVE_STORY_PLOT_H
#define PEAL_OBSERVE_STORY_PLOT_H

#include "observe/story/story.h"

/* Runs the plan, which has shown `sighting` in a run of `steps`, again. Fails only if memory
 * runs out. The caller frees the story either way. */
bool story_tell(Story *story, Trial *trial, const TrialPlan *plan, const Sighting *sighting,
                uint64_t steps);

#endif
