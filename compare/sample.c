#include "compare/sample.h"

/* Mann and Whitney's U must lie this many standard deviations from its mean, which chance brings
 * about one time in a hundred. */
#define SURE_DEVIATIONS 2.5

/* Where code and data happen to lie in memory makes this much difference, in every run alike. */
#define LEAST_RATIO 1.03

/* A gap that counts even with too few runs for the test. */
#define OBVIOUS_RATIO 1.5

bool sample_add(Sample *sample, double value) {
    if (!ARRAY_PUSH(sample, value))
        return false;
    double *at = &sample->items[sample->count - 1];
    for (; at > sample->items && at[-1] > value; at--)
        at[0] = at[-1];
    *at = value;
    return true;
}

double sample_quantile(const Sample *sample, double share) {
    double position = share * (double)(sample->count - 1);
    size_t below = (size_t)position;
    const double *at = &sample->items[below];
    return below + 1 < sample->count ? at[0] + (at[1] - at[0]) * (position - (double)below) : at[0];
}

double sample_spread(const Sample *sample) {
    double width = sample_quantile(sample, 0.75) - sample_quantile(sample, 0.25);
    return width > 0 ? width / 2 / sample_median(sample) : 0;
}

/* Of all the pairs of a value from each, those in which the one from `high` is the greater. */
static double pairs_won(const Sample *high, const Sample *low) {
    size_t beaten = 0;
    double won = 0;
    ARRAY_EACH (value, high) {
        while (beaten < low->count && low->items[beaten] < *value)
            beaten++;
        won += (double)beaten;
    }
    return won;
}

/* Times are skewed and have outliers, so the test is of their ranks. */
static bool ranks_above(const Sample *high, const Sample *low) {
    double m = (double)high->count, n = (double)low->count;
    double excess = pairs_won(high, low) - m * n / 2 - 0.5;
    double variance = m * n * (m + n + 1) / 12;
    return excess > 0 && excess * excess >= SURE_DEVIATIONS * SURE_DEVIATIONS * variance;
}

static bool both_have(size_t runs, const Sample *one, const Sample *other) {
    return one->count >= runs && other->count >= runs;
}

static bool is_slower(const Sample *one, const Sample *other) {
    if (both_have(ENOUGH_RUNS, one, other))
        return sample_median(one) >= LEAST_RATIO * sample_median(other) && ranks_above(one, other);
    return both_have(2, one, other) &&
           sample_quantile(one, 0) >= OBVIOUS_RATIO * sample_quantile(other, 1);
}

Verdict sample_judge(const Sample *times, const Sample *base) {
    if (is_slower(times, base))
        return VERDICT_SLOWER;
    if (is_slower(base, times))
        return VERDICT_FASTER;
    return both_have(ENOUGH_RUNS, times, base) ? VERDICT_NOISE : VERDICT_TOO_FEW_RUNS;
}
