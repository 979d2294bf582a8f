#include "base/arena.h"

#include <stdalign.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/os/pages.h"

enum {
    FIRST_CHUNK_BYTES = 8 << 10,
    LARGEST_CHUNK_BYTES = 16 << 20,
    SHARES_OF_A_CHUNK = 4, /* anything larger than one share gets a chunk to itself */
    LARGEST_SHARE = 256 << 10,
    FIRST_CAPACITY = 4,
};

typedef struct Chunk {
    struct Chunk *next, **link; /* the link is whatever points to this chunk */
    alignas(int64_t) char bytes[];
} Chunk;

struct Arena {
    jmp_buf *escape;
    Chunk *chunks;
    char *free;
    size_t room, chunk_bytes;
};

Arena *arena_new(jmp_buf *escape) {
    Arena *arena = calloc(1, sizeof *arena);
    if (arena)
        *arena = (Arena){.escape = escape, .chunk_bytes = FIRST_CHUNK_BYTES};
    return arena;
}

void arena_free(Arena *arena) {
    if (!arena)
        return;
    for (Chunk *chunk = arena->chunks, *next; chunk; chunk = next) {
        next = chunk->next;
        free(chunk);
    }
    free(arena);
}

static Chunk *or_escape(Arena *arena, Chunk *chunk) {
    if (!chunk)
        longjmp(*arena->escape, ESCAPE_OUT_OF_MEMORY);
    return chunk;
}

/* Makes the chunk's neighbours point to it. */
static char *link_in(Chunk *chunk) {
    *chunk->link = chunk;
    if (chunk->next)
        chunk->next->link = &chunk->next;
    return chunk->bytes;
}

static char *add_chunk(Arena *arena, size_t size) {
    Chunk *chunk = or_escape(arena, calloc(1, sizeof *chunk + size));
    pages_prefer_huge(chunk->bytes, size);
    chunk->next = arena->chunks;
    chunk->link = &arena->chunks;
    return link_in(chunk);
}

static char *resize_chunk(Arena *arena, char *bytes, size_t size) {
    Chunk *chunk = or_escape(arena, realloc(bytes - offsetof(Chunk, bytes), sizeof *chunk + size));
    pages_prefer_huge(chunk->bytes, size);
    return link_in(chunk);
}

void *arena_allocate(Arena *arena, size_t size) {
    size = (size + alignof(Chunk) - 1) & ~(alignof(Chunk) - 1);
    if (size > arena->chunk_bytes / SHARES_OF_A_CHUNK || size > LARGEST_SHARE)
        return add_chunk(arena, size);
    if (size >= arena->room) {
        arena->free = add_chunk(arena, arena->chunk_bytes);
        arena->room = arena->chunk_bytes;
        if (arena->chunk_bytes < LARGEST_CHUNK_BYTES)
            arena->chunk_bytes *= 2;
    }
    void *memory = arena->free;
    arena->free += size;
    arena->room -= size;
    return memory;
}

static void *copy_into_larger(Arena *arena, const void *data, size_t size, size_t larger) {
    void *copy = arena_allocate(arena, larger);
    return size ? memcpy(copy, data, size) : copy;
}

void *arena_copy(Arena *arena, const void *data, size_t size) {
    return copy_into_larger(arena, data, size, size);
}

char *arena_string(Arena *arena, const char *text, size_t length) {
    return copy_into_larger(arena, text, length, length + 1);
}

char *arena_duplicate(Arena *arena, const char *text) {
    return arena_string(arena, text, strlen(text));
}

char *arena_vformat(Arena *arena, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    size_t size = (size_t)vsnprintf(NULL, 0, format, again) + 1;
    va_end(again);
    char *text = arena_allocate(arena, size);
    vsnprintf(text, size, format, arguments);
    return text;
}

char *arena_format(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = arena_vformat(arena, format, arguments);
    va_end(arguments);
    return text;
}

void *arena_grow(Arena *arena, void *items, int32_t *capacity, size_t item_size) {
    if (*capacity > INT32_MAX / 2)
        longjmp(*arena->escape, ESCAPE_OUT_OF_MEMORY);
    size_t size = (size_t)*capacity * item_size;
    *capacity = *capacity ? *capacity * 2 : FIRST_CAPACITY;
    size_t larger = (size_t)*capacity * item_size;
    if (size > LARGEST_SHARE)
        return resize_chunk(arena, items, larger);
    return copy_into_larger(arena, items, size, larger);
}

/* The analyser cannot see that a chunk that is resized holds nothing but the text. */
void arena_append(Arena *arena, ArenaText *text, const char *bytes, size_t length) {
    for (size_t i = 0; i < length; i++)
        VECTOR_PUSH(arena, *text, bytes[i]); /* NOLINT(clang-analyzer-unix.Malloc) */
}

void arena_append_format(Arena *arena, ArenaText *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *piece = arena_vformat(arena, format, arguments);
    va_end(arguments);
    arena_append(arena, text, piece, strlen(piece));
}
