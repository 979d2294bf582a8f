#include <stdlib.h>

#include "../unit.h"
#include "base/random.h"
#include "compare/sample.h"

/* The values must be in rising order. */
#define SAMPLE(...)                                                                                \
    (&(Sample){.items = (double[]){__VA_ARGS__},                                                   \
               .count = sizeof((double[]){__VA_ARGS__}) / sizeof(double)})
#define assert_near(a, b) assert_float_equal((float)(a), (float)(b), 1e-6F)

TEST(values_are_kept_in_order) {
    static const double values[] = {3, 1, 4, 1, 5, 9, 2, 6}, sorted[] = {1, 1, 2, 3, 4, 5, 6, 9};
    Sample sample = {0};
    for (size_t i = 0; i < sizeof values / sizeof *values; i++)
        assert_true(sample_add(&sample, values[i]));
    assert_memory_equal(sample.items, sorted, sizeof sorted);
    free(sample.items);
}

TEST(quantiles_are_interpolated) {
    assert_near(sample_median(SAMPLE(7)), 7);
    assert_near(sample_median(SAMPLE(1, 2, 100)), 2);
    assert_near(sample_median(SAMPLE(1, 2, 4, 100)), 3);
    assert_near(sample_quantile(SAMPLE(1, 2, 4, 100), 0), 1);
    assert_near(sample_quantile(SAMPLE(1, 2, 4, 100), 1), 100);
}

TEST(the_spread_overlooks_outliers) {
    assert_near(sample_spread(SAMPLE(1, 9, 10, 11, 1000)), 0.1);
    assert_near(sample_spread(SAMPLE(5)), 0);
}

TEST(five_runs_that_do_not_overlap_are_a_difference) {
    const Sample *fast = SAMPLE(10, 11, 12, 13, 14), *slow = SAMPLE(15, 16, 17, 18, 19);
    assert_int_equal(sample_judge(slow, fast), VERDICT_SLOWER);
    assert_int_equal(sample_judge(fast, slow), VERDICT_FASTER);
    assert_int_equal(sample_judge(SAMPLE(13.5, 16, 17, 18, 19), fast), VERDICT_NOISE);
    assert_int_equal(sample_judge(fast, fast), VERDICT_NOISE);
}

TEST(one_outlier_in_ten_runs_hides_nothing) {
    assert_int_equal(sample_judge(SAMPLE(10, 10, 10, 10, 11, 11, 11, 11, 11, 90),
                                  SAMPLE(13, 13, 13, 13, 13, 14, 14, 14, 14, 14)),
                     VERDICT_FASTER);
}

TEST(a_tiny_difference_is_noise_however_steady) {
    const Sample *base = SAMPLE(100, 100, 100, 100, 100);
    assert_int_equal(sample_judge(SAMPLE(102, 102, 102, 102, 102), base), VERDICT_NOISE);
    assert_int_equal(sample_judge(SAMPLE(104, 104, 104, 104, 104), base), VERDICT_SLOWER);
}

TEST(few_runs_show_only_the_obvious) {
    assert_int_equal(sample_judge(SAMPLE(100), SAMPLE(1)), VERDICT_TOO_FEW_RUNS);
    assert_int_equal(sample_judge(SAMPLE(14, 15, 16, 17), SAMPLE(9, 9, 10, 10)),
                     VERDICT_TOO_FEW_RUNS);
    assert_int_equal(sample_judge(SAMPLE(15, 16), SAMPLE(9, 10)), VERDICT_SLOWER);
}

TEST(chance_is_seldom_taken_for_a_difference) {
    enum { TRIALS = 2000, RUNS = 10 };
    Random random = {1};
    int mistakes = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        Sample pair[2] = {0};
        for (int i = 0; i < 2 * RUNS; i++)
            assert_true(sample_add(&pair[i % 2], 1000 + random_below(&random, 1000)));
        mistakes += sample_judge(&pair[0], &pair[1]) != VERDICT_NOISE;
        free(pair[0].items);
        free(pair[1].items);
    }
    assert_in_range(mistakes, 1, TRIALS / 50);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_are_kept_in_order),
        cmocka_unit_test(quantiles_are_interpolated),
        cmocka_unit_test(the_spread_overlooks_outliers),
        cmocka_unit_test(five_runs_that_do_not_overlap_are_a_difference),
        cmocka_unit_test(one_outlier_in_ten_runs_hides_nothing),
        cmocka_unit_test(a_tiny_difference_is_noise_however_steady),
        cmocka_unit_test(few_runs_show_only_the_obvious),
        cmocka_unit_test(chance_is_seldom_taken_for_a_difference),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
