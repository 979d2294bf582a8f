#include "runtime/core/part.h"

int64_t part_count(const Part *part) {
    if (part->bounds)
        return part->bounds[descriptor_count(0)].value;
    return type_has_fields(part->type) ? part->type->field_count : type_count(part->type);
}

int64_t part_low(const Part *part) {
    return part->bounds ? part->bounds[descriptor_low(0)].value : part->type->low;
}

static Part first_element(const Part *array) {
    Part first = {array->type->element, array->start, .whole = array};
    if (first.type->kind == TYPE_OPEN_ARRAY)
        first.bounds = array->bounds + (descriptor_low(1) - descriptor_low(0));
    return first;
}

static int64_t stride_of(const Part *array) {
    Part first = first_element(array);
    return first.bounds ? (int64_t)part_bytes(&first) : array->type->stride;
}

size_t part_bytes(const Part *part) {
    if (part->bounds)
        return (size_t)slots_for_bytes(part_count(part) * stride_of(part)) * sizeof(Slot);
    return type_is_scalar(part->type) ? scalar_bytes(part->type)
                                      : (size_t)part->type->slots * sizeof(Slot);
}

Part part_in(const Part *whole, int64_t number) {
    Part part = {.start = whole->start, .whole = whole};
    if (type_has_fields(whole->type)) {
        part.type = whole->type->fields[number].type;
        part.start += (size_t)whole->type->fields[number].slot * sizeof(Slot);
    } else if (whole->type->kind == TYPE_STRING) {
        part.type = number == PART_LENGTH ? &type_integer : &type_char;
        part.start += number == PART_LENGTH ? 0 : SLOT_BYTES + number;
    } else {
        part = first_element(whole);
        part.start += number * stride_of(whole);
    }
    part.number = number;
    return part;
}

int64_t part_number_at(const Part *whole, const void *address) {
    int64_t offset = (const unsigned char *)address - whole->start;
    if (type_has_fields(whole->type))
        return type_field_at(whole->type, offset / SLOT_BYTES) - whole->type->fields;
    if (whole->type->kind == TYPE_STRING)
        return offset < SLOT_BYTES ? PART_LENGTH : offset - SLOT_BYTES;
    int64_t stride = stride_of(whole);
    return stride ? offset / stride : 0;
}

bool part_goes_deeper(const Part *whole, const void *address) {
    const Type *type = whole->type;
    if (!type_has_fields(type))
        return type->element;
    return type->field_count > 0 && (const unsigned char *)address >=
                                        whole->start + (size_t)type->fields->slot * sizeof(Slot);
}

const Field *part_member_at(const Part *whole, const void *address) {
    if (!whole->type->holds_monitor || !part_goes_deeper(whole, address))
        return NULL;
    Part part = part_in(whole, part_number_at(whole, address));
    return whole->type->kind == TYPE_MONITOR ? &whole->type->fields[part.number]
                                             : part_member_at(&part, address);
}

const Type *part_scalar_type(const Part *whole, const void *address) {
    if (!part_goes_deeper(whole, address))
        return whole->type;
    Part part = part_in(whole, part_number_at(whole, address));
    return part_scalar_type(&part, address);
}

int64_t part_slot_in_first_element(const Part *whole, const void *address) {
    if (!part_goes_deeper(whole, address))
        return 0;
    int64_t number = part_number_at(whole, address);
    Part part = part_in(whole, number);
    return (type_has_fields(whole->type) ? whole->type->fields[number].slot : 0) +
           part_slot_in_first_element(&part, address);
}

bool part_walk(const Part *whole, bool (*visit)(void *context, const Part *leaf), void *context) {
    if (!type_is_array(whole->type) && !type_has_fields(whole->type))
        return visit(context, whole);
    int64_t count = part_bytes(whole) ? part_count(whole) : 0;
    for (int64_t i = 0; i < count; i++) {
        Part part = part_in(whole, i);
        if (!part_walk(&part, visit, context))
            return false;
    }
    return true;
}
