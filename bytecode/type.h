/* The types of values, and how each lies in memory. The compiler and the runtime share them.
 *
 * Every value is flat and fills whole slots. A scalar fills one, but for a char in an array or a
 * string, which is a byte. A char that has a slot to itself is that slot's first byte, so one kind
 * of reference serves for both. A string is its length and then its bytes. Those past its end are
 * zero, unless a race or a var parameter has written there. */
#ifndef PEAL_BYTECODE_TYPE_H
#define PEAL_BYTECODE_TYPE_H

#include <stdbool.h>
#include <stdint.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "a slot's first byte is its lowest");

enum { SLOT_BYTES = 8, LINE_SLOTS = 8 /* in a cache line */ };

/* What the runtime needs in an object. All zero is one that nobody uses, but for a synchroniser. */
enum {
    EVENT_SLOTS = 4,
    MONITOR_SLOTS = 7,
    AWAIT_SLOTS = 4, /* after those in a monitor that has an await, and one for each awaited slot */
    CONDITION_SLOTS = 4,
    SYNCHRONISER_SLOTS = 8,
    ENTRY_SLOTS = 3, /* and one for each priority that a call can have, in whole lines */
    CHANNEL_SLOTS = 4,
};

/* A subrange is of its base's kind. */
typedef enum {
    TYPE_INTEGER,
    TYPE_BOOLEAN,
    TYPE_CHAR,
    TYPE_ENUMERATION,
    TYPE_REAL,
    TYPE_STRING,
    TYPE_ARRAY,
    /* Its bounds are known only at run time. Its elements may be open too, but nothing else holds
     * one. Its slots are those of a *descriptor*: a reference to the elements, and then the first
     * subscript and the number of elements in each open dimension. */
    TYPE_OPEN_ARRAY,
    TYPE_RECORD,
    /* The rest are the runtime's. A monitor or a synchroniser starts with slots of that sort, and
     * its fields are its variables and conditions, or its entries. */
    TYPE_MONITOR,
    TYPE_SYNCHRONISER,
    TYPE_EVENT,
    TYPE_CONDITION, /* of this and the next, each declaration has a type of its own */
    TYPE_ENTRY,
    TYPE_CHANNEL, /* `high` is its capacity; its messages follow CHANNEL_SLOTS */
    TYPE_OPTIONS, /* a slot of the room for a select's options */
} TypeKind;

typedef struct Type Type;

typedef struct {
    const char *name;
    const Type *type;
    int32_t slot;
    int32_t first_part;
    bool starred;
} Field;

struct Type {
    TypeKind kind;
    const char *name; /* or NULL */
    int32_t slots;
    int32_t height; /* 0 for a scalar, and else more than that of anything in it */
    /* How many pieces of it the sharing analysis tells apart: a record's fields, but not an array's
     * elements. */
    int32_t parts;
    bool holds_semaphore;     /* or is one */
    bool holds_atomic;        /* likewise */
    bool holds_object;        /* or is one: a monitor, a synchroniser, a channel or a part of one */
    bool holds_monitor;       /* likewise */
    bool starts_above_zero;   /* or below: not all of its first value is zero bytes */
    bool compares_by_scalars; /* equal values may differ in their bytes */

    int64_t low, high;        /* an ordinal type's values; the subscripts of an array or a string */
    const Type *base;         /* of an ordinal type: what it is a subrange of, or else itself */
    const char *const *names; /* of an enumeration's values */

    const Type *index, *element; /* of an array or a string */
    int64_t
        stride; /* in bytes; more than an element's if they are spread, and 0 if they are open */

    const Field *fields;
    int32_t field_count;

    int32_t number;      /* of a monitor or a synchroniser, in its table */
    const Type *message; /* of a channel */
};

extern const Type type_integer, type_boolean, type_char, type_real;
extern const Type type_semaphore, type_binary_semaphore, type_event;
extern const Type type_atomic_integer, type_atomic_boolean;

static inline bool type_is_ordinal(const Type *type) {
    return type->kind <= TYPE_ENUMERATION;
}

static inline bool type_is_scalar(const Type *type) {
    return type->kind <= TYPE_REAL;
}

static inline bool type_is_atomic(const Type *type) {
    return type->holds_atomic && type_is_scalar(type);
}

static inline bool type_has_fields(const Type *type) {
    return type->kind >= TYPE_RECORD && type->kind <= TYPE_SYNCHRONISER;
}

static inline bool type_is_object(const Type *type) {
    return type->kind >= TYPE_MONITOR;
}

/* What an array of any shape is made of; any other type itself. */
static inline const Type *type_innermost(const Type *type) {
    while (type->kind == TYPE_ARRAY || type->kind == TYPE_OPEN_ARRAY)
        type = type->element;
    return type;
}

static inline int64_t slots_in_whole_lines(int64_t slots) {
    return (slots + LINE_SLOTS - 1) / LINE_SLOTS * LINE_SLOTS;
}

static inline bool type_is_array(const Type *type) {
    return type->kind == TYPE_ARRAY || type->kind == TYPE_OPEN_ARRAY;
}

/* Of an array's elements, or the room of a string. */
static inline int32_t type_count(const Type *type) {
    return (int32_t)(type->high - type->low + 1);
}

/* The field of a record that a slot is in, or in the padding after. */
static inline const Field *type_field_at(const Type *record, int64_t slot) {
    const Field *field = &record->fields[record->field_count - 1];
    while (field->slot > slot)
        field--;
    return field;
}

static inline int64_t slots_for_bytes(int64_t bytes) {
    return (bytes + SLOT_BYTES - 1) / SLOT_BYTES;
}

/* The slots of a descriptor. Dimensions count from 0, the outermost. */

static inline int32_t descriptor_low(int32_t dimension) {
    return 1 + 2 * dimension;
}

static inline int32_t descriptor_count(int32_t dimension) {
    return 2 + 2 * dimension;
}

static inline int32_t type_open_dimensions(const Type *type) {
    return type->kind == TYPE_OPEN_ARRAY ? type->slots / 2 : 0;
}

#endif
