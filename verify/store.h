/* A set of byte strings that many threads add to at once: the visited states, and whatever else a
 * search wants a short name for. Nothing is ever removed, and nothing moves.
 *
 * The strings lie in one arena, of which each thread fills a chunk at a time. A table with linear
 * probing holds a word for each: the top half of its hash, and its id. An addition writes the node
 * and then publishes it with one compare-and-swap, and finding a string writes nothing. */
#ifndef PEAL_VERIFY_STORE_H
#define PEAL_VERIFY_STORE_H

#include <stdatomic.h>
#include <stdint.h>

#include "base/basics.h"
#include "base/os/thread.h"

typedef uint32_t NodeId; /* an offset in the arena; 0 is none */

/* The first byte of a key says what it is. */
typedef enum { KEY_STATE, KEY_TREE, KEY_OUTPUT, KEY_ENDING, KEY_HAZARD } KeyKind;

/* A way out of a state: who takes the first step, and which way chance falls in it. */
enum { CHOICE_BITS = 17 };

typedef struct {
    unsigned mover : 14; /* among the machine's members */
    unsigned choice : CHOICE_BITS;
    bool cut_short : 1; /* it ran out of steps, though it had more that were safe to take */
} Move;

/* All but the key starts as zero. Whoever added it may fill in the rest. */
typedef struct {
    NodeId parent;
    Move move;     /* that leads here from the parent */
    NodeId exits;  /* see graph.h */
    uint32_t mark; /* for the search for cycles */
    uint32_t length;
    uint8_t key[];
} Node;

typedef struct {
    char *arena;
    size_t arena_bytes, limit;
    _Atomic uint64_t *table;
    unsigned bits; /* the table has 2^bits words */

    _Alignas(CACHE_LINE) RwLock growth; /* a visitor reads, and growing writes */
    _Atomic size_t carved, charged, count;
} Store;

/* One thread's access. All zero but the store is a new one. */
typedef struct {
    Store *store;
    size_t next, end; /* of its chunk */
    uint32_t uncounted;
} Visitor;

/* It will use at most `limit` bytes. On failure there is nothing to free. */
bool store_init(Store *store, size_t limit, unsigned threads);
void store_free(Store *store);

/* Counts memory that is held elsewhere against the limit, and fails if that is passed. */
bool store_charge(Store *store, size_t bytes);

/* A thread adds only between these two, and leaves often, since growth waits for it. */
void store_enter(Visitor *visitor);
void store_leave(Visitor *visitor);

uint64_t store_hash(const uint8_t *key, size_t length);

/* The node with this key, which is added if need be. 0 if the store is full. */
NodeId store_add(Visitor *visitor, const uint8_t *key, size_t length, uint64_t hash, bool *is_new);

/* Zeroed room that is not in the set. 0 if the store is full. */
NodeId store_allocate(Visitor *visitor, size_t bytes);

static inline void *store_at(const Store *store, NodeId id) {
    return store->arena + (size_t)id * sizeof(uint64_t);
}

static inline Node *store_node(const Store *store, NodeId id) {
    return store_at(store, id);
}

static inline void store_prefetch(const Store *store, uint64_t hash) {
    __builtin_prefetch(&store->table[hash >> (64 - store->bits)]);
}

#endif
