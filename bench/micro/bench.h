/* Google Benchmark, for benchmarks written in C. */
#ifndef PEAL_BENCH_MICRO_BENCH_H
#define PEAL_BENCH_MICRO_BENCH_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { BENCH_GRAIN = 1024 };

typedef struct {
    const void *subject; /* these three are for the function to interpret */
    int size;
    unsigned cpus;
    int64_t count; /* the operations to perform now, a multiple of BENCH_GRAIN */
} BenchOrder;

/* Returns the seconds that the operations took, or BENCH_WRONG if their result was wrong. */
typedef double BenchFunction(BenchOrder order);
#define BENCH_WRONG (-1.0)

/* The name is TABLE/ROW/COLUMN, the figure's place in docs/performance.md. */
__attribute__((format(printf, 3, 4))) void bench_add(BenchFunction *function, BenchOrder order,
                                                     const char *name_format, ...);

/* Takes Google Benchmark's flags. Returns an exit status, which is 1 if any result was wrong. */
int bench_main(int argc, char **argv);

/* A clock, in seconds. */
double bench_now(void);

#ifdef __cplusplus
}
#endif

#endif
