/* Numbers to bytes and back. One walk over a state does both, so the two cannot drift apart: each
 * function below writes its argument and returns it, or else ignores it and returns what it read.
 */
#ifndef PEAL_BASE_CODEC_H
#define PEAL_BASE_CODEC_H

#include <stdint.h>

#include "base/array.h"
#include "base/basics.h"

enum { LONGEST_CODE = 10 };

typedef ARRAY(uint8_t) Bytes;

typedef struct {
    bool loading;
    bool failed; /* memory ran out */
    uint8_t *at, *end;
    Bytes *bytes; /* that it appends to */
} Codec;

static inline Codec codec_reading(const uint8_t *bytes) {
    return (Codec){.loading = true, .at = (uint8_t *)bytes};
}

/* The bytes must have some room already. */
static inline Codec codec_writing(Bytes *bytes) {
    return (Codec){
        .at = bytes->items + bytes->count, .end = bytes->items + bytes->capacity, .bytes = bytes};
}

static inline bool codec_finish(Codec *codec) {
    codec->bytes->count = (size_t)(codec->at - codec->bytes->items);
    return !codec->failed;
}

bool codec_make_room(Codec *codec);

static inline uint8_t code_byte(Codec *codec, uint8_t byte) {
    if (codec->loading)
        return *codec->at++;
    if (likely(codec->at < codec->end) || codec_make_room(codec))
        *codec->at++ = byte;
    return byte;
}

/* For numbers that take more than a byte, and when the room runs out. */
uint64_t codec_long_number(Codec *codec, uint64_t number);

static inline uint64_t code_number(Codec *codec, uint64_t number) {
    if (codec->loading)
        return likely(*codec->at < 0x80) ? *codec->at++ : codec_long_number(codec, 0);
    if (unlikely(number >= 0x80 || codec->at == codec->end))
        return codec_long_number(codec, number);
    return *codec->at++ = (uint8_t)number;
}

static inline int32_t code_index(Codec *codec, int64_t index) {
    return (int32_t)code_number(codec, (uint64_t)index);
}

/* The sign goes into the lowest bit, so that small integers are small numbers. */
static inline uint64_t folded(int64_t integer) {
    return (uint64_t)integer << 1 ^ (uint64_t)(integer >> 63);
}

static inline int64_t unfolded(uint64_t number) {
    return (int64_t)(number >> 1 ^ -(number & 1));
}

static inline int64_t code_integer(Codec *codec, int64_t integer) {
    return unfolded(code_number(codec, folded(integer)));
}

#endif
