#include "front/tree/types.h"

#include <inttypes.h>
#include <string.h>

enum {
    MOST_PARTS = 64, /* a record with more is one part */
    MOST_REGISTER_SLOTS = 8,
    TOO_MANY_SLOTS = MAX_FRAME_SLOTS + 1,
    MOST_NAMES_SPELT = 3,
};

const Type type_text = {
    TYPE_STRING,           "string",   .height = 1, .parts = 1, .low = 1, .index = &type_integer,
    .element = &type_char, .stride = 1};

static Type *new_type(Compiler *c, Type type) {
    return arena_copy(c->program_arena, &type, sizeof type);
}

static int32_t capped(int64_t slots) {
    return slots < TOO_MANY_SLOTS ? (int32_t)slots : TOO_MANY_SLOTS;
}

Type *type_new_subrange(Compiler *c, const Type *of, int64_t low, int64_t high) {
    return new_type(c, (Type){of->kind, .slots = 1, .parts = 1,
                              .starts_above_zero = low > 0 || high < 0, .low = low, .high = high,
                              .base = of->base, .names = of->names});
}

Type *type_new_enumeration(Compiler *c, const char *const *names, int32_t count) {
    Type *type = new_type(
        c, (Type){TYPE_ENUMERATION, .slots = 1, .parts = 1, .high = count - 1, .names = names});
    type->base = type;
    return type;
}

Type *type_new_string(Compiler *c, int64_t room) {
    Type *type = new_type(c, type_text);
    type->name = NULL;
    type->slots = room < INT32_MAX ? capped(1 + slots_for_bytes(room)) : TOO_MANY_SLOTS;
    type->high = room;
    type->compares_by_scalars = true;
    return type;
}

static void take_in(Type *whole, const Type *part) {
    whole->height = part->height < whole->height ? whole->height : part->height + 1;
    whole->holds_semaphore |= part->holds_semaphore;
    whole->holds_atomic |= part->holds_atomic;
    whole->holds_object |= part->holds_object;
    whole->holds_monitor |= part->holds_monitor;
    whole->starts_above_zero |= part->starts_above_zero;
    whole->compares_by_scalars |= part->compares_by_scalars;
}

static Type *noted(Compiler *c, Type *type) {
    if (type->holds_object)
        VECTOR_PUSH(c->scratch, c->types_with_objects, type);
    return type;
}

static Type *new_sequence(Compiler *c, TypeKind kind, const Type *index, const Type *element) {
    Type *type =
        new_type(c, (Type){kind, .parts = element->parts, .index = index, .element = element});
    take_in(type, element);
    if (element->kind != TYPE_OPEN_ARRAY)
        type->stride = element->kind == TYPE_CHAR ? 1 : (int64_t)element->slots * SLOT_BYTES;
    return noted(c, type);
}

Type *type_new_array(Compiler *c, const Type *index, const Type *element) {
    Type *type = new_sequence(c, TYPE_ARRAY, index, element);
    uint64_t span = (uint64_t)index->high - (uint64_t)index->low;
    type->low = index->low;
    type->high = index->high;
    type->slots = span < INT32_MAX ? capped(slots_for_bytes(type_count(type) * type->stride))
                                   : TOO_MANY_SLOTS;
    return type;
}

Type *type_new_open_array(Compiler *c, const Type *index, const Type *element) {
    Type *type = new_sequence(c, TYPE_OPEN_ARRAY, index->base, element);
    type->slots = descriptor_low(type_open_dimensions(element) + 1);
    return type;
}

Type *type_new_record(Compiler *c, Field *fields, int32_t count) {
    Type *type = new_type(c, (Type){TYPE_RECORD, .fields = fields, .field_count = count});
    for (Field *field = fields; field < fields + count; field++) {
        field->slot = type->slots;
        field->first_part = type->parts;
        type->slots = capped((int64_t)type->slots + field->type->slots);
        type->parts += type->parts > MOST_PARTS ? 0 : field->type->parts;
        take_in(type, field->type);
    }
    if (type->parts > MOST_PARTS)
        type->parts = 1;
    return noted(c, type);
}

/* Objects */

Type *type_new_object(Compiler *c, TypeKind kind, int32_t slots, const char *name) {
    Type *type = new_type(c, (Type){kind, name, slots, .parts = 1, .holds_object = true,
                                    .holds_monitor = kind == TYPE_MONITOR});
    type->height = type_has_fields(type);
    return type;
}

/* Each has cache lines to itself, as has each monitor. */
Type *type_new_channel(Compiler *c, const Type *message, int64_t capacity) {
    int64_t slots = capacity < INT32_MAX
                        ? slots_in_whole_lines(CHANNEL_SLOTS + capacity * message->slots)
                        : TOO_MANY_SLOTS;
    Type *type = type_new_object(c, TYPE_CHANNEL, capped(slots), NULL);
    type->message = message;
    type->high = capacity;
    return type;
}

