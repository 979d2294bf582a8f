/* Making types, comparing them and naming them. They are made in the program's arena.
 *
 * A type that would be too large gets one slot more than MAX_FRAME_SLOTS, for its maker to refuse.
 */
#ifndef PEAL_FRONT_TREE_TYPES_H
#define PEAL_FRONT_TREE_TYPES_H

#include "front/common/compiler.h"

/* Of a literal, and of any other string on its way, which has no room to keep to. */
extern const Type type_text;

Type *type_new_subrange(Compiler *c, const Type *of, int64_t low, int64_t high);
Type *type_new_enumeration(Compiler *c, const char *const *names, int32_t count);
Type *type_new_string(Compiler *c, int64_t room);
Type *type_new_array(Compiler *c, const Type *index, const Type *element);
Type *type_new_open_array(Compiler *c, const Type *index, const Type *element);

/* It fills in where each field is. */
Type *type_new_record(Compiler *c, Field *fields, int32_t count);

Type *type_new_channel(Compiler *c, const Type *message, int64_t capacity);

/* A monitor or a synchroniser starts with no fields, and gets them when its text ends. */
Type *type_new_object(Compiler *c, TypeKind kind, int32_t slots, const char *name);
void type_complete(Type *object, Field *fields, int32_t count, int64_t slots);

/* Lays out again the arrays and records that have been made of objects since there were so many. */
void types_remeasure(Compiler *c, int32_t since);

bool type_same(const Type *a, const Type *b);

/* Whether it can be held in registers, one for each slot: a scalar, or a small record of them. */
bool type_fits_registers(const Type *type);

static inline bool type_is_semaphore(const Type *type) {
    return type->holds_semaphore && type_is_scalar(type);
}

/* What it is or holds that keeps it from being copied, such as "a channel"; or NULL. */
static inline const char *type_uncopyable_part(const Type *type) {
    if (type->holds_object)
        return type->holds_monitor ? "a monitor" : "a channel";
    return type->holds_semaphore ? "a semaphore" : type->holds_atomic ? "an atomic" : NULL;
}

/* Whether it is an integer of any range, or a real. */
static inline bool type_is_number(const Type *type) {
    return type->kind == TYPE_INTEGER || type->kind == TYPE_REAL;
}

static inline bool type_is_text(const Type *type) {
    return type->kind == TYPE_STRING || type->kind == TYPE_CHAR;
}

/* What a variable of a scalar type starts as. */
static inline int64_t type_first_value(const Type *type) {
    return type->low > 0 ? type->low : type->high < 0 ? type->high : 0;
}

/* As a program would write them, in the scratch arena. */
const char *type_spell(Compiler *c, const Type *type);
const char *type_spell_value(Compiler *c, const Type *ordinal, int64_t value);

/* To follow "is": "an integer", "Boolean", "of type Colour". */
const char *type_noun(Compiler *c, const Type *type);

#endif
