/* The scheduler with toy tasks. Where a fault would starve a task, the test hangs and times out. */
#include <stdlib.h>
#include <string.h>

#include "../unit.h"
#include "base/os/cpus.h"
#include "sched/internal.h"

/* A step returns whether the job is still ready. */
typedef struct Job {
    Task task;
    bool (*step)(Worker *worker, struct Job *job);
    struct Job *partner, *children;
    unsigned weight;
    int depth;
    atomic_int pending;
    atomic_long steps;
    atomic_uint last_worker;
    Timer timer;
} Job;

static Task *run_job(Worker *worker, Task *task) {
    Job *job = (Job *)task;
    job->steps++;
    job->last_worker = worker->index;
    worker->budget -= SLICE_BUDGET / 64;
    return job->step(worker, job) ? task : NULL;
}

static unsigned weigh(const Task *task) {
    const Job *job = (const Job *)task;
    return job->weight ? job->weight : 1;
}

/* A job's depth counts down. */
static Standing stand(const Task *task) {
    const Job *job = (const Job *)task;
    return (Standing){(uintptr_t)job->step, (uint64_t)(INT32_MAX - job->depth)};
}

static Sched *start(SchedOptions options, Job *jobs, size_t count) {
    Sched *sched = sched_new(&(SchedClient){run_job, weigh, NULL, 4, stand}, &options);
    for (size_t i = 0; i < count; i++)
        jobs[i].task.next = i ? &jobs[i - 1].task : NULL;
    if (count)
        sched_spawn(sched->workers, &jobs[count - 1].task, count);
    return sched;
}

static void run_all(SchedOptions options, Job *jobs, size_t count) {
    Sched *sched = start(options, jobs, count);
    sched_run(sched);
    sched_free(sched);
}

static const SchedOptions modes[] = {{1, false, 0}, {2, false, 0}, {8, false, 0}, {1, true, 7}};

#define EACH_MODE(mode) for (const SchedOptions *(mode) = modes; (mode) < modes + 4; (mode)++)

static bool finish(Worker *worker, Job *job) {
    (void)worker, (void)job;
    return false;
}

static bool spin(Worker *worker, Job *job) {
    (void)worker, (void)job;
    return true;
}

static bool hand_over(Worker *worker, Job *job) {
    sched_wake(worker, &job->partner->task);
    return false;
}

static bool stop_after_a_while(Worker *worker, Job *job) {
    if (job->steps == 1000)
        sched_stop(worker->sched);
    return job->steps < 1000;
}

TEST(every_task_runs_once_and_then_the_run_ends) {
    enum { COUNT = 50000 };
    EACH_MODE (mode) {
        Job *jobs = calloc(COUNT, sizeof *jobs);
        for (int i = 0; i < COUNT; i++)
            jobs[i].step = finish;
        run_all(*mode, jobs, COUNT);
        for (int i = 0; i < COUNT; i++)
            assert_int_equal(jobs[i].steps, 1);
        free(jobs);
    }
}

TEST(spinners_and_talkers_starve_nobody) {
    EACH_MODE (mode) {
        Job jobs[4] = {{.step = hand_over, .partner = &jobs[3]},
                       {.step = spin},
                       {.step = stop_after_a_while},
                       {.step = hand_over, .partner = &jobs[0]}};
        run_all(*mode, jobs, 3);
        assert_int_equal(jobs[2].steps, 1000);
    }
}

static bool wake_and_compute(Worker *worker, Job *job) {
    if (job->steps == 1)
        sched_wake(worker, &job->partner->task);
    if (job->partner->steps && job->partner->last_worker != worker->index)
        sched_stop(worker->sched);
    return true;
}

TEST(a_woken_task_moves_to_an_idle_worker) {
    Job jobs[2] = {{.step = wake_and_compute, .partner = &jobs[1]}, {.step = spin}};
    Sched *sched = start(modes[1], jobs, 1);
    sched_run(sched);
    assert_true(sched->workers[0].steals + sched->workers[1].steals > 0);
    sched_free(sched);
}

static bool give_way(Worker *worker, Job *job) {
    (void)job;
    sched_give_way(worker);
    return true;
}

/* It stops the run when its partner has been on another worker, and has come back. */
static bool await_reunion(Worker *worker, Job *job) {
    if (job->partner->steps && job->partner->last_worker != worker->index)
        job->depth = 1;
    else if (job->depth)
        sched_stop(worker->sched);
    return give_way(worker, job);
}

