#include "../unit.h"
#include "sched/sched.h"

enum { RUNNERS = 3, SEEDS = 100 };

typedef struct {
    Task task;
    int steps_left;
    uint32_t chosen;
} Runner;

typedef struct {
    SchedGuide guide;
    Sched *sched;
    Runner runners[RUNNERS];
    int picks, most_picks;
    int lead; /* the furthest that the first runner has been ahead of the second */
} Stage;

static Task *take_step(Worker *worker, Task *task) {
    Runner *runner = (Runner *)task;
    runner->chosen = sched_choose(worker, 1000);
    return --runner->steps_left ? task : NULL;
}

static void perform(Stage *stage, uint64_t seed, int steps) {
    stage->sched = sched_new(&(SchedClient){.run = take_step}, &(SchedOptions){1, true, seed});
    for (int i = 0; i < RUNNERS; i++) {
        stage->runners[i].steps_left = steps;
        sched_wake(stage->sched->workers, &stage->runners[i].task);
    }
    sched_guide(stage->sched, &stage->guide);
    sched_run(stage->sched);
    sched_free(stage->sched);
}

static Task *unless_over(Stage *stage, Task *task) {
    if (stage->picks++ < stage->most_picks)
        return task;
    sched_stop(stage->sched);
    return NULL;
}

static Task *pick_in_order(SchedGuide *guide, Task *proposal) {
    Stage *stage = (Stage *)guide;
    assert_true(sched_is_ready(stage->sched, proposal));
    for (int i = 0; i < RUNNERS; i++)
        assert_int_equal(sched_is_ready(stage->sched, &stage->runners[i].task),
                         stage->runners[i].steps_left > 0);
    Runner *runner = stage->runners;
    while (runner->steps_left == 0)
        runner++;
    return unless_over(stage, &runner->task);
}

static Task *watch_lead(SchedGuide *guide, Task *proposal) {
    Stage *stage = (Stage *)guide;
    int lead = stage->runners[1].steps_left - stage->runners[0].steps_left;
    stage->lead = lead > stage->lead ? lead : stage->lead;
    return unless_over(stage, proposal);
}

static uint32_t choose_last(SchedGuide *guide, uint32_t count, uint32_t proposal) {
    (void)guide;
    assert_in_range(proposal, 0, count - 1);
    return count - 1;
}

TEST(a_guide_decides_and_can_end_the_run) {
    Stage stage = {{.pick = pick_in_order, .choose = choose_last}, .most_picks = 7};
    perform(&stage, 1, 5);
    assert_int_equal(stage.runners[0].steps_left, 0);
    assert_int_equal(stage.runners[1].steps_left, 3);
    assert_int_equal(stage.runners[2].steps_left, 5);
    assert_int_equal(stage.runners[1].chosen, 999);
}

TEST(some_seeds_let_one_task_get_far_ahead_and_some_do_not) {
    int far = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        Stage stage = {{.pick = watch_lead, .choose = choose_last}, .most_picks = 3000};
        perform(&stage, seed, 1000);
        far += stage.lead == 1000;
    }
    assert_in_range(far, SEEDS / 20, SEEDS / 2);
}

TEST(no_seed_starves_a_task) {
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        Stage stage = {{.pick = watch_lead, .choose = choose_last}, .most_picks = 5000};
        perform(&stage, seed, 1000000);
        for (int i = 0; i < RUNNERS; i++)
            assert_true(stage.runners[i].steps_left < 1000000 - 100);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_guide_decides_and_can_end_the_run),
        cmocka_unit_test(some_seeds_let_one_task_get_far_ahead_and_some_do_not),
        cmocka_unit_test(no_seed_starves_a_task),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
