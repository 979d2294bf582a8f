#include <string.h>

#include "stage.h"
#include "sync/select.h"

enum { ON_RETEST = 7, ON_TIMEOUT, ON_TERMINATE };
enum { OPTION_BYTES = sizeof(Option) + sizeof(int64_t), MOST_OPTIONS = 4 };

static struct {
    Selection selection;
    _Alignas(Option) char options[MOST_OPTIONS][OPTION_BYTES];
} records[ACTORS];

/* Alternative i accepts entry i. */
static Selection *offer(char name, int entries) {
    Selection *selection = &records[name - 'a'].selection;
    selection_open(selection, records[name - 'a'].options, OPTION_BYTES, stage.synchronisers,
                   false);
    for (int i = 0; i < entries; i++)
        selection_add(selection, OPTION_ACCEPT, entry(i), i);
    return selection;
}

static void add_timeout(Selection *selection) {
    selection_add(selection, OPTION_DELAY, NULL, ON_TIMEOUT)->room[0] = 5;
}

static Selection *offer_and_retest(char name) {
    Selection *selection = offer(name, 1);
    selection_add_retest(selection, ON_RETEST);
    return selection;
}

static void let_time_pass(void) {
    timers_fire(&stage.sched->workers->timers, stage.sched->workers, NEVER);
}

TEST(callers_are_served_in_order_and_wait_for_the_reply) {
    stage_open(NESTING_RELEASE, DISCIPLINE_URGENT);
    entry_call(CONTEXT, waiter('c'), entry(0), 0);
    entry_call(CONTEXT, waiter('b'), entry(0), 0);
    for (int i = 0; i < 2; i++)
        assert_int_equal(select_wait(CONTEXT, waiter('a'), offer('a', 2), 0), SYNC_DONE);
    assert_string_equal(woken(), "");
    rendezvous_end(CONTEXT, waiter('a'));
    assert_string_equal(woken(), "b");
    rendezvous_end(CONTEXT, waiter('a'));
    assert_string_equal(woken(), "c");
}

TEST(a_call_takes_all_of_a_servers_offers) {
    stage_open(NESTING_RELEASE, DISCIPLINE_URGENT);
    Selection *selection = offer('a', 2);
    assert_int_equal(select_wait(CONTEXT, waiter('a'), selection, 0), SYNC_BLOCKED);
    entry_call(CONTEXT, waiter('b'), entry(1), 0);
    entry_call(CONTEXT, waiter('c'), entry(0), 0);
    assert_string_equal(woken(), "a");
    assert_int_equal(select_choice(selection)->alternative, 1);
    assert_ptr_equal(waiter('a')->serving, waiter('b'));
    assert_int_equal(ready_count(), ACTORS - 2);
}

TEST(a_time_out_loses_to_an_earlier_call_and_beats_a_later_one) {
    stage_open(NESTING_RELEASE, DISCIPLINE_URGENT);
    for (int call_first = 1; call_first >= 0; call_first--) {
        Selection *selection = offer('a', 1);
        add_timeout(selection);
        assert_int_equal(select_wait(CONTEXT, waiter('a'), selection, 0), SYNC_BLOCKED);
        if (!call_first)
            let_time_pass();
        entry_call(CONTEXT, waiter(call_first ? 'b' : 'c'), entry(0), 0);
        let_time_pass();
        assert_string_equal(woken(), "a");
        assert_int_equal(select_choice(selection)->alternative, call_first ? 0 : ON_TIMEOUT);
    }
}

TEST(a_timed_call_is_withdrawn_only_if_not_accepted) {
    stage_open(NESTING_RELEASE, DISCIPLINE_URGENT);
    TimedCall calls[3];
    assert_int_equal(entry_try_call(CONTEXT, waiter('d'), entry(0), 0, &calls[2], 0), SYNC_DONE);
    assert_true(entry_was_refused(&calls[2]));
    entry_try_call(CONTEXT, waiter('b'), entry(0), 0, &calls[0], 5);
    entry_try_call(CONTEXT, waiter('c'), entry(0), 0, &calls[1], 5);
    select_wait(CONTEXT, waiter('a'), offer('a', 1), 0);
    let_time_pass();
    assert_string_equal(woken(), "c");
    assert_false(entry_was_refused(&calls[0]));
    assert_true(entry_was_refused(&calls[1]));
}

