#include "bytecode/type.h"

#define ORDINAL(self, kind, name, first, last)                                                     \
    { kind, name, .slots = 1, .parts = 1, .low = (first), .high = (last), .base = &(self) }

#define SEMAPHORE(name, first, last)                                                               \
    {                                                                                              \
        TYPE_INTEGER, name, .slots = 1, .parts = 1, .holds_semaphore = true, .low = (first),       \
                            .high = (last), .base = &type_integer                                  \
    }

#define ATOMIC(of, kind, name, first, last)                                                        \
    {                                                                                              \
        kind, name, .slots = 1, .parts = 1, .holds_atomic = true, .low = (first), .high = (last),  \
                    .base = &(of)                                                                  \
    }

const Type type_integer = ORDINAL(type_integer, TYPE_INTEGER, "integer", INT64_MIN, INT64_MAX);
const Type type_boolean = ORDINAL(type_boolean, TYPE_BOOLEAN, "boolean", 0, 1);
const Type type_char = ORDINAL(type_char, TYPE_CHAR, "char", 0, UINT8_MAX);
const Type type_real = {TYPE_REAL, "real", .slots = 1, .parts = 1, .compares_by_scalars = true};
const Type type_semaphore = SEMAPHORE("semaphore", INT64_MIN, INT64_MAX);
const Type type_binary_semaphore = SEMAPHORE("binarysem", 0, 1);
const Type type_atomic_integer =
    ATOMIC(type_integer, TYPE_INTEGER, "atomic integer", INT64_MIN, INT64_MAX);
const Type type_atomic_boolean = ATOMIC(type_boolean, TYPE_BOOLEAN, "atomic boolean", 0, 1);
