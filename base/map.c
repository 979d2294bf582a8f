#include "base/map.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "base/table.h"

enum { FIRST_CAPACITY = 32 };

typedef struct MapEntry {
    uint64_t key;
    uint32_t value;
} MapEntry;

static MapEntry *probe(const Map *map, uint64_t key) {
    for (size_t at = table_hash(key) >> 32;; at++) {
        MapEntry *entry = &map->entries[at & (map->capacity - 1)];
        if (entry->key == key || entry->key == 0)
            return entry;
    }
}

static bool grow(Map *map) {
    Map larger = {NULL, map->count, map->capacity ? 2 * map->capacity : FIRST_CAPACITY};
    larger.entries = calloc(larger.capacity, sizeof(MapEntry));
    if (!larger.entries)
        return false;
    for (size_t i = 0; i < map->capacity; i++)
        if (map->entries[i].key)
            *probe(&larger, map->entries[i].key) = map->entries[i];
    free(map->entries);
    *map = larger;
    return true;
}

uint32_t map_get(const Map *map, uint64_t key) {
    return map->count ? probe(map, key)->value : 0;
}

uint32_t *map_at(Map *map, uint64_t key) {
    if (2 * map->count >= map->capacity && !grow(map))
        return NULL;
    MapEntry *entry = probe(map, key);
    map->count += entry->key == 0;
    entry->key = key;
    return &entry->value;
}

void map_clear(Map *map) {
    if (map->count)
        memset(map->entries, 0, map->capacity * sizeof(MapEntry));
    map->count = 0;
}

void map_free(Map *map) {
    free(map->entries);
    *map = (Map){0};
}
