/* Times the verifier's set of visited states against liburcu's lock-free hash table, on the same
 * keys and with the same hash. One look-up in four adds a key, as in a typical search.
 *
 * The table gets its best case: its final size from the start, nodes from one array, and the
 * flavour of RCU whose readers cost nothing. The store starts small and grows. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <urcu/urcu-qsbr.h>

#include <urcu/rculfhash.h>

#include "base/os/clock.h"
#include "verify/store.h"

enum { KEYS = 1 << 21, VISITS = 4, KEY_WORDS = 5, BATCH = 64, MOST_THREADS = 2, RUNS = 3 };

typedef struct {
    uint64_t words[KEY_WORDS];
} Key;

typedef struct {
    struct cds_lfht_node link;
    Key key;
} Entry;

typedef struct {
    void *set;
    Entry *spare; /* room for as many as it could add */
    size_t first, end, added;
    pthread_t thread;
} Share;

/* An odd multiplier permutes the keys, and each of the visits has its own. */
static Key key_of(size_t visit) {
    uint64_t number = visit / VISITS * (2654435761U + 81006 * (visit % VISITS)) % KEYS;
    return (Key){{number, 1, 2, 3, number}};
}

static uint64_t hash_of(const Key *key) {
    return store_hash((const uint8_t *)key, sizeof *key);
}

static void *fill_store(void *argument) {
    Share *share = argument;
    Visitor visitor = {.store = share->set};
    size_t added = 0;
    for (size_t first = share->first; first < share->end; first += BATCH) {
        store_enter(&visitor);
        for (size_t visit = first; visit < first + BATCH; visit++) {
            Key key = key_of(visit);
            bool is_new;
            store_add(&visitor, (const uint8_t *)&key, sizeof key, hash_of(&key), &is_new);
            added += is_new;
        }
        store_leave(&visitor);
    }
    share->added = added;
    return NULL;
}

static int has_key(struct cds_lfht_node *link, const void *key) {
    return memcmp(&((Entry *)link)->key, key, sizeof(Key)) == 0;
}

static void *fill_table(void *argument) {
    Share *share = argument;
    Entry *entry = share->spare;
    urcu_qsbr_register_thread();
    for (size_t visit = share->first; visit < share->end; visit++) {
        entry->key = key_of(visit);
        entry += cds_lfht_add_unique(share->set, hash_of(&entry->key), has_key, &entry->key,
                                     &entry->link) == &entry->link;
    }
    urcu_qsbr_unregister_thread();
    share->added = (size_t)(entry - share->spare);
    return NULL;
}

static void require(bool condition, const char *what) {
    if (!condition) {
        fprintf(stderr, "cannot %s\n", what);
        exit(EXIT_FAILURE);
    }
}

/* These three return nanoseconds of wall time for a look-up. */
static double time_filling(void *(*fill)(void *), void *set, Entry *entries, size_t threads) {
    Share shares[MOST_THREADS];
    size_t each = (size_t)KEYS * VISITS / threads;
    size_t added = 0;
    Nanoseconds start = monotonic_now();
    for (size_t i = 0; i < threads; i++) {
        shares[i] = (Share){set, entries ? entries + i * (KEYS + 1) : NULL, .first = i * each,
                            .end = (i + 1) * each};
        require(pthread_create(&shares[i].thread, NULL, fill, &shares[i]) == 0, "start a thread");
    }
    for (size_t i = 0; i < threads; i++) {
        pthread_join(shares[i].thread, NULL);
        added += shares[i].added;
    }
    require(added == KEYS, "add each key exactly once");
    return (double)(monotonic_now() - start) / KEYS / VISITS;
}

static double time_store(size_t threads) {
    Store store;
    require(store_init(&store, (size_t)1 << 30, (unsigned)threads), "make the store");
    double each = time_filling(fill_store, &store, NULL, threads);
    store_free(&store);
    return each;
}

/* The table is left behind, since liburcu frees only an empty one. */
static double time_table(size_t threads) {
    size_t bytes = threads * (KEYS + 1) * sizeof(Entry);
    Entry *entries = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    struct cds_lfht *table = cds_lfht_new_flavor(KEYS, KEYS, KEYS, 0, &urcu_qsbr_flavor, NULL);
    require(table && entries != MAP_FAILED, "make the table");
    madvise(entries, bytes, MADV_HUGEPAGE);
    double each = time_filling(fill_table, table, entries, threads);
    munmap(entries, bytes);
    return each;
}

static double best_of(double (*measure)(size_t), size_t threads) {
    double best = measure(threads);
    for (int run = 1; run < RUNS; run++) {
        double each = measure(threads);
        best = each < best ? each : best;
    }
    return best;
}

int main(void) {
    puts("| threads | store, ns | `cds_lfht`, ns | ratio |\n|---|---|---|---|");
    for (size_t threads = 1; threads <= MOST_THREADS; threads++) {
        double ours = best_of(time_store, threads);
        double theirs = best_of(time_table, threads);
        printf("| %zu | %.0f | %.0f | %.1f |\n", threads, ours, theirs, theirs / ours);
    }
    return EXIT_SUCCESS;
}
