/* Placement against made-up tasks, in made-up time. */
#include "../unit.h"
#include "base/random.h"
#include "sched/threads/placement.h"

enum { PERIOD = 10 * MICROSECOND, PACE_ALONE = 5000 /* in a period */, LINES = 1 << 16 };

typedef struct {
    Placement placement;
    Meetings meetings;
    int64_t effort;
} Side;

/* What tasks do in a period: they meet so often, at so many objects in a row. */
typedef struct {
    int meetings, first, objects;
} Habit;

static const Habit fights = {1000, 1, 1}, fights_elsewhere = {1000, 2, 1};

static _Alignas(CACHE_LINE) char objects[LINES][CACHE_LINE];
static Side here, there;
static Nanoseconds now;
static Random chance;

static void start(void) {
    here = there = (Side){0};
    now = 0;
}

static Advice review(Side *side, Habit habit, int64_t effort) {
    for (int i = 0; i < habit.meetings; i++)
        meetings_note(&side->meetings,
                      objects[habit.first + random_below(&chance, (uint32_t)habit.objects)]);
    side->effort += effort;
    side->placement.reviewed_at = now - PERIOD;
    return placement_review(&side->placement, &(side == &here ? &there : &here)->placement,
                            &side->meetings, now, side->effort);
}

/* Both work for a period, each with that effort. Returns the advice for the newcomer. */
static Advice both(Habit ours, Habit theirs, int64_t effort) {
    now += PERIOD;
    placement_show_nothing(&here.placement);
    review(&there, theirs, effort);
    return review(&here, ours, effort);
}

static void work_alone_until_open(void) {
    placement_show_nothing(&here.placement);
    while (placement_is_closed(&there.placement, now)) {
        now += PERIOD;
        assert_int_equal(review(&there, fights, PACE_ALONE), ADVICE_NONE);
    }
}

static void learn_the_pace(void) {
    start();
    assert_int_equal(both(fights, fights, PACE_ALONE), ADVICE_MOVE);
    assert_true(placement_is_closed(&there.placement, now));
    work_alone_until_open();
}

/* Returns how long they stayed apart. */
static Nanoseconds stay_apart(int64_t effort) {
    Nanoseconds since = now;
    while (both(fights, fights, effort) != ADVICE_MOVE)
        continue;
    return now - since;
}

TEST(tasks_that_meet_at_other_objects_or_seldom_are_left_alone) {
    start();
    const Habit seldom = {2, 1, 1};
    assert_int_equal(both(fights, fights_elsewhere, 1), ADVICE_NONE);
    assert_int_equal(both(seldom, seldom, 1), ADVICE_NONE);
    assert_int_equal(both(fights, seldom, 1), ADVICE_NONE);
    assert_int_equal(both(seldom, fights, 1), ADVICE_NONE);
    assert_false(placement_is_closed(&there.placement, now));
}

TEST(a_few_shared_objects_are_a_fight_and_very_many_are_not) {
    const Habit few = {1000, 1, 16}, many = {1000, 1, LINES - 1};
    int moves[2] = {0};
    for (int trial = 0; trial < 1000; trial++) {
        start();
        moves[0] += both(few, few, 1) == ADVICE_MOVE;
        start();
        moves[1] += both(many, many, 1) == ADVICE_MOVE;
    }
    assert_int_equal(moves[0], 1000);
    assert_in_range(moves[1], 0, 20);
}

TEST(fighting_takes_a_small_share_of_the_time) {
    learn_the_pace();
    Nanoseconds apart = 0;
    for (int round = 0; round < 100; round++) {
        apart += stay_apart(PACE_ALONE / 5);
        work_alone_until_open();
    }
    assert_in_range(apart, 1, now / 20);
}

TEST(tasks_that_gain_stay_apart_until_the_pace_is_out_of_date) {
    learn_the_pace();
    assert_int_equal(both(fights, fights, PACE_ALONE * 3 / 4), ADVICE_STAY);
    assert_in_range(stay_apart(PACE_ALONE * 3 / 4), 50 * MILLISECOND, 200 * MILLISECOND);
}

TEST(a_gain_outweighs_a_slow_period_but_not_a_change_for_good) {
    learn_the_pace();
    for (int period = 0; period < 1000; period++)
        assert_int_equal(both(fights, fights, period % 10 == 9 ? 0 : PACE_ALONE), ADVICE_STAY);
    assert_in_range(stay_apart(0), PERIOD, 2 * MILLISECOND);
}

TEST(to_take_turns_on_two_workers_is_no_gain) {
    learn_the_pace();
    placement_rest(&there.placement, now);
    assert_in_range(stay_apart(PACE_ALONE * 3 / 4), PERIOD, MILLISECOND);
}

TEST(the_pace_is_not_measured_while_others_are_still_to_move) {
    start();
    for (int group = 0; group < 5; group++) {
        now += PERIOD;
        assert_int_not_equal(review(&there, fights, PACE_ALONE / 20), ADVICE_MOVE);
        assert_int_equal(review(&here, fights, PACE_ALONE / 20), ADVICE_MOVE);
    }
    assert_true(there.placement.pace_alone == 0);
}

TEST(a_rest_is_not_counted_against_the_tasks) {
    start();
    placement_rest(&here.placement, PERIOD);
    placement_resume(&here.placement, 3 * (Nanoseconds)PERIOD);
    assert_int_equal(here.placement.reviewed_at, 2 * PERIOD);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tasks_that_meet_at_other_objects_or_seldom_are_left_alone),
        cmocka_unit_test(a_few_shared_objects_are_a_fight_and_very_many_are_not),
        cmocka_unit_test(fighting_takes_a_small_share_of_the_time),
        cmocka_unit_test(tasks_that_gain_stay_apart_until_the_pace_is_out_of_date),
        cmocka_unit_test(a_gain_outweighs_a_slow_period_but_not_a_change_for_good),
        cmocka_unit_test(to_take_turns_on_two_workers_is_no_gain),
        cmocka_unit_test(the_pace_is_not_measured_while_others_are_still_to_move),
        cmocka_unit_test(a_rest_is_not_counted_against_the_tasks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
