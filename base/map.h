/* A hash table from keys other than 0 to small numbers. All zero is an empty one. */
#ifndef PEAL_BASE_MAP_H
#define PEAL_BASE_MAP_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    struct MapEntry *entries;
    size_t count, capacity;
} Map;

/* 0 if the key is not there. */
uint32_t map_get(const Map *map, uint64_t key);

/* Adds the key with the value 0 if need be. NULL if memory runs out. */
uint32_t *map_at(Map *map, uint64_t key);

void map_clear(Map *map);
void map_free(Map *map);

#endif
