#include "stage.h"

static Event event;

static void enrol(const char *names) {
    stage_open(NESTING_RELEASE, DISCIPLINE_URGENT);
    event = (Event){0};
    for (; *names; names++) {
        event_enrol(waiter(*names), &event);
        event_enrol(waiter(*names), &event); /* twice counts once */
        assert_true(event_admit(&stage.main, waiter(*names)));
    }
}

TEST(a_round_ends_with_the_last_arrival_or_resignation) {
    enrol("abc");
    for (int round = 0; round < 2; round++) {
        event_sync(CONTEXT, waiter('a'), &event);
        event_sync(CONTEXT, waiter('b'), &event);
        assert_string_equal(woken(), "");
        (round ? event_resign : event_sync)(CONTEXT, waiter('c'), &event);
        assert_string_equal(woken(), round ? "ab" : "abc");
        assert_int_equal(ready_count(), ACTORS);
    }
    assert_int_equal(event_sync(CONTEXT, waiter('c'), &event), SYNC_NOT_ENROLLED);
}

TEST(without_a_census_arrivals_are_counted_in_together) {
    enrol("ab");
    stage.context.counting = false;
    event_sync(CONTEXT, waiter('a'), &event);
    event_sync(CONTEXT, waiter('b'), &event);
    assert_int_equal(event.arrived, 0);
    assert_true(stage.sched->workers->deferred);
    event_count_arrivals(CONTEXT);
    assert_string_equal(woken(), "ab");
}

TEST(await_follows_arrive) {
    enrol("ab");
    assert_int_equal(event_await(CONTEXT, waiter('a'), &event), SYNC_EVENT_MISUSE);
    assert_int_equal(event_arrive(CONTEXT, waiter('a'), &event), SYNC_DONE);
    assert_int_equal(event_arrive(CONTEXT, waiter('a'), &event), SYNC_EVENT_MISUSE);
    assert_int_equal(event_sync(CONTEXT, waiter('a'), &event), SYNC_EVENT_MISUSE);
    assert_int_equal(event_await(CONTEXT, waiter('a'), &event), SYNC_BLOCKED);
    event_arrive(CONTEXT, waiter('b'), &event);
    assert_string_equal(woken(), "a");
    assert_int_equal(event_await(CONTEXT, waiter('b'), &event), SYNC_DONE);
}

TEST(the_last_child_hands_the_place_back) {
    enrol("ab");
    Team children;
    team_init(&children, waiter('a'));
    for (const char *name = "cd"; *name; name++) {
        event_enrol(waiter(*name), &event);
        team_add(&children, waiter(*name));
    }
    join_start(CONTEXT, &children);
    assert_string_equal(woken(), "cd");
    event_sync(CONTEXT, waiter('b'), &event);
    event_resign(CONTEXT, waiter('c'), &event);
    event_resign(CONTEXT, waiter('d'), &event);
    assert_string_equal(woken(), "");
    event_sync(CONTEXT, waiter('a'), &event);
    assert_string_equal(woken(), "ab");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        STAGED(a_round_ends_with_the_last_arrival_or_resignation),
        STAGED(without_a_census_arrivals_are_counted_in_together),
        STAGED(await_follows_arrive),
        STAGED(the_last_child_hands_the_place_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
