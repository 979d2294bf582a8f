#include <string.h>

#include "../unit.h"
#include "base/random.h"
#include "observe/race/clock.h"

enum { CLOCKS = 8, INDEXES = 48, OPERATIONS = 20000 };

/* Spread over trees of several heights. */
static uint32_t index_of(uint32_t number) {
    return number * number * number * 3;
}

TEST(clocks_agree_with_plain_arrays) {
    ClockPool pool = {0};
    Random random = {1};
    Clock *clocks[CLOCKS] = {0};
    uint32_t model[CLOCKS][INDEXES] = {0};
    for (uint32_t time = 1; time <= OPERATIONS; time++) {
        uint32_t a = random_below(&random, CLOCKS);
        uint32_t b = random_below(&random, CLOCKS);
        uint32_t number = random_below(&random, 1 + random_below(&random, INDEXES));
        uint32_t operation = random_below(&random, 16);
        if (operation == 0) {
            clock_clear(&pool, &clocks[a]);
            memset(model[a], 0, sizeof model[a]);
        } else if (operation < 8) {
            clock_raise(&pool, &clocks[a], index_of(number), time);
            model[a][number] = time;
        } else {
            clock_join(&pool, &clocks[a], clocks[b]);
            for (int i = 0; i < INDEXES; i++)
                model[a][i] = model[a][i] > model[b][i] ? model[a][i] : model[b][i];
        }
        for (uint32_t i = 0; i < INDEXES; i++) {
            assert_int_equal(clock_get(clocks[a], index_of(i)), model[a][i]);
            assert_int_equal(clock_get(clocks[b], index_of(i)), model[b][i]);
        }
    }
    clock_pool_free(&pool);
}

TEST(a_clock_never_goes_back) {
    ClockPool pool = {0};
    Clock *clock = NULL;
    clock_raise(&pool, &clock, UINT32_MAX, 7);
    clock_raise(&pool, &clock, UINT32_MAX, 3);
    assert_int_equal(clock_get(clock, UINT32_MAX), 7);
    assert_int_equal(clock_get(clock, 0), 0);
    clock_pool_free(&pool);
}

TEST(a_later_clock_is_shared_and_not_copied) {
    ClockPool pool = {0};
    Clock *lock = NULL;
    Clock *process = NULL;
    for (uint32_t i = 0; i < 10000; i++) {
        clock_raise(&pool, &lock, i, 1);
        if (i % 1000 == 0) {
            clock_join(&pool, &process, lock);
            assert_ptr_equal(process, lock);
        }
    }
    clock_pool_free(&pool);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(clocks_agree_with_plain_arrays),
        cmocka_unit_test(a_clock_never_goes_back),
        cmocka_unit_test(a_later_clock_is_shared_and_not_copied),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
