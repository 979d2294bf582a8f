/* A reference starts with 0 for none, an odd number for a slot of the main frame, or an even one
 * for a region. Those are numbered from 0: the frames, then the extents, and last the literals. */
#include "verify/reference.h"

#define NO_REGION SIZE_MAX

typedef struct {
    const void *start;
    size_t bytes;
} Region;

static inline Region region_at(const Machine *machine, size_t number) {
    const Program *bytecode = machine->run->bytecode;
    if (number < machine->frames.count) {
        const LiveFrame *frame = &machine->frames.items[number];
        return (Region){frame->slots, frame->layout->frame_bytes};
    }
    number -= machine->frames.count;
    if (number < machine->extents.count)
        return (Region){machine->extents.items[number]->slots,
                        machine->extents.items[number]->bytes};
    return (Region){bytecode->literals, (size_t)bytecode->literal_bytes};
}

/* It goes outward from the frame `near`, and so meets a callee before a caller that it overlaps.
 * Only then does it allow for an empty slice, which may lie just past its region. */
static size_t region_of(const Machine *machine, const void *address, size_t near) {
    size_t frames = machine->frames.count;
    for (size_t tried = 0, i = near; tried < frames; tried++, i = (i ? i : frames) - 1) {
        const LiveFrame *frame = &machine->frames.items[i];
        if (offset_in(frame->slots, address) < frame->layout->frame_bytes)
            return i;
    }
    for (size_t i = frames + machine->extents.count + 1; i-- > 0;) {
        Region region = region_at(machine, i);
        if (offset_in(region.start, address) <= region.bytes)
            return i;
    }
    return NO_REGION;
}

/* That of a whole slot is kept small. */
static size_t code_offset(Codec *codec, size_t bytes) {
    size_t number =
        code_number(codec, bytes % sizeof(Slot) ? 2 * bytes + 1 : 2 * bytes / sizeof(Slot));
    return number % 2 ? number / 2 : number / 2 * sizeof(Slot);
}

static void save_reference(const Machine *machine, Codec *codec, const void *address, size_t near) {
    const Run *run = machine->run;
    size_t offset = offset_in(run->globals, address), slot = offset / sizeof(Slot);
    if (slot < (size_t)run->bytecode->routines[MAIN_ROUTINE].frame_slots &&
        offset % sizeof(Slot) == 0) {
        code_number(codec, 2 * slot + 1);
        return;
    }
    size_t region = address ? region_of(machine, address, near) : NO_REGION;
    if (code_number(codec, region == NO_REGION ? 0 : 2 * region + 2))
        code_offset(codec, offset_in(region_at(machine, region).start, address));
}

static void *load_reference(const Machine *machine, Codec *codec) {
    uint64_t mark = code_number(codec, 0);
    if (mark % 2)
        return machine->run->globals + mark / 2;
    return mark ? (char *)region_at(machine, mark / 2 - 1).start + code_offset(codec, 0) : NULL;
}

void *code_reference(const Machine *machine, Codec *codec, void *address, size_t near) {
    if (codec->loading)
        return load_reference(machine, codec);
    save_reference(machine, codec, address, near);
    return address;
}
