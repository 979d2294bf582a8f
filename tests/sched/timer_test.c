#include "../unit.h"
#include "base/random.h"
#include "sched/timer.h"

enum { ALARMS = 5000, LATEST = 100 };

typedef struct {
    Timer timer;
    Nanoseconds deadline;
    bool fired;
} Alarm;

static const Alarm *previous;

static void ring(struct Worker *worker, Timer *timer) {
    (void)worker;
    Alarm *alarm = (Alarm *)timer;
    assert_false(alarm->fired);
    if (previous)
        assert_true(previous->deadline < alarm->deadline ||
                    (previous->deadline == alarm->deadline && previous < alarm));
    alarm->fired = true;
    previous = alarm;
}

TEST(timers_fire_in_order_unless_cancelled) {
    static Alarm alarms[ALARMS];
    TimerHeap heap = {0};
    Random random = {1};
    assert_int_equal(timers_next_deadline(&heap), NEVER);
    for (int i = 0; i < ALARMS; i++) {
        alarms[i] = (Alarm){.timer.fire = ring, .deadline = 1 + random_below(&random, LATEST)};
        assert_true(timer_arm(&heap, &alarms[i].timer, alarms[i].deadline));
    }
    for (int i = 0; i < ALARMS; i += 3)
        timer_cancel(&alarms[i].timer);
    assert_int_equal(timers_next_deadline(&heap), 1);
    for (Nanoseconds now = 0; now <= LATEST; now += LATEST / 2) {
        timers_fire(&heap, NULL, now);
        for (int i = 0; i < ALARMS; i++)
            assert_int_equal(alarms[i].fired, i % 3 != 0 && alarms[i].deadline <= now);
    }
    timer_cancel(&alarms[1].timer); /* too late, and harmless */
    assert_int_equal(timers_count(&heap), 0);
    timers_clear(&heap);
}

static void note_lock(struct Worker *worker, Timer *timer) {
    (void)worker;
    assert_int_equal(timer->heap->lock.held, !timer->may_block);
    ((Alarm *)timer)->fired = true;
}

TEST(a_timer_that_may_block_fires_without_the_lock) {
    Alarm alarms[3];
    TimerHeap heap = {0};
    for (int i = 0; i < 3; i++) {
        alarms[i] = (Alarm){.timer = {.fire = note_lock, .may_block = i == 1}};
        assert_true(timer_arm(&heap, &alarms[i].timer, i));
    }
    timers_fire(&heap, NULL, 2);
    assert_true(alarms[0].fired && alarms[1].fired && alarms[2].fired);
    timers_clear(&heap);
}

/* The first outputs of the reference SplitMix64 from a state of zero. */
TEST(the_generator_never_changes) {
    Random random = {0};
    assert_int_equal(random_next(&random), 0xe220a8397b1dcdafU);
    assert_int_equal(random_next(&random), 0x6e789e6aa1b965f4U);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(timers_fire_in_order_unless_cancelled),
        cmocka_unit_test(a_timer_that_may_block_fires_without_the_lock),
        cmocka_unit_test(the_generator_never_changes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
