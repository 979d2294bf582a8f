/* How a hazard came about, step by step. */
#ifndef PEAL_STRESS_STORY_H
#define PEAL_STRESS_STORY_H

#include "stress/trial.h"

typedef struct {
    uint64_t step;
    int32_t line;
    bool marked; /* as one of the hazard's own steps */
    char *process, *deed;
} StoryLine;

/* All zero is an empty one. */
typedef struct {
    char *message;          /* the hazard itself, in whole lines */
    ARRAY(StoryLine) lines; /* the last steps, and before them only the marked one */
    uint64_t steps;         /* in the whole run */
    uint64_t first_told;    /* the step from which none is left out */
    uint64_t cycle_start;   /* as in a Verdict */
} Story;

/* Runs the plan, which has shown `sighting` in a run of `steps`, once more. Fails only if memory
 * runs out. The caller frees the story either way. */
bool story_tell(Story *story, Trial *trial, const TrialPlan *plan, const Sighting *sighting,
                uint64_t steps);

/* The lines, but not the message. */
void story_print(FILE *out, const Story *story);
void story_free(Story *story);

#endif
