#include <sched.h>
#include <stdlib.h>

#include "micro.h"

typedef struct {
    Crew *crew;
    CrewMember *member;
    int id;
    pthread_t thread;
    double began, ended;
} Seat;

/* The barriers keep the making and ending of threads out of the time. */
static void *take_seat(void *argument) {
    Seat *seat = argument;
    pthread_barrier_wait(&seat->crew->barrier);
    seat->began = bench_now();
    seat->crew->done += seat->member(seat->crew, seat->id);
    seat->ended = bench_now();
    pthread_barrier_wait(&seat->crew->barrier);
    return NULL;
}

static double span_of(const Seat *seats, int count) {
    double first = seats[0].began, last = seats[0].ended;
    for (int id = 1; id < count; id++) {
        first = seats[id].began < first ? seats[id].began : first;
        last = seats[id].ended > last ? seats[id].ended : last;
    }
    return last - first;
}

static void confine(pthread_attr_t *attributes, unsigned cpus) {
    cpu_set_t set;
    if (cpus == 0 || sched_getaffinity(0, sizeof set, &set) != 0)
        return;
    for (int cpu = CPU_SETSIZE - 1; CPU_COUNT(&set) > (int)cpus; cpu--)
        CPU_CLR(cpu, &set);
    pthread_attr_setaffinity_np(attributes, sizeof set, &set);
}

static double time_threads(Crew *crew, CrewMember *member) {
    Seat seats[crew->size];
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    confine(&attributes, crew->order.cpus);
    for (int id = 0; id < crew->size; id++) {
        seats[id] = (Seat){.crew = crew, .member = member, .id = id};
        if (pthread_create(&seats[id].thread, &attributes, take_seat, &seats[id]) != 0) {
            fprintf(stderr, "cannot start %d threads\n", crew->size);
            exit(EXIT_FAILURE); /* those that have started would wait for ever */
        }
    }
    for (int id = 0; id < crew->size; id++)
        pthread_join(seats[id].thread, NULL);
    pthread_attr_destroy(&attributes);
    return span_of(seats, crew->size);
}

double crew_run(BenchOrder order, int size, CrewMember *member, void *data) {
    Crew crew = {.order = order,
                 .size = size,
                 .mutex = PTHREAD_MUTEX_INITIALIZER,
                 .changed = PTHREAD_COND_INITIALIZER,
                 .data = data};
    pthread_barrier_init(&crew.barrier, NULL, (unsigned)size);
    sem_init(&crew.semaphores[0], false, 0);
    sem_init(&crew.semaphores[1], false, 0);
    double seconds = time_threads(&crew, member);
    sem_destroy(&crew.semaphores[1]);
    sem_destroy(&crew.semaphores[0]);
    pthread_barrier_destroy(&crew.barrier);
    return crew.done == order.count ? seconds : BENCH_WRONG;
}
