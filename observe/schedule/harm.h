/* Whether a race did harm: its run ended otherwise than any in which the processes take turns
 * without being interrupted. Output that is only in another order does not count. */
#ifndef PEAL_OBSERVE_SCHEDULE_HARM_H
#define PEAL_OBSERVE_SCHEDULE_HARM_H

#include "observe/ending.h"
#include "observe/schedule/trial.h"

enum { SERIAL_RUNS = 8 };

typedef struct {
    uint64_t sums[SERIAL_RUNS]; /* of their outputs */
    size_t count;               /* 0 if there is nothing to go by */
} Norm;

Norm norm_find(Trial *trial);
bool norm_is_broken(const Norm *norm, const Verdict *verdict);

/* Looks among the seeds from `seed` on for a run that has the race and breaks the norm. */
bool harm_find_seed(Trial *trial, const Norm *norm, uint64_t race, uint64_t *seed);

/* Says how the verdict's output differs from that of a run with no interruption, which it makes. */
void harm_describe(FILE *out, Trial *trial, const Verdict *verdict);

#endif
