/* An intrusive hash table, in shards that each have a lock and grow by themselves. */
#ifndef PEAL_BASE_TABLE_H
#define PEAL_BASE_TABLE_H

#include <stdint.h>

#include "base/lock.h"

typedef struct TableNode {
    uint64_t key;
    struct TableNode *chain;
} TableNode;

enum { SHARD_FIRST_BUCKETS = 4 };

typedef struct {
    _Alignas(CACHE_LINE) Lock lock;
    uint32_t count;    /* may be read without the lock */
    uint32_t mask;     /* of `grown` */
    TableNode **grown; /* or NULL while `first` is enough */
    TableNode *first[SHARD_FIRST_BUCKETS];
} Shard;

typedef struct {
    Shard *shards;
    uint32_t mask;
} Table;

/* `shard_count` is a power of two. */
bool table_init(Table *table, uint32_t shard_count);
void table_clear(Table *table);
void table_free(Table *table);

/* Fibonacci hashing. The top bits pick the shard, and those below them the bucket. */
static inline uint64_t table_hash(uint64_t key) {
    return key * 0x9e3779b97f4a7c15U;
}

static inline Shard *table_shard(const Table *table, uint64_t key) {
    return &table->shards[(table_hash(key) >> 52) & table->mask];
}

/* The rest needs the shard's lock. */

/* The link that points to the node with this key, or else the NULL link where it would go. */
static inline TableNode **shard_find(Shard *shard, uint64_t key) {
    uint32_t hash = (uint32_t)(table_hash(key) >> 28);
    TableNode **link = shard->grown ? &shard->grown[hash & shard->mask]
                                    : &shard->first[hash % SHARD_FIRST_BUCKETS];
    while (*link && (*link)->key != key)
        link = &(*link)->chain;
    return link;
}

void shard_grow(Shard *shard);

static inline void shard_insert(Shard *shard, TableNode **link, TableNode *node, uint64_t key) {
    *node = (TableNode){key, NULL};
    *link = node;
    __atomic_store_n(&shard->count, shard->count + 1, __ATOMIC_RELAXED);
    if (unlikely(shard->count > (shard->grown ? shard->mask : SHARD_FIRST_BUCKETS)))
        shard_grow(shard);
}

static inline void shard_remove(Shard *shard, TableNode **link) {
    *link = (*link)->chain;
    __atomic_store_n(&shard->count, shard->count - 1, __ATOMIC_RELAXED);
}

#endif
