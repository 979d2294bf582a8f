/* The scheduler's work-stealing deque. */
#include <sched.h>

#include "micro.h"
#include "sched/threads/deque.h"

typedef enum { PUSH, POP, STEAL } Operation;

static bool fill(Deque *deque, Task *tasks) {
    bool pushed = true;
    for (int i = 0; i < BENCH_GRAIN; i++)
        pushed &= deque_push(deque, (Batch){&tasks[i]});
    return pushed;
}

static bool pop_all(Deque *deque, const Task *tasks) {
    bool in_order = true;
    for (int i = BENCH_GRAIN - 1; i >= 0; i--)
        in_order &= deque_pop(deque).last == &tasks[i];
    return in_order;
}

static bool steal_all(Deque *deque, const Task *tasks) {
    bool in_order = true;
    for (int i = 0; i < BENCH_GRAIN; i++)
        in_order &= deque_steal(deque).last == &tasks[i];
    return in_order;
}

/* Fills and empties the deque on one thread, and times one of the two. */
static double time_alone(BenchOrder order) {
    Operation timed = (Operation)order.size;
    Task tasks[BENCH_GRAIN];
    Deque deque = {0};
    double seconds = 0;
    bool right = true;
    for (int64_t done = 0; done < order.count; done += BENCH_GRAIN) {
        double start = bench_now();
        right &= fill(&deque, tasks);
        double filled = bench_now();
        right &= (timed == STEAL ? steal_all : pop_all)(&deque, tasks);
        seconds += timed == PUSH ? filled - start : bench_now() - filled;
    }
    deque_free(&deque);
    return right ? seconds : BENCH_WRONG;
}

typedef struct {
    Deque deque;
    atomic_bool supplied;
} Supply;

/* The owner keeps the deque short, so that the two work on the same cache lines. */
static int64_t supply_or_steal(Crew *crew, int id) {
    Supply *supply = crew->data;
    Task task;
    int64_t stolen = 0;
    if (id == 0) {
        for (int64_t i = 0; i < crew->order.count; i++) {
            while (deque_length(&supply->deque) >= BENCH_GRAIN)
                sched_yield();
            deque_push(&supply->deque, (Batch){&task});
        }
        supply->supplied = true;
    }
    while (id == 1 && !(supply->supplied && deque_length(&supply->deque) == 0)) {
        if (batch_is_empty(deque_steal(&supply->deque)))
            sched_yield();
        else
            stolen++;
    }
    return stolen;
}

static double time_theft(BenchOrder order) {
    Supply supply = {0};
    double seconds = crew_run(order, 2, supply_or_steal, &supply);
    deque_free(&supply.deque);
    return seconds;
}

void add_deque(void) {
    bench_add(time_alone, (BenchOrder){.size = PUSH}, "deque/ns/push");
    bench_add(time_alone, (BenchOrder){.size = POP}, "deque/ns/pop");
    bench_add(time_alone, (BenchOrder){.size = STEAL}, "deque/ns/steal, uncontended");
    bench_add(time_theft, (BenchOrder){0}, "deque/ns/steal while another core pushes");
}
