/* How a hazard came about, step by step. */
#ifndef PEAL_OBSERVE_STORY_STORY_H
#define PEAL_OBSERVE_STORY_STORY_H

#include "observe/schedule/trial.h"

typedef struct {
    uint64_t step;
    SourceLine line; /* read from a report, it has only its number */
    char *file;      /* the name of its file, if that is a unit's; or NULL */
    bool marked;     /* as one of the hazard's own steps */
    char *process, *deed;
    uint64_t skipped; /* steps of that process since its last line, that others could see */
} StoryLine;

/* All zero is an empty one. */
typedef struct {
    char *message;          /* the hazard itself, in whole lines */
    ARRAY(StoryLine) lines; /* the steps that matter most */
    uint64_t steps;         /* in the whole run */
    uint64_t first_told;    /* the step from which none is left out */
    uint64_t untold;        /* steps that others could see, and that have no line */
    bool polls;             /* as in a Verdict */
    uint64_t cycle_start;   /* as in a Verdict */
} Story;

/* The lines, but not the message. */
void story_print(FILE *out, const Story *story);
void story_line_free(StoryLine *line);
void story_free(Story *story);

#endif
