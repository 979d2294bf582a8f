#include "verify/values.h"

#include <string.h>

#include "sync/channel.h"

static size_t zero_slots(const Slot *first, const Slot *end) {
    const Slot *slot = first;
    while (slot < end && !slot->value)
        slot++;
    return (size_t)(slot - first);
}

/* The end is that of a slot. */
static size_t zero_bytes(const uint8_t *first, const uint8_t *end) {
    const uint8_t *byte = first;
    while ((uintptr_t)byte % sizeof(Slot) && !*byte)
        byte++;
    if ((uintptr_t)byte % sizeof(Slot) == 0)
        byte += zero_slots((const Slot *)byte, (const Slot *)end) * sizeof(Slot);
    while (byte < end && !*byte)
        byte++;
    return (size_t)(byte - first);
}

/* Codes how many whole elements from `first` are zero, and returns the slots that they fill. */
static size_t code_zeroes(Codec *codec, Slot *first, const Slot *end, size_t stride) {
    size_t slots =
        stride * code_number(codec, codec->loading ? 0 : zero_slots(first, end) / stride);
    if (codec->loading)
        memset(first, 0, slots * sizeof(Slot));
    return slots;
}

/* Each zero is followed by the number of further zeroes. */
static void code_integers(Codec *codec, Slot *slot, const Slot *end) {
    while (slot < end) {
        slot->value = code_integer(codec, slot->value);
        if (!slot++->value)
            slot += code_zeroes(codec, slot, end, 1);
    }
}

/* Likewise. */
void code_bytes(Codec *codec, Slot *first, size_t slots) {
    for (uint8_t *byte = (uint8_t *)first, *end = (uint8_t *)(first + slots); byte < end;) {
        *byte = code_byte(codec, *byte);
        if (*byte++)
            continue;
        size_t zeroes = code_number(codec, codec->loading ? 0 : zero_bytes(byte, end));
        if (codec->loading)
            memset(byte, 0, zeroes);
        byte += zeroes;
    }
}

/* Before each element that is not zero comes the number of those that are. */
static void code_sparsely(Codec *codec, const Type *element, size_t stride, Slot *slot,
                          const Slot *end) {
    for (; slot < end && (slot += code_zeroes(codec, slot, end, stride)) < end; slot += stride) {
        if (codec->loading) /* the padding of a spread array */
            memset(slot + element->slots, 0, (stride - (size_t)element->slots) * sizeof(Slot));
        code_value(codec, element, slot);
    }
}

void code_elements(Codec *codec, const Type *array, Slot *first, size_t slots) {
    while (array->element->kind == TYPE_OPEN_ARRAY)
        array = array->element;
    if (array->element->holds_object)
        for (Slot *slot = first; slot < first + slots && array->element->kind != TYPE_OPTIONS;
             slot += array->element->slots)
            code_value(codec, array->element, slot);
    else if (array->element->kind == TYPE_CHAR)
        code_bytes(codec, first, slots);
    else if (codes_as_integer(array->element))
        code_integers(codec, first, first + slots);
    else if (slots)
        code_sparsely(codec, array->element, (size_t)array->stride / sizeof(Slot), first,
                      first + slots);
}

/* Its oldest message is loaded into the first place. */
static void code_channel(Codec *codec, const Type *type, Channel *channel) {
    ChannelShape shape = {(uint32_t)type->high, (uint32_t)type->message->slots};
    uint64_t packed = code_number(codec, codec->loading ? 0
                                                        : 2 * (uint64_t)channel_length(channel) +
                                                              channel_is_closed(channel));
    if (codec->loading)
        *channel = (Channel){.is_closed = packed % 2, .length = (uint32_t)(packed / 2)};
    for (uint32_t i = 0; i < packed / 2; i++)
        code_value(codec, type->message, (Slot *)channel_message(channel, shape, i));
}

void code_idle(const Codec *codec, Slot *first, size_t slots) {
    if (codec->loading)
        memset(first, 0, slots * sizeof(Slot));
}

void code_value(Codec *codec, const Type *type, Slot *value) {
    switch (type->kind) {
    case TYPE_CHAR:
        value->value = (int64_t)code_number(codec, (uint64_t)value->value);
        break;
    case TYPE_REAL: /* a round one has its zeroes at the low end */
        value->value = (int64_t)__builtin_bswap64(
            code_number(codec, __builtin_bswap64((uint64_t)value->value)));
        break;
    case TYPE_STRING:
        value->value = (int64_t)code_number(codec, (uint64_t)value->value);
        code_bytes(codec, value + 1, (size_t)type->slots - 1);
        break;
    case TYPE_ARRAY:
        code_elements(codec, type, value, (size_t)type->slots);
        break;
    case TYPE_CHANNEL:
        code_channel(codec, type, (Channel *)value);
        break;
    case TYPE_CONDITION:
        code_idle(codec, value, CONDITION_SLOTS);
        break;
    case TYPE_MONITOR:
        code_idle(codec, value, MONITOR_SLOTS);
        /* fall through */
    case TYPE_RECORD:
        for (const Field *field = type->fields; field < type->fields + type->field_count; field++)
            code_value(codec, field->type, value + field->slot);
        break;
    default:
        value->value = code_integer(codec, value->value);
    }
}
