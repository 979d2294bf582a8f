/* A value in memory, or a part of one, and the way to it from the whole. */
#ifndef PEAL_RUNTIME_CORE_PART_H
#define PEAL_RUNTIME_CORE_PART_H

#include "runtime/core/process.h"

typedef struct Part {
    const Type *type;
    const unsigned char *start;
    /* Of an open array: a descriptor whose first dimension is its own. Slot 0 means nothing. */
    const Slot *bounds;
    const struct Part *whole; /* that it is directly in, or NULL */
    int64_t number;           /* of its element or field there, from 0, or PART_LENGTH */
} Part;

enum { PART_LENGTH = -1 }; /* of a string */

/* The address of an open array is that of its descriptor. */
static inline Part part_at(const Type *type, const void *address) {
    const Slot *descriptor = type->kind == TYPE_OPEN_ARRAY ? address : NULL;
    return (Part){type, descriptor ? descriptor->bytes : address, .bounds = descriptor};
}

/* All that need be read or written of it, wherever it lies. */
static inline size_t scalar_bytes(const Type *type) {
    return type->kind == TYPE_CHAR ? 1 : sizeof(Slot);
}

/* Others may be writing it. */
static inline int64_t scalar_load(const Type *type, const void *address) {
    if (scalar_bytes(type) == 1)
        return __atomic_load_n((const unsigned char *)address, __ATOMIC_RELAXED);
    return __atomic_load_n((const int64_t *)address, __ATOMIC_RELAXED);
}

/* How many elements or fields it has. For a string that is its room. */
int64_t part_count(const Part *part);

/* The first subscript of an array or a string. */
int64_t part_low(const Part *part);

/* With its padding, so in whole slots unless it is a char. */
size_t part_bytes(const Part *part);

/* The result refers to `whole`. */
Part part_in(const Part *whole, int64_t number);

/* The number of the element or field that an address lies in, or in the padding after. */
int64_t part_number_at(const Part *whole, const void *address);

/* False for a scalar, and for an address in the runtime's own slots of an object. */
bool part_goes_deeper(const Part *whole, const void *address);

/* The variable or condition of a monitor that an address in it belongs to, or NULL. */
const Field *part_member_at(const Part *whole, const void *address);

/* The type of the scalar or the object that an address in it belongs to. */
const Type *part_scalar_type(const Part *whole, const void *address);

/* The slot of a scalar in it, if each subscript on the way were the first. */
int64_t part_slot_in_first_element(const Part *whole, const void *address);

/* Visits its scalars, strings and events in order, until `visit` returns false. Then so does this.
 */
bool part_walk(const Part *whole, bool (*visit)(void *context, const Part *leaf), void *context);

#endif
