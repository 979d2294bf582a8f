#include "base/table.h"

#include <stdlib.h>
#include <string.h>

bool table_init(Table *table, uint32_t shard_count) {
    table->shards = aligned_alloc(CACHE_LINE, shard_count * sizeof(Shard));
    table->mask = shard_count - 1;
    if (table->shards)
        memset(table->shards, 0, shard_count * sizeof(Shard));
    return table->shards != NULL;
}

void table_clear(Table *table) {
    for (uint32_t i = 0; table->shards && i <= table->mask; i++) {
        free(table->shards[i].grown);
        memset(&table->shards[i], 0, sizeof(Shard));
    }
}

void table_free(Table *table) {
    table_clear(table);
    free(table->shards);
}

/* Without the memory, the chains just get longer. */
void shard_grow(Shard *shard) {
    TableNode **old = shard->grown ? shard->grown : shard->first;
    uint32_t old_count = shard->grown ? shard->mask + 1 : SHARD_FIRST_BUCKETS;
    TableNode **buckets = calloc((size_t)old_count * 4, sizeof(TableNode *));
    if (!buckets)
        return;
    shard->grown = buckets;
    shard->mask = old_count * 4 - 1;
    for (uint32_t i = 0; i < old_count; i++) {
        while (old[i]) {
            TableNode *node = old[i];
            old[i] = node->chain;
            node->chain = NULL;
            *shard_find(shard, node->key) = node;
        }
    }
    if (old != shard->first)
        free(old);
}
