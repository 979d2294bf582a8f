#include "base/array.h"

#include <stdlib.h>
#include <string.h>

bool array_grow(void *items, size_t *capacity, size_t wanted, size_t size) {
    size_t larger = wanted > 2 * *capacity ? wanted : 2 * *capacity;
    char *memory;
    memcpy(&memory, items, sizeof memory);
    memory = reallocarray(memory, larger, size);
    if (!memory)
        return false;
    memset(memory + *capacity * size, 0, (larger - *capacity) * size);
    memcpy(items, &memory, sizeof memory);
    *capacity = larger;
    return true;
}
