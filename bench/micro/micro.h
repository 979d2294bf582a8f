/* The groups of microbenchmarks, and what they share. */
#ifndef PEAL_BENCH_MICRO_MICRO_H
#define PEAL_BENCH_MICRO_MICRO_H

#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>

#include "bench.h"

/* What a few threads work on together. */
typedef struct {
    BenchOrder order;
    int size;
    _Atomic int64_t done; /* each thread adds the operations that it has seen succeed */
    pthread_mutex_t mutex;
    pthread_cond_t changed;
    pthread_barrier_t barrier;
    sem_t semaphores[2];
    int64_t value;
    void *data;
} Crew;

/* `id` counts from 0. Returns its share of Crew.done. */
typedef int64_t CrewMember(Crew *crew, int id);

/* Runs `size` threads on order.cpus CPUs, or on all if that is 0, and returns as a BenchFunction.
 */
double crew_run(BenchOrder order, int size, CrewMember *member, void *data);

enum { MOST_SIZES = 4 };

/* One of the language's operations. It is timed in a CLANG program, in native code, since that is
 * where the fast paths are. The program has a constant SIZE and a variable N. It performs N
 * operations and leaves the count of those that succeeded in the variable Done. */
typedef struct {
    const char *name;      /* if there are sizes, followed in the table by each of them */
    int sizes[MOST_SIZES]; /* up to the first 0 */
    const char *declarations;
    void (*generate)(FILE *out, int size); /* or NULL; more declarations, which come first */
    const char *statements;

    CrewMember *pthreads; /* the same operation without Peal, or NULL */
    int threads;          /* 0: SIZE of them */
} Primitive;

void primitives_add(const Primitive *primitives, size_t count);

void add_processes(void);
void add_monitors(void);
void add_servers(void);
void add_deque(void);
void add_allocators(void);

#endif