TEST(tasks_that_only_give_way_come_to_share_a_worker) {
    if (cpus_allowed() < 2)
        skip(); /* they might never part */
    Job jobs[2] = {{.step = await_reunion, .partner = &jobs[1]}, {.step = give_way}};
    run_all(modes[1], jobs, 2);
    assert_int_equal(jobs[0].depth, 1);
}

TEST(a_task_that_polls_gives_way_soon_and_alone_at_once) {
    for (unsigned workers = 1; workers <= 2; workers++) {
        Sched *sched = start((SchedOptions){workers, false, 0}, NULL, 0);
        worker_renew_budget(sched->workers);
        int polls = 1;
        while (!sched_poll(sched->workers))
            polls++;
        assert_int_equal(polls, workers == 1 ? 1 : POLLS_PER_TURN);
        assert_int_equal(sched_effort(sched->workers), 0);
        sched_free(sched);
    }
}

/* It stops the run once every job from the partner on has had a step. */
static bool talk_until_all_have_run(Worker *worker, Job *job) {
    const Job *other = job->partner;
    while (other->step && other->steps)
        other++;
    if (!other->step)
        sched_stop(worker->sched);
    worker->switches += 100;
    return give_way(worker, job);
}

TEST(tasks_that_are_exposed_and_not_stolen_all_get_a_turn) {
    for (size_t count = 2; count < 40; count++) {
        Job jobs[41] = {0};
        Sched *sched = start(modes[1], NULL, 0);
        sched->out_of_threads = true;
        for (size_t i = 0; i < count; i++) {
            jobs[i] = (Job){.step = talk_until_all_have_run, .partner = jobs};
            sched_wake_later(sched->workers, &jobs[i].task);
        }
        assert_false(sched_run(sched));
        sched_free(sched);
    }
}

TEST(busy_workers_even_out_their_queues) {
    Job jobs[15] = {0};
    Sched *sched = start(modes[1], NULL, 0);
    Worker *rich = &sched->workers[0], *poor = &sched->workers[1];
    for (int i = 0; i < 15; i++)
        worker_publish(rich, &rich->waiting, batch_of(&jobs[i].task));
    worker_renew_budget(poor);
    for (int slice = 0; slice < 1000; slice++)
        steal_to_balance(poor);
    assert_int_equal(deque_length(&rich->waiting), 8);
    assert_int_equal(deque_length(&poor->waiting), 7);
    sched_free(sched);
}

TEST(weights_share_a_worker) {
    Job jobs[2] = {{.step = stop_after_a_while}, {.step = spin, .weight = 4}};
    run_all(modes[0], jobs, 2);
    assert_in_range(jobs[1].steps, 3500, 4500);
}

static atomic_int alive, most_alive;

static bool fork_and_join(Worker *worker, Job *job) {
    if (job->steps == 1 && job->depth > 0) {
        Job *children = calloc(2, sizeof *children);
        for (int i = 0; i < 2; i++)
            children[i] = (Job){.step = fork_and_join, .partner = job, .depth = job->depth - 1};
        children[1].task.next = &children[0].task;
        job->pending = 2;
        int now = atomic_fetch_add(&alive, 2) + 2;
        if (now > most_alive)
            most_alive = now;
        job->children = children;
        sched_spawn(worker, &children[1].task, 2);
        return false;
    }
    if (job->depth > 0) {
        free(job->children);
        alive -= 2;
    }
    Job *parent = job->partner;
    if (parent && --parent->pending == 0)
        sched_wake(worker, &parent->task);
    return false;
}

TEST(a_recursive_fork_runs_depth_first) {
    enum { DEPTH = 17 };
    EACH_MODE (mode) {
        Job root = {.step = fork_and_join, .depth = DEPTH};
        most_alive = 0;
        run_all(*mode, &root, 1);
        assert_int_equal(root.steps, 2);
        assert_int_equal(alive, 0);
        assert_in_range(most_alive, 2 * DEPTH, (2 << DEPTH) / 16);
    }
}

TEST(spawned_tasks_that_move_stay_unstarted_and_come_oldest) {
    Job jobs[4] = {[2].depth = 1}; /* of another standing, so it must not hide behind the first */
    Sched *sched = start((SchedOptions){.workers = 2}, NULL, 0);
    Worker *from = &sched->workers[1], *to = &sched->workers[0];
    worker_publish(to, &to->spawned, batch_of(&jobs[3].task));
    worker_publish(from, &from->spawned, batch_of(&jobs[1].task));
    worker_publish(from, &from->spawned, batch_of(&jobs[2].task));
    spawn_send_with(from, batch_of(&jobs[0].task), to->index);
    worker_collect(to);
    assert_int_equal(deque_length(&from->spawned), 0);
    assert_ptr_equal(batch_pop(&to->newer), &jobs[0].task);
    assert_true(batch_is_empty(to->newer));
    for (int i = 1; i < 4; i++)
        assert_ptr_equal(deque_take_oldest(&to->spawned).last, &jobs[i].task);
    sched_free(sched);
}

