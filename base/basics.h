/* What nearly every file wants of the compiler and the processor. */
#ifndef PEAL_BASE_BASICS_H
#define PEAL_BASE_BASICS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define likely(condition) __builtin_expect(!!(condition), 1)
#define unlikely(condition) __builtin_expect(!!(condition), 0)
#define container_of(pointer, Type, member) ((Type *)((char *)(pointer)-offsetof(Type, member)))

/* The index of the item of an array that an address lies in, or -1. */
#define INDEX_IN(items, count, address) index_in(items, (size_t)(count), sizeof *(items), address)

static inline ptrdiff_t index_in(const void *items, size_t count, size_t size,
                                 const void *address) {
    size_t index = ((uintptr_t)address - (uintptr_t)items) / size;
    return index < count ? (ptrdiff_t)index : -1;
}

enum { CACHE_LINE = 64 };

/* A line that another core wrote last takes as long to arrive as a thousand instructions, but many
 * can be on their way at once. */
static inline void prefetch_lines(const void *first, int count) {
    for (const char *line = first; count > 0; count--, line += CACHE_LINE) {
#ifdef __x86_64__
        __asm__("prefetchw (%0)" : : "r"(line)); /* the builtin would ask only to read it */
#else
        __builtin_prefetch(line, 1);
#endif
    }
}

#endif
