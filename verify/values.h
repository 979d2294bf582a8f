/* Values as bytes. Every bit that a program could tell is kept, even past the end of a string: the
 * type only chooses the code that is likely to be shortest. */
#ifndef PEAL_VERIFY_VALUES_H
#define PEAL_VERIFY_VALUES_H

#include "base/codec.h"
#include "runtime/core/process.h"

/* Whether it is coded as code_integer would. */
static inline bool codes_as_integer(const Type *type) {
    return type_is_ordinal(type) && type->kind != TYPE_CHAR;
}

/* The type is not an open array. */
void code_value(Codec *codec, const Type *type, Slot *value);

/* The elements of an array, open or not, which fill so many slots. */
void code_elements(Codec *codec, const Type *array, Slot *first, size_t slots);

/* So many slots of text, or of no known type. */
void code_bytes(Codec *codec, Slot *first, size_t slots);

/* For queues. They are loaded as empty, and their kind then fills them. */
void code_idle(const Codec *codec, Slot *first, size_t slots);

#endif
