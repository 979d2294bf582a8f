/* The real deque, under every interleaving and every delay of a store. Whether an outgrown array is
 * freed too soon is left to deque_test.c and the sanitizers. */
#include "modelled.h"

#include <string.h>

#include "../unit.h"
#include "base/delicate.h"

/* The soak's deque, which outgrows its first array at the third item. */
#undef IN_SOAK
#define IN_SOAK(soak, usual) (soak)
#include "sched/threads/deque.c" /* NOLINT(bugprone-suspicious-include) */

void grace_enter(void) {}

void grace_leave(void *guarded) {
    (void)guarded;
}

void grace_wait(void *guarded) {
    (void)guarded;
}

enum { MOST_ITEMS = 4 };

/* A thread's script has a letter for each call: + push, - pop, o take the oldest, s steal. The
 * first thread is the owner, and ends by popping all that is left. */
typedef struct {
    Deque deque;
    const char *scripts[MODEL_THREADS];
    Task items[MOST_ITEMS];
    int pushed;
    int takings[MODEL_THREADS][MOST_ITEMS];
} Contest;

static bool take(Contest *contest, int thread, Batch batch) {
    if (batch.last)
        contest->takings[thread][batch.last - contest->items]++;
    return batch.last;
}

static void follow_script(void *context, int thread) {
    Contest *contest = context;
    Deque *deque = &contest->deque;
    int pushed = 0;
    memset(contest->takings[thread], 0, sizeof contest->takings[thread]);
    for (const char *call = contest->scripts[thread]; *call; call++) {
        if (*call == '+')
            deque_push(deque, batch_of(&contest->items[pushed++]));
        else if (*call == '-')
            take(contest, thread, deque_pop(deque));
        else
            take(contest, thread, *call == 'o' ? deque_take_oldest(deque) : deque_steal(deque));
    }
    if (thread > 0)
        return;
    contest->pushed = pushed;
    while (take(contest, thread, deque_pop(deque)))
        continue;
}

static bool each_is_taken_once(void *context) {
    const Contest *contest = context;
    for (int item = 0; item < MOST_ITEMS; item++) {
        int takings = 0;
        for (int thread = 0; thread < MODEL_THREADS; thread++)
            takings += contest->takings[thread][item];
        if (takings != (item < contest->pushed))
            return false;
    }
    return true;
}

static void check(const char *owner, const char *thief, const char *other_thief) {
    Contest contest = {.scripts = {owner, thief, other_thief}};
    ModelVerdict verdict =
        model_check(&(Model){MODEL_THREADS, &contest, follow_script, each_is_taken_once});
    print_message("%zu states, %zu endings\n", verdict.states, verdict.endings);
    assert_true(verdict.endings > 1);
    if (verdict.wrong_endings)
        fail_msg("an item is lost or taken twice in %zu endings", verdict.wrong_endings);
}

TEST(three_want_the_last_item) {
    check("+", "s", "s");
}

/* If the pop's load overtook its store, it would take the second item with no claim. */
TEST(a_thief_catches_up_with_a_pop) {
    check("++", "ss", "");
}

TEST(two_thieves_catch_up_with_a_pop) {
    check("++", "s", "s");
}

TEST(the_array_grows_under_a_thief) {
    check("+++", "ss", "");
}

TEST(a_slot_is_used_again_under_a_thief) {
    check("++o+-+", "s", "");
}

/* The model itself: two threads each raise a flag, and then look at the other's. */
typedef struct {
    memory_order store, load;
    _Atomic int64_t flags[2];
    int64_t seen[2];
} Flags;

static void raise_and_look(void *context, int thread) {
    Flags *flags = context;
    atomic_store_explicit(&flags->flags[thread], 1, flags->store);
    flags->seen[thread] = atomic_load_explicit(&flags->flags[1 - thread], flags->load);
}

static bool one_saw_the_other(void *context) {
    const Flags *flags = context;
    return flags->seen[0] || flags->seen[1];
}

static bool both_can_miss(memory_order store, memory_order load) {
    Flags flags = {.store = store, .load = load};
    return model_check(&(Model){2, &flags, raise_and_look, one_saw_the_other}).wrong_endings;
}

TEST(a_load_overtakes_a_store_unless_both_are_sequentially_consistent) {
    assert_true(both_can_miss(memory_order_release, memory_order_seq_cst));
    assert_true(both_can_miss(memory_order_seq_cst, memory_order_acquire));
    assert_false(both_can_miss(memory_order_seq_cst, memory_order_seq_cst));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_load_overtakes_a_store_unless_both_are_sequentially_consistent),
        cmocka_unit_test(three_want_the_last_item),
        cmocka_unit_test(a_thief_catches_up_with_a_pop),
        cmocka_unit_test(two_thieves_catch_up_with_a_pop),
        cmocka_unit_test(the_array_grows_under_a_thief),
        cmocka_unit_test(a_slot_is_used_again_under_a_thief),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