void type_complete(Type *object, Field *fields, int32_t count, int64_t slots) {
    object->fields = fields;
    object->field_count = count;
    object->slots = capped(slots_in_whole_lines(slots));
    for (int32_t i = 0; i < count; i++)
        take_in(object, fields[i].type);
}

void types_remeasure(Compiler *c, int32_t since) {
    int32_t count = c->types_with_objects.count;
    for (int32_t i = since; i < count; i++) {
        Type *type = c->types_with_objects.items[i];
        Type *anew =
            type->kind == TYPE_RECORD ? type_new_record(c, (Field *)type->fields, type->field_count)
            : type->kind == TYPE_ARRAY ? type_new_array(c, type->index, type->element)
                                       : type_new_open_array(c, type->index, type->element);
        anew->name = type->name;
        *type = *anew;
    }
    c->types_with_objects.count = count;
}

/* Comparing */

bool type_same(const Type *a, const Type *b) {
    if (a == b || a->kind != b->kind)
        return a == b;
    if (type_is_ordinal(a))
        return a->base == b->base && a->low == b->low && a->high == b->high &&
               a->holds_semaphore == b->holds_semaphore && a->holds_atomic == b->holds_atomic;
    if (a->kind == TYPE_CHANNEL)
        return a->high == b->high && type_same(a->message, b->message);
    if (a->kind == TYPE_STRING)
        return a->high == b->high;
    return type_is_array(a) && type_same(a->index, b->index) && type_same(a->element, b->element);
}

bool type_fits_registers(const Type *type) {
    if (type->kind != TYPE_RECORD || type->slots > MOST_REGISTER_SLOTS)
        return type_is_scalar(type);
    for (int32_t i = 0; i < type->field_count; i++)
        if (!type_fits_registers(type->fields[i].type))
            return false;
    return true;
}

/* Names */

const char *type_spell_value(Compiler *c, const Type *ordinal, int64_t value) {
    if (value < ordinal->base->low || value > ordinal->base->high || ordinal->kind == TYPE_INTEGER)
        return arena_format(c->scratch, "%" PRId64, value);
    if (ordinal->kind == TYPE_BOOLEAN)
        return value ? "true" : "false";
    if (ordinal->kind == TYPE_ENUMERATION)
        return ordinal->names[value];
    bool is_plain = value >= ' ' && value <= '~' && value != '\'';
    return arena_format(c->scratch, is_plain ? "'%c'" : "chr(%d)", (int)value);
}

static const char *spell_members(Compiler *c, const Type *type, int64_t count) {
    const char *list = "";
    for (int32_t i = 0; i < count && i < MOST_NAMES_SPELT; i++)
        list = arena_format(c->scratch, "%s%s%s", list, i ? ", " : "",
                            type->names ? type->names[i] : type->fields[i].name);
    return arena_format(c->scratch, "%s%s", list, count > MOST_NAMES_SPELT ? ", ..." : "");
}

const char *type_spell(Compiler *c, const Type *type) {
    if (type->name)
        return type->name;
    switch (type->kind) {
    case TYPE_STRING:
        return arena_format(c->scratch, "string[%" PRId64 "]", type->high);
    case TYPE_ARRAY:
        return arena_format(c->scratch, "array [%s] of %s", type_spell(c, type->index),
                            type_spell(c, type->element));
    case TYPE_OPEN_ARRAY:
        return arena_format(c->scratch, "array of %s", type_spell(c, type->element));
    case TYPE_CHANNEL:
        return arena_format(c->scratch, "channel%s of %s",
                            type->high ? arena_format(c->scratch, "(%" PRId64 ")", type->high) : "",
                            type_spell(c, type->message));
    case TYPE_RECORD:
        return arena_format(c->scratch, "record %s end", spell_members(c, type, type->field_count));
    default:
        if (type->base == type)
            return arena_format(c->scratch, "(%s)", spell_members(c, type, type->high + 1));
        return arena_format(c->scratch, "%s..%s", type_spell_value(c, type, type->low),
                            type_spell_value(c, type, type->high));
    }
}

const char *type_noun(Compiler *c, const Type *type) {
    static const struct {
        const Type *type;
        const char *noun;
    } nouns[] = {
        {&type_integer, "an integer"},
        {&type_boolean, "Boolean"},
        {&type_char, "a char"},
        {&type_real, "a real"},
        {&type_text, "a string"},
        {&type_event, "an event"},
        {&type_semaphore, "a semaphore"},
        {&type_binary_semaphore, "a binarysem"},
        {&type_atomic_integer, "an atomic integer"},
        {&type_atomic_boolean, "an atomic boolean"},
    };
    for (size_t i = 0; i < COUNT_OF(nouns); i++)
        if (nouns[i].type == type)
            return nouns[i].noun;
    const char *spelling = type_spell(c, type);
    bool is_plain_string = type->kind == TYPE_STRING && strcmp(spelling, type_text.name) == 0;
    return is_plain_string ? "a string" : arena_format(c->scratch, "of type %s", spelling);
}
