/* Memory that is freed all at once, and the arrays and strings that grow in it. Allocation never
 * returns NULL: when memory runs out it jumps to the arena's escape. */
#ifndef PEAL_BASE_ARENA_H
#define PEAL_BASE_ARENA_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

enum { ESCAPE_OUT_OF_MEMORY = 1, ESCAPE_GAVE_UP };

typedef struct Arena Arena;

/* Returns NULL if there is no memory. */
Arena *arena_new(jmp_buf *escape);
void arena_free(Arena *arena);

/* The memory is zeroed. */
void *arena_allocate(Arena *arena, size_t size) __attribute__((returns_nonnull));
void *arena_copy(Arena *arena, const void *data, size_t size);
char *arena_string(Arena *arena, const char *text, size_t length);
char *arena_duplicate(Arena *arena, const char *text);
char *arena_vformat(Arena *arena, const char *format, va_list arguments) PRINTF_LIKE(2, 0);
char *arena_format(Arena *arena, const char *format, ...) PRINTF_LIKE(2, 3);

#define ARENA_NEW(arena, Type) ((Type *)arena_allocate(arena, sizeof(Type)))

/* A growing array. All zero is an empty one. It stays in one arena, and a push may move its items.
 */
#define VECTOR(Type)                                                                               \
    struct {                                                                                       \
        Type *items;                                                                               \
        int32_t count, capacity;                                                                   \
    }

void *arena_grow(Arena *arena, void *items, int32_t *capacity, size_t item_size);

/* The item is evaluated first, so it may itself push to the vector. */
#define VECTOR_PUSH(arena, vector, ...)                                                            \
    do {                                                                                           \
        typedef __typeof__(*(vector).items) Item;                                                  \
        Item pushed = (__VA_ARGS__);                                                               \
        if ((vector).count == (vector).capacity)                                                   \
            (vector).items = arena_grow(arena, (vector).items, &(vector).capacity, sizeof(Item));  \
        (vector).items[(vector).count++] = pushed;                                                 \
    } while (0)

#define VECTOR_POP(vector) ((vector).items[--(vector).count])

/* Appends a node, unless it is NULL, to the list whose last link is *tail. */
#define LIST_APPEND(tail, node)                                                                    \
    do {                                                                                           \
        if ((*(tail) = (node)))                                                                    \
            (tail) = &(*(tail))->next;                                                             \
    } while (0)

/* A growing string, with no final NUL. */
typedef VECTOR(char) ArenaText;

void arena_append(Arena *arena, ArenaText *text, const char *bytes, size_t length);
void arena_append_format(Arena *arena, ArenaText *text, const char *format, ...) PRINTF_LIKE(3, 4);

#endif
