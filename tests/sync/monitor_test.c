#include <stdio.h>
#include <string.h>

#include "stage.h"
#include "sync/snapshot.h"

/* Each of these plays one operation and returns who was woken, then "-" if the actor blocked. */
static const char *played(SyncResult result) {
    static char text[16];
    assert_in_range(result, SYNC_DONE, SYNC_BLOCKED);
    snprintf(text, sizeof text, "%s%s", woken(), result == SYNC_BLOCKED ? "-" : "");
    return text;
}

static Condition *innermost_condition(char name) {
    return &((Instance *)actor(name)->holds[actor(name)->depth - 1].monitor)->condition;
}

static const char *enter(char name, int number) {
    Hold *hold = &actor(name)->holds[actor(name)->depth++];
    return played(
        monitor_enter(CONTEXT, waiter(name), &stage.monitors[number].monitor, number, hold));
}

static const char *leave(char name) {
    actor(name)->depth--;
    monitor_leave(CONTEXT, waiter(name));
    return played(SYNC_DONE);
}

static const char *qwait(char name) {
    return played(condition_wait(CONTEXT, waiter(name), innermost_condition(name), 10));
}

static const char *qsignal(char name) {
    return played(condition_signal(CONTEXT, waiter(name), innermost_condition(name)));
}

#define EXPECT(operation, result) assert_string_equal(operation, result)

TEST(hand_over_is_direct_and_in_order) {
    stage_open(NESTING_RELEASE, DISCIPLINE_URGENT);
    EXPECT(enter('a', 0), "");
    EXPECT(enter('a', 0), "");
    EXPECT(enter('b', 0), "-");
    EXPECT(leave('a'), "");
    EXPECT(enter('c', 0), "-");
    EXPECT(leave('a'), "b");
    EXPECT(enter('a', 0), "-");
    EXPECT(leave('b'), "c");
    EXPECT(leave('c'), "a");
    EXPECT(leave('a'), "");
    assert_int_equal(stage.monitors[0].monitor.own.word, 0);
    assert_int_equal(ready_count(), ACTORS);
}

TEST(a_blocked_nested_call_releases_backs_up_and_goes_first) {
    stage_open(NESTING_RELEASE, DISCIPLINE_URGENT);
    EXPECT(enter('a', 0), "");
    EXPECT(enter('b', 0), "-");
    EXPECT(enter('c', 1), "");
    EXPECT(enter('d', 1), "-");
    stage.monitors[1].variables[1] = 5;
    EXPECT(enter('c', 0), "d-");
    stage.monitors[1].variables[1] = 6;
    EXPECT(leave('a'), ""); /* monitor 0 is now kept for c */
    EXPECT(enter('e', 0), "-");
    EXPECT(leave('d'), "c");
    assert_int_equal(stage.monitors[1].variables[1], 5);
    EXPECT(leave('c'), "b");
}

TEST(a_signalled_process_takes_from_one_that_is_returning) {
    stage_open(NESTING_RELEASE, DISCIPLINE_URGENT);
    enter('a', 3), enter('a', 1);
    EXPECT(qwait('a'), "-");
    enter('d', 0), enter('b', 3), enter('b', 2);
    EXPECT(enter('b', 0), "-");
    enter('c', 2);
    EXPECT(leave('d'), ""); /* b has gathered 0 and 3, and waits for 2 */
    enter('c', 1);
    EXPECT(qsignal('c'), "a-");
    EXPECT(leave('a'), "c");
    EXPECT(leave('a'), "");
    EXPECT(leave('c'), "");
    EXPECT(leave('c'), "b");
}

/* a waits, b is inside, and c is at the door. */
static void prepare_signal(Discipline discipline) {
    stage_open(NESTING_RELEASE, discipline);
    enter('a', 0), qwait('a'), enter('b', 0), enter('c', 0);
}

TEST(under_urgent_the_signaller_is_next_but_one) {
    prepare_signal(DISCIPLINE_URGENT);
    EXPECT(qsignal('b'), "a-");
    EXPECT(leave('a'), "b");
    EXPECT(leave('b'), "c");
}