typedef struct {
    Sched *sched;
    Job *job;
} Delivery;

static void *inject(void *argument) {
    Delivery *delivery = argument;
    sched_inject(delivery->sched, &delivery->job->task);
    return NULL;
}

TEST(a_run_waits_for_an_expected_task) {
    for (int round = 0; round < 200; round++) {
        Job job = {.step = finish};
        Delivery delivery = {start(modes[round % 3], NULL, 0), &job};
        pthread_t thread;
        sched_expect(delivery.sched);
        assert_int_equal(pthread_create(&thread, NULL, inject, &delivery), 0);
        sched_run(delivery.sched);
        assert_int_equal(job.steps, 1);
        pthread_join(thread, NULL);
        sched_free(delivery.sched);
    }
}

static void wake_job(Worker *worker, Timer *timer) {
    sched_wake(worker, &container_of(timer, Job, timer)->task);
}

TEST(a_run_waits_for_a_timer) {
    EACH_MODE (mode) {
        Job job = {.step = finish, .timer.fire = wake_job};
        Sched *sched = start(*mode, NULL, 0);
        Nanoseconds deadline = mode->seeded ? 3600LL * SECOND : 2LL * MILLISECOND;
        assert_true(timer_arm(&sched->workers->timers, &job.timer, deadline));
        sched_run(sched);
        assert_int_equal(job.steps, 1);
        assert_true(sched_now(sched->workers) >= deadline);
        sched_free(sched);
    }
}

static bool stop_each_time(Worker *worker, Job *job) {
    sched_stop(worker->sched);
    return job->steps < 100;
}

TEST(ready_tasks_outlast_a_stop_unless_discarded) {
    EACH_MODE (mode) {
        Job jobs[3] = {{.step = spin}, {.step = spin}, {.step = stop_each_time}};
        Sched *sched = start(*mode, jobs, 3);
        while (jobs[2].steps < 100)
            sched_run(sched);
        long steps = jobs[0].steps + jobs[1].steps;
        sched_discard(sched);
        sched_run(sched);
        assert_int_equal(jobs[0].steps + jobs[1].steps, steps);
        sched_free(sched);
    }
}

static char trace[64];

static bool sign_trace(Worker *worker, Job *job) {
    (void)worker;
    trace[strlen(trace)] = (char)('a' + job->depth);
    return job->steps < 20;
}

static void trace_seed(uint64_t seed, char *result) {
    Job jobs[3] = {
        {.step = sign_trace}, {.step = sign_trace, .depth = 1}, {.step = sign_trace, .depth = 2}};
    memset(trace, 0, sizeof trace);
    run_all((SchedOptions){1, true, seed}, jobs, 3);
    memcpy(result, trace, sizeof trace);
}

TEST(the_seed_decides_the_order) {
    char first[64], again[64], other[64];
    trace_seed(1, first);
    trace_seed(1, again);
    trace_seed(2, other);
    assert_int_equal(strlen(first), 60);
    assert_string_equal(first, again);
    assert_string_not_equal(first, other);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_task_runs_once_and_then_the_run_ends),
        cmocka_unit_test(spinners_and_talkers_starve_nobody),
        cmocka_unit_test(a_woken_task_moves_to_an_idle_worker),
        cmocka_unit_test(tasks_that_only_give_way_come_to_share_a_worker),
        cmocka_unit_test(a_task_that_polls_gives_way_soon_and_alone_at_once),
        cmocka_unit_test(tasks_that_are_exposed_and_not_stolen_all_get_a_turn),
        cmocka_unit_test(busy_workers_even_out_their_queues),
        cmocka_unit_test(weights_share_a_worker),
        cmocka_unit_test(a_recursive_fork_runs_depth_first),
        cmocka_unit_test(spawned_tasks_that_move_stay_unstarted_and_come_oldest),
        cmocka_unit_test(a_run_waits_for_an_expected_task),
        cmocka_unit_test(a_run_waits_for_a_timer),
        cmocka_unit_test(ready_tasks_outlast_a_stop_unless_discarded),
        cmocka_unit_test(the_seed_decides_the_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
