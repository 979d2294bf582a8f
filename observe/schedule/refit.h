/* Carries a schedule over to an edited program, and finds out what it does there. */
#ifndef PEAL_OBSERVE_SCHEDULE_REFIT_H
#define PEAL_OBSERVE_SCHEDULE_REFIT_H

#include "observe/schedule/schedule_file.h"
#include "observe/schedule/trial.h"

/* All zero is an empty one. */
typedef struct {
    Subject subject;   /* of the edited program */
    Schedule schedule; /* for that */
    size_t turn_count; /* up to the hazard, in the saved program */
    size_t fitted;     /* so many of the first of those go the same way in the edited one */
    bool is_stale;     /* even in the saved program, they do not lead to the saved hazard */
    uint64_t rounds;   /* of its cycle that those turns take in, or 0 if it has none */
    uint64_t steps;    /* that they took in the saved program */
    uint64_t target;   /* the id of the hazard that it leads to now, or 0 */
    bool is_same;      /* that is the saved hazard: of its kind, and where its lines have gone */
    bool finished;     /* the run, and was not cut off */
} Refit;

/* The file's subject must have its program. Fails only if memory runs out. The caller frees the
 * refit either way. */
bool refit_make(Refit *refit, const ScheduleFile *file, const PealProgram *edited);
void refit_free(Refit *refit);

#endif