TEST(under_wait_the_signaller_queues_again) {
    prepare_signal(DISCIPLINE_WAIT);
    EXPECT(qsignal('b'), "a-");
    EXPECT(leave('a'), "c");
    EXPECT(leave('c'), "b");
}

TEST(under_return_the_waiter_follows_the_signaller) {
    prepare_signal(DISCIPLINE_RETURN);
    EXPECT(qsignal('b'), "");
    EXPECT(leave('b'), "a");
    EXPECT(leave('a'), "c");
}

TEST(under_continue_the_waiter_queues_again) {
    prepare_signal(DISCIPLINE_CONTINUE);
    EXPECT(qsignal('b'), "");
    EXPECT(leave('b'), "c");
    EXPECT(leave('c'), "a");
}

TEST(under_keep_outer_monitors_stay_held) {
    stage_open(NESTING_KEEP, DISCIPLINE_URGENT);
    enter('a', 1), enter('a', 0);
    EXPECT(enter('b', 1), "-");
    EXPECT(qwait('a'), "-");
    enter('c', 0);
    EXPECT(qsignal('c'), "a-");
    EXPECT(leave('a'), "c");
    EXPECT(leave('a'), "b");
}

TEST(under_global_one_exclusivity_serves_all) {
    stage_open(NESTING_GLOBAL, DISCIPLINE_URGENT);
    enter('a', 1), enter('a', 0);
    EXPECT(enter('b', 2), "-");
    EXPECT(qwait('a'), "b-");
    enter('b', 0);
    EXPECT(qsignal('b'), "a-");
    EXPECT(leave('a'), "");
    EXPECT(leave('a'), "b");
}

TEST(awaiters_are_retested_oldest_first_after_work) {
    stage_open(NESTING_RELEASE, DISCIPLINE_URGENT);
    Monitor *monitor = &stage.monitors[0].monitor;
    enter('a', 0);
    EXPECT(played(await_begin(CONTEXT, waiter('a'), monitor)), "a-");
    EXPECT(played(await_again(CONTEXT, waiter('a'), monitor, NULL)), "-");
    EXPECT(enter('b', 0), "");
    EXPECT(played(await_begin(CONTEXT, waiter('b'), monitor)), "a-");
    EXPECT(enter('c', 0), "-");
    EXPECT(played(await_again(CONTEXT, waiter('a'), monitor, NULL)), "b-");
    await_end(CONTEXT, waiter('b'), monitor);
    EXPECT(leave('b'), "a");
    EXPECT(played(await_again(CONTEXT, waiter('a'), monitor, NULL)), "c-");
}

static int hold_count(char name) {
    int count = 0;
    for (const Hold *hold = waiter(name)->holds; hold; hold = hold->outer)
        count++;
    return count;
}

TEST(a_process_has_one_hold_for_each_monitor) {
    static const int path[] = {0, 0, 1, 0, 1, 1, 2, 0, 2, 1};
    static const int distinct[] = {1, 1, 2, 2, 2, 2, 3, 3, 3, 3};
    enum { DEPTH = sizeof path / sizeof *path };
    for (Nesting nesting = NESTING_RELEASE; nesting <= NESTING_GLOBAL; nesting++) {
        if (nesting != NESTING_RELEASE)
            stage_close(NULL);
        stage_open(nesting, DISCIPLINE_URGENT);
        for (int i = 0; i < DEPTH; i++) {
            EXPECT(enter('a', path[i]), "");
            assert_int_equal(hold_count('a'), distinct[i]);
        }
        EXPECT(enter('b', 0), "-");
        for (int i = DEPTH - 1; i >= 0; i--) {
            assert_int_equal(hold_count('a'), distinct[i]);
            EXPECT(leave('a'), i ? "" : "b");
        }
        assert_null(waiter('a')->holds);
    }
}