TEST(the_end_of_a_process_sends_a_server_back_to_its_test) {
    stage_open(NESTING_RELEASE, DISCIPLINE_URGENT);
    Selection *selection = offer_and_retest('a');
    assert_int_equal(select_wait(CONTEXT, waiter('a'), selection, 0), SYNC_BLOCKED);
    join_end_member(CONTEXT, waiter('b'));
    assert_string_equal(woken(), "a");
    assert_int_equal(select_choice(selection)->alternative, ON_RETEST);
    assert_int_equal(sync_active(&stage.sync), ACTORS - 1);
    assert_int_equal(select_wait(CONTEXT, waiter('a'), selection, 0), SYNC_DONE);
    assert_int_equal(select_wait(CONTEXT, waiter('a'), selection, 1), SYNC_BLOCKED);
}

static char wakes[ACTORS + 1];

static void note_wake(SyncContext *context, const Action *action) {
    (void)context;
    wakes[strlen(wakes)] = (char)('a' + ((const Actor *)action->process - stage.actors));
}

static SyncResult wait_to_retest(char name, int synchroniser) {
    Selection *selection = offer(name, 0);
    selection->synchroniser = &stage.synchronisers[synchroniser];
    selection_add(selection, OPTION_TERMINATE, NULL, ON_TERMINATE);
    selection_add_retest(selection, ON_RETEST);
    return select_wait(CONTEXT, waiter(name), selection, stage.sync.ended);
}

TEST(an_end_visits_only_synchronisers_with_servers_and_by_number) {
    stage_open(NESTING_RELEASE, DISCIPLINE_URGENT);
    CONTEXT->watcher = note_wake;
    CONTEXT->watched = ACTION(WAKE);
    for (const char *ender = "ef"; *ender; ender++) {
        memset(wakes, 0, sizeof wakes);
        for (int i = 0; i < 4; i++)
            assert_int_equal(wait_to_retest("abcd"[i], "3031"[i] - '0'), SYNC_BLOCKED);
        assert_int_equal(stage.sync.retest_list.count, 3);
        join_end_member(CONTEXT, waiter(*ender));
        assert_string_equal(wakes, "bdac");
        assert_string_equal(woken(), "abcd");
        assert_int_equal(stage.sync.retest_list.count, 0);
        for (int i = 0; i < 4; i++)
            assert_int_equal(select_choice(&records[i].selection)->alternative, ON_RETEST);
    }
    assert_int_equal(ready_count(), 4);
}

TEST(terminate_waits_for_the_whole_team_and_then_beats_a_time_out) {
    stage_open(NESTING_RELEASE, DISCIPLINE_URGENT);
    Selection *selections[] = {offer('a', 1), offer('b', 1)};
    add_timeout(selections[1]);
    for (int i = 0; i < 2; i++) {
        selection_add(selections[i], OPTION_TERMINATE, NULL, ON_TERMINATE);
        select_wait(CONTEXT, &stage.actors[i].waiter, selections[i], 0);
    }
    for (const char *name = "cdef"; *name; name++) {
        assert_string_equal(woken(), "");
        join_end_member(CONTEXT, waiter(*name));
    }
    let_time_pass();
    assert_string_equal(woken(), "ab");
    for (int i = 0; i < 2; i++) {
        assert_int_equal(select_choice(selections[i])->alternative, ON_TERMINATE);
        join_end_member(CONTEXT, &stage.actors[i].waiter);
    }
    assert_true(ring_is_empty(&entry(0)->offers));
    assert_string_equal(woken(), "M");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        STAGED(callers_are_served_in_order_and_wait_for_the_reply),
        STAGED(a_call_takes_all_of_a_servers_offers),
        STAGED(a_time_out_loses_to_an_earlier_call_and_beats_a_later_one),
        STAGED(a_timed_call_is_withdrawn_only_if_not_accepted),
        STAGED(the_end_of_a_process_sends_a_server_back_to_its_test),
        STAGED(an_end_visits_only_synchronisers_with_servers_and_by_number),
        STAGED(terminate_waits_for_the_whole_team_and_then_beats_a_time_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
