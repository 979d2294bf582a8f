#include "base/codec.h"

static uint64_t read_number(Codec *codec) {
    uint64_t number = 0;
    for (unsigned shift = 0;; shift += 7) {
        uint8_t byte = *codec->at++;
        number |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80)
            return number;
    }
}

bool codec_make_room(Codec *codec) {
    Bytes *bytes = codec->bytes;
    size_t used = (size_t)(codec->at - bytes->items);
    codec->failed |= !ARRAY_RESERVE(bytes, used + LONGEST_CODE);
    codec->at = bytes->items + used;
    codec->end = bytes->items + bytes->capacity;
    return !codec->failed;
}

/* Seven bits a byte, lowest first, with the top bit set on all but the last. */
uint64_t codec_long_number(Codec *codec, uint64_t number) {
    if (codec->loading)
        return read_number(codec);
    if (codec->end - codec->at < LONGEST_CODE && !codec_make_room(codec))
        return number;
    uint64_t rest = number;
    for (; rest >= 0x80; rest >>= 7)
        *codec->at++ = (uint8_t)(rest | 0x80);
    *codec->at++ = (uint8_t)rest;
    return number;
}
