/* The governor against made-up programs, in made-up time. */
#include "../unit.h"
#include "sched/threads/governor.h"

/* The effort that a program gets through in a microsecond, at a width. */
typedef int64_t Program(unsigned width);

static int64_t scales(unsigned width) {
    return 1000 * (int64_t)width;
}

static int64_t fights(unsigned width) {
    return width == 1 ? 500 : 150;
}

static int64_t peaks_at_eight(unsigned width) {
    return width <= 8 ? scales(width) : 3000;
}

static int64_t fills_two_cpus(unsigned width) {
    return scales(width < 2 ? width : 2);
}

static Governor governor;
static Nanoseconds now, until_reading;
static int64_t searches_per_worker; /* in each reading */

static void start(unsigned workers, unsigned cpus) {
    governor_init(&governor, workers, cpus);
    now = searches_per_worker = 0;
    until_reading = MICROSECOND;
}

/* Returns the percentage of the time that was spent at `width`. */
static int64_t share_at(unsigned width, Program *program, bool meets, Nanoseconds duration) {
    Nanoseconds start = now, there = 0;
    while (now - start < duration) {
        int64_t effort = program(governor.width) * until_reading / MICROSECOND;
        there += governor.width == width ? until_reading : 0;
        now += until_reading;
        Reading reading = {now,
                           until_reading,
                           effort,
                           .meetings = meets ? effort / 100 : 0,
                           .searches = searches_per_worker * governor.width,
                           .busy = governor.width};
        until_reading = governor_consider(&governor, reading);
    }
    return 100 * there / (now - start);
}

TEST(tasks_that_never_meet_keep_every_worker) {
    start(8, 2);
    assert_int_equal(share_at(8, fills_two_cpus, false, SECOND), 100);
}

TEST(tasks_that_meet_and_gain_lose_little_to_trials) {
    start(64, 64);
    assert_in_range(share_at(64, scales, true, SECOND), 98, 99);
}

TEST(tasks_that_fight_get_one_worker) {
    start(2, 2);
    assert_in_range(share_at(1, fights, true, SECOND), 97, 99);
    start(2, 2);
    assert_in_range(share_at(1, fills_two_cpus, true, SECOND), 0, 2);
}

TEST(slowness_alone_prompts_a_trial) {
    start(2, 2);
    assert_in_range(share_at(1, fights, false, SECOND), 97, 99);
}

TEST(tasks_that_meet_get_no_more_threads_than_cpus) {
    start(8, 2);
    assert_in_range(share_at(2, fills_two_cpus, true, SECOND), 97, 99);
}

TEST(nor_do_tasks_that_keep_leaving_workers_idle) {
    start(8, 2);
    searches_per_worker = 10;
    assert_int_equal(share_at(2, fills_two_cpus, false, SECOND), 99);
}

TEST(it_finds_a_width_in_between) {
    start(16, 16);
    assert_in_range(share_at(8, peaks_at_eight, true, SECOND), 97, 99);
}

TEST(it_follows_a_change_of_work_without_waiting_for_its_next_trial) {
    start(2, 2);
    share_at(1, fights, true, SECOND);
    assert_in_range(share_at(2, scales, false, 40LL * MILLISECOND), 85, 100);
    assert_in_range(share_at(1, fights, true, 40LL * MILLISECOND), 75, 100);
}

static unsigned width_after(Nanoseconds duration, int64_t effort, unsigned busy) {
    now += duration;
    governor_consider(&governor, (Reading){now, duration, effort, effort / 100, .busy = busy});
    return governor.width;
}

TEST(a_trial_waits_a_while_for_spare_workers_to_stand_down) {
    start(2, 2);
    while (width_after(MILLISECOND, 150000, 2) == 2)
        continue;
    for (int reading = 0; reading < 4; reading++)
        assert_int_equal(width_after(MILLISECOND, 150000, 2), 1);
    assert_int_equal(width_after(MILLISECOND, 150000, 2), 2);
}

TEST(two_workers_get_no_credit_for_what_one_did_alone) {
    start(2, 2);
    width_after(MILLISECOND, 500000, 1);
    width_after(MILLISECOND, 500000, 1);
    width_after(20LL * MILLISECOND, 1000, 1);
    assert_int_equal(width_after(MILLISECOND, 150000, 2), 1);
    width_after(MILLISECOND, 450000, 1);
    assert_int_equal(width_after(MILLISECOND, 450000, 1), 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tasks_that_never_meet_keep_every_worker),
        cmocka_unit_test(tasks_that_meet_and_gain_lose_little_to_trials),
        cmocka_unit_test(tasks_that_fight_get_one_worker),
        cmocka_unit_test(slowness_alone_prompts_a_trial),
        cmocka_unit_test(tasks_that_meet_get_no_more_threads_than_cpus),
        cmocka_unit_test(nor_do_tasks_that_keep_leaving_workers_idle),
        cmocka_unit_test(a_trial_waits_a_while_for_spare_workers_to_stand_down),
        cmocka_unit_test(two_workers_get_no_credit_for_what_one_did_alone),
        cmocka_unit_test(it_finds_a_width_in_between),
        cmocka_unit_test(it_follows_a_change_of_work_without_waiting_for_its_next_trial),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
