/* jemalloc, which `peal` uses, beside the allocator that it replaces. */
#include <dlfcn.h>
#include <gnu/lib-names.h>
#include <stdlib.h>

#include "micro.h"

typedef struct {
    const char *name;
    void *(*allocate)(size_t size);
    void (*release)(void *block);
} Allocator;

typedef int64_t *Blocks[BENCH_GRAIN];

static void allocate_all(const BenchOrder *order, Blocks blocks) {
    const Allocator *allocator = order->subject;
    for (int i = 0; i < BENCH_GRAIN; i++)
        if ((blocks[i] = allocator->allocate((size_t)order->size)))
            *blocks[i] = i;
}

/* Returns how many still held their numbers. */
static int64_t release_all(const BenchOrder *order, Blocks blocks) {
    const Allocator *allocator = order->subject;
    int64_t intact = 0;
    for (int i = 0; i < BENCH_GRAIN; i++) {
        intact += blocks[i] && *blocks[i] == i;
        allocator->release(blocks[i]);
    }
    return intact;
}

typedef struct {
    Blocks blocks[2];
    double seconds[2]; /* without the waits for the other thread */
} Exchange;

/* Each thread frees what the next one allocated, which for one thread is its own. */
static int64_t allocate_and_free(Crew *crew, int id) {
    Exchange *exchange = crew->data;
    int64_t done = 0;
    for (int64_t round = 0; round < crew->order.count / BENCH_GRAIN; round++) {
        double start = bench_now();
        allocate_all(&crew->order, exchange->blocks[id]);
        exchange->seconds[id] += bench_now() - start;
        pthread_barrier_wait(&crew->barrier);
        start = bench_now();
        done += release_all(&crew->order, exchange->blocks[(id + 1) % crew->size]);
        exchange->seconds[id] += bench_now() - start;
        pthread_barrier_wait(&crew->barrier);
    }
    return id == 0 ? done : 0;
}

static double time_allocator(BenchOrder order) {
    Exchange exchange = {0};
    bool right = crew_run(order, (int)order.cpus, allocate_and_free, &exchange) >= 0;
    return right ? exchange.seconds[0] : BENCH_WRONG;
}

void add_allocators(void) {
    static const int sizes[] = {128, 1024};
    static Allocator allocators[] = {{"jemalloc", malloc, free}, {"glibc", NULL, NULL}};
    void *libc = dlopen(LIBC_SO, RTLD_NOW); /* its own functions, not those that override them */
    allocators[1].allocate = dlsym(libc, "malloc");
    allocators[1].release = dlsym(libc, "free");
    for (unsigned threads = 1; threads <= 2; threads++)
        for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++)
            for (const Allocator *each = allocators; each < allocators + 2; each++)
                bench_add(time_allocator,
                          (BenchOrder){.subject = each, .size = sizes[i], .cpus = threads},
                          "allocators/%d bytes, freed by %s thread/%s", sizes[i],
                          threads == 1 ? "the same" : "another", each->name);
}
