#include <pthread.h>
#include <stdlib.h>

#include "../unit.h"
#include "sched/threads/deque.h"

enum { ITEMS = 200000, THIEVES = 3 };

TEST(batches_are_first_in_first_out) {
    Task tasks[4];
    Batch batch = {NULL};
    Batch more = batch_of(&tasks[2]);
    assert_null(batch_pop(&batch));
    batch_push(&batch, &tasks[1]);
    batch_push_front(&batch, &tasks[0]);
    batch_push(&more, &tasks[3]);
    batch_append(&batch, more);
    batch_append(&batch, (Batch){NULL});
    for (int i = 0; i < 4; i++)
        assert_ptr_equal(batch_pop(&batch), &tasks[i]);
    assert_true(batch_is_empty(batch));
}

TEST(the_owner_takes_the_newest_and_a_thief_the_oldest) {
    static Task tasks[1000];
    Deque deque = {0};
    assert_null(deque_pop(&deque).last);
    assert_null(deque_steal(&deque).last);
    for (int i = 0; i < 1000; i++)
        assert_true(deque_push(&deque, batch_of(&tasks[i])));
    assert_int_equal(deque_length(&deque), 1000);
    for (int i = 0; i < 500; i++) {
        assert_ptr_equal(deque_steal(&deque).last, &tasks[i]);
        assert_ptr_equal(deque_pop(&deque).last, &tasks[999 - i]);
    }
    assert_null(deque_pop(&deque).last);
    deque_free(&deque);
}

typedef struct {
    Task task;
    int takings; /* plain, so that ThreadSanitizer checks the hand-over */
} Item;

typedef struct {
    Deque deque;
    atomic_bool done;
} Contest;

static void take(Batch batch) {
    if (batch.last)
        ((Item *)batch.last)->takings++;
}

static void *steal_until_done(void *argument) {
    Contest *contest = argument;
    while (!contest->done)
        take(deque_steal(&contest->deque));
    return NULL;
}

/* The bursts grow, so the array is replaced again and again under the thieves. */
TEST(each_item_is_taken_once_while_the_deque_grows) {
    Contest contest = {0};
    Item *items = malloc(ITEMS * sizeof *items);
    pthread_t thieves[THIEVES];
    for (int i = 0; i < THIEVES; i++)
        assert_int_equal(pthread_create(&thieves[i], NULL, steal_until_done, &contest), 0);
    for (int i = 0; i < ITEMS; i++) {
        items[i].takings = 0;
        assert_true(deque_push(&contest.deque, batch_of(&items[i].task)));
        if (i < ITEMS / 2 || i % 7 == 0)
            take(deque_pop(&contest.deque));
    }
    while (deque_length(&contest.deque))
        take(deque_pop(&contest.deque));
    contest.done = true;
    for (int i = 0; i < THIEVES; i++)
        pthread_join(thieves[i], NULL);
    for (int i = 0; i < ITEMS; i++)
        assert_int_equal(items[i].takings, 1);
    deque_free(&contest.deque);
    free(items);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(batches_are_first_in_first_out),
        cmocka_unit_test(the_owner_takes_the_newest_and_a_thief_the_oldest),
        cmocka_unit_test(each_item_is_taken_once_while_the_deque_grows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
