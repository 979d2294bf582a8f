/* Wait queues, semaphores, coroutines and the table under them. */
#include <stdlib.h>

#include "stage.h"
#include "sync/coroutine.h"
#include "sync/semaphore.h"

enum { MANY = 100000 };

TEST(a_wait_queue_is_ordered_by_priority_and_then_arrival) {
    Waiter *waiters = calloc(MANY, sizeof *waiters);
    WaitQueue queue = {0};
    Random random = {3};
    for (int i = 0; i < MANY; i++)
        wait_queue_push(&queue, &waiters[i], random_below(&random, 1000));
    const Waiter *previous = wait_queue_pop(&queue);
    for (int i = 1; i < MANY; i++) {
        const Waiter *next = wait_queue_pop(&queue);
        assert_true(previous->rank.priority < next->rank.priority ||
                    (previous->rank.priority == next->rank.priority && previous < next));
        previous = next;
    }
    assert_null(wait_queue_pop(&queue));
    free(waiters);
}

TEST(a_semaphore_wakes_the_longest_waiter) {
    stage_open(NESTING_RELEASE, DISCIPLINE_URGENT);
    int64_t gate = 1;
    assert_int_equal(semaphore_wait(CONTEXT, waiter('a'), &gate), SYNC_DONE);
    for (const char *name = "cbd"; *name; name++)
        assert_int_equal(semaphore_wait(CONTEXT, waiter(*name), &gate), SYNC_BLOCKED);
    assert_int_equal(ready_count(), ACTORS - 3);
    for (const char *name = "cbd"; *name; name++) {
        semaphore_signal(CONTEXT, waiter('f'), &gate, false);
        assert_string_equal(woken(), ((char[]){*name, 0}));
        assert_int_equal(gate, 0);
    }
    semaphore_signal(CONTEXT, waiter('f'), &gate, false);
    assert_int_equal(gate, 1);
    gate = INT64_MAX;
    assert_int_equal(semaphore_signal(CONTEXT, waiter('f'), &gate, false), SYNC_OVERFLOW);
    assert_int_equal(gate, INT64_MAX);
}

TEST(a_signal_that_missed_a_waiter_is_passed_on_unless_it_has_been_taken) {
    stage_open(NESTING_RELEASE, DISCIPLINE_URGENT);
    int64_t gate = 0;
    assert_int_equal(semaphore_wait(CONTEXT, waiter('a'), &gate), SYNC_BLOCKED);
    semaphore_pass_on(CONTEXT, &gate);
    assert_string_equal(woken(), "");
    gate = 2;
    semaphore_pass_on(CONTEXT, &gate);
    semaphore_pass_on(CONTEXT, &gate);
    assert_string_equal(woken(), "a");
    assert_int_equal(gate, 1);
}

TEST(a_binary_semaphore_is_never_raised_above_one) {
    stage_open(NESTING_RELEASE, DISCIPLINE_URGENT);
    int64_t gate = 0;
    assert_int_equal(semaphore_wait(CONTEXT, waiter('a'), &gate), SYNC_BLOCKED);
    assert_int_equal(semaphore_signal(CONTEXT, waiter('f'), &gate, true), SYNC_DONE);
    assert_string_equal(woken(), "a");
    assert_int_equal(semaphore_signal(CONTEXT, waiter('f'), &gate, true), SYNC_DONE);
    assert_int_equal(semaphore_signal(CONTEXT, waiter('f'), &gate, true), SYNC_OUT_OF_RANGE);
    assert_int_equal(gate, 1);
}

TEST(many_semaphores_keep_their_waiters_apart) {
    stage_open(NESTING_RELEASE, DISCIPLINE_URGENT);
    Waiter *waiters = calloc(MANY, sizeof *waiters);
    int64_t *gates = calloc(MANY / 2, sizeof *gates);
    for (int i = 0; i < MANY; i++)
        assert_int_equal(semaphore_wait(CONTEXT, &waiters[i], &gates[i / 2]), SYNC_BLOCKED);
    for (int i = 0; i < MANY; i++) {
        semaphore_signal(CONTEXT, waiter('f'), &gates[i / 2], false);
        assert_ptr_equal(stage.sched->workers->next, &waiters[i].task);
    }
    free(gates);
    free(waiters);
}

TEST(an_early_makeready_is_remembered_once) {
    stage_open(NESTING_RELEASE, DISCIPLINE_URGENT);
    Identity a = {.waiter = waiter('a')};
    Identity b = {.waiter = waiter('b')};
    identity_register(&stage.sync, &a, 1);
    identity_register(&stage.sync, &b, 2);
    coroutine_make_ready(CONTEXT, &b, 1);
    coroutine_make_ready(CONTEXT, &b, 1);
    assert_int_equal(coroutine_suspend(CONTEXT, &a), SYNC_DONE);
    assert_int_equal(coroutine_suspend(CONTEXT, &a), SYNC_BLOCKED);
    assert_int_equal(coroutine_transfer(CONTEXT, &b, 1), SYNC_BLOCKED);
    assert_string_equal(woken(), "a");
    assert_int_equal(ready_count(), ACTORS - 1);
    identity_retire(&stage.sync, &a);
    assert_int_equal(coroutine_make_ready(CONTEXT, &b, 1), SYNC_NO_SUCH_PROCESS);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_wait_queue_is_ordered_by_priority_and_then_arrival),
        STAGED(a_semaphore_wakes_the_longest_waiter),
        STAGED(a_signal_that_missed_a_waiter_is_passed_on_unless_it_has_been_taken),
        STAGED(a_binary_semaphore_is_never_raised_above_one),
        STAGED(many_semaphores_keep_their_waiters_apart),
        STAGED(an_early_makeready_is_remembered_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
