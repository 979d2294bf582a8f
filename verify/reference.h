/* A reference as bytes: an offset in a *region*, which is a frame, an extent or the literals. */
#ifndef PEAL_VERIFY_REFERENCE_H
#define PEAL_VERIFY_REFERENCE_H

#include "verify/machine.h"

/* In bytes, and huge if the address comes first. */
static inline size_t offset_in(const void *region, const void *address) {
    return (uintptr_t)address - (uintptr_t)region;
}

/* For the frames and extents that the machine has listed. It is sought first in the frame `near`.
 * One that leads into no region is never followed, and comes back as NULL. */
void *code_reference(const Machine *machine, Codec *codec, void *address, size_t near);

#endif
