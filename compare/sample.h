/* Repeated measurements of one thing, and whether two such things differ. */
#ifndef PEAL_COMPARE_SAMPLE_H
#define PEAL_COMPARE_SAMPLE_H

#include "base/array.h"

/* In rising order. All zero is an empty one. */
typedef ARRAY(double) Sample;

typedef enum {
    VERDICT_FASTER,
    VERDICT_SLOWER,
    VERDICT_NOISE,
    VERDICT_TOO_FEW_RUNS,
} Verdict;

/* With fewer, the rank test could never be sure. */
enum { ENOUGH_RUNS = 5 };

/* Fails only if memory runs out. */
bool sample_add(Sample *sample, double value);

/* The rest needs samples that are not empty. */

/* The value below which that share of it lies, interpolated: 0 is the least and 1 the most. */
double sample_quantile(const Sample *sample, double share);

static inline double sample_median(const Sample *sample) {
    return sample_quantile(sample, 0.5);
}

/* Half the distance between the quartiles, as a share of the median. */
double sample_spread(const Sample *sample);

/* What can be said of `times` beside `base`. */
Verdict sample_judge(const Sample *times, const Sample *base);

#endif