TEST(the_earlier_save_wins_and_leaving_forgets) {
    stage_open(NESTING_RELEASE, DISCIPLINE_URGENT);
    int64_t *variables = stage.monitors[0].variables;
    enter('a', 0);
    variables[0] = variables[1] = 1;
    assert_true(snapshot_save(CONTEXT, waiter('a'), variables, 8));
    variables[0] = variables[1] = 2;
    assert_true(snapshot_save(CONTEXT, waiter('a'), variables, 16));
    variables[0] = variables[1] = 3;
    snapshot_write_back(CONTEXT, waiter('a'), &stage.monitors[0].monitor);
    assert_int_equal(variables[0], 1);
    assert_int_equal(variables[1], 2);
    assert_true(snapshot_save(CONTEXT, waiter('a'), variables, 16));
    snapshot_forget_on_return(CONTEXT, waiter('a'));
    assert_null(waiter('a')->snapshots);
    assert_int_equal(stage.quota.left + stage.memory.credit, stage.quota.limit);
}

static void save_chars(char *start, size_t size) {
    assert_true(snapshot_save(CONTEXT, waiter('a'), start, size));
}

static char *open_with_text(const char text[static 8]) {
    stage_open(NESTING_RELEASE, DISCIPLINE_URGENT);
    enter('a', 0);
    return memcpy(stage.monitors[0].variables, text, 8);
}

TEST(a_saved_char_goes_back_without_its_neighbours) {
    char *text = open_with_text("abcdefg");
    save_chars(text + 2, 1);
    save_chars(text + 5, 1);
    memset(text, 'x', 7);
    snapshot_write_back(CONTEXT, waiter('a'), &stage.monitors[0].monitor);
    assert_string_equal(text, "xxcxxfx");
}

TEST(the_earlier_save_wins_for_each_char) {
    char *text = open_with_text("abcdefg");
    save_chars(text + 2, 1);
    memset(text, 'x', 7);
    save_chars(text, 8);
    memset(text, 'y', 7);
    save_chars(text + 3, 1);
    snapshot_write_back(CONTEXT, waiter('a'), &stage.monitors[0].monitor);
    assert_string_equal(text, "xxcxxxx");
}

static bool first_slot_holds_chars(const Sync *sync, const Waiter *user, const int64_t *slot) {
    (void)sync, (void)user;
    return slot == stage.monitors[0].variables;
}

static void expect_change(SyncContext *context, const Action *action) {
    (void)context;
    assert_int_equal((const char *)action->object - (const char *)stage.monitors[0].variables,
                     mock());
    assert_int_equal(action->value, mock());
}

TEST(a_restore_announces_each_scalar_that_it_changes) {
    char *text = open_with_text("abcdefg");
    stage.monitors[0].variables[1] = 1000;
    save_chars(text, 16);
    text[1] = text[6] = 'x';
    stage.monitors[0].variables[1] = 70000;
    stage.sync.plan.holds_chars = first_slot_holds_chars;
    stage.context.watched = ACTION(RESTORE);
    stage.context.watcher = expect_change;
    const int offsets_and_values[] = {1, 'b', 6, 'g', 8, 1000};
    for (size_t i = 0; i < sizeof offsets_and_values / sizeof(int); i++)
        will_return(expect_change, offsets_and_values[i]);
    snapshot_write_back(CONTEXT, waiter('a'), &stage.monitors[0].monitor);
    assert_string_equal(text, "abcdefg");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        STAGED(hand_over_is_direct_and_in_order),
        STAGED(a_blocked_nested_call_releases_backs_up_and_goes_first),
        STAGED(a_signalled_process_takes_from_one_that_is_returning),
        STAGED(under_urgent_the_signaller_is_next_but_one),
        STAGED(under_wait_the_signaller_queues_again),
        STAGED(under_return_the_waiter_follows_the_signaller),
        STAGED(under_continue_the_waiter_queues_again),
        STAGED(under_keep_outer_monitors_stay_held),
        STAGED(under_global_one_exclusivity_serves_all),
        STAGED(awaiters_are_retested_oldest_first_after_work),
        STAGED(a_process_has_one_hold_for_each_monitor),
        STAGED(the_earlier_save_wins_and_leaving_forgets),
        STAGED(a_saved_char_goes_back_without_its_neighbours),
        STAGED(the_earlier_save_wins_for_each_char),
        STAGED(a_restore_announces_each_scalar_that_it_changes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
