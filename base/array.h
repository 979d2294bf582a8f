/* Arrays that grow. All zero is an empty one. */
#ifndef PEAL_BASE_ARRAY_H
#define PEAL_BASE_ARRAY_H

#include <stdbool.h>
#include <stddef.h>

#define ARRAY(Type)                                                                                \
    struct {                                                                                       \
        Type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }

/* These two fail only if memory runs out, and then leave the array as it was. */
#define ARRAY_RESERVE(array, wanted)                                                               \
    ((wanted) <= (array)->capacity || array_grow(&(array)->items, &(array)->capacity, (wanted),    \
                                                 sizeof(__typeof__(*(array)->items))))
#define ARRAY_PUSH(array, ...)                                                                     \
    (ARRAY_RESERVE(array, (array)->count + 1) &&                                                   \
     ((array)->items[(array)->count++] = (__VA_ARGS__), true))

#define ARRAY_EACH(item, array)                                                                    \
    for (__typeof__(*(array)->items) *(item) = (array)->items;                                     \
         (item) && (item) < (array)->items + (array)->count; (item)++)

/* `items` is the address of the array's pointer. The new room is zeroed. */
bool array_grow(void *items, size_t *capacity, size_t wanted, size_t size);

#endif
