/* A flag that any thread may set, once, to end the waits of others for a stream or a child. */
#ifndef PEAL_BASE_OS_LATCH_H
#define PEAL_BASE_OS_LATCH_H

#include <stdatomic.h>
#include <stdbool.h>

/* All zero is one that can be set and read, but that ends no wait. */
typedef struct {
    atomic_bool is_set;
    bool is_open;
    int descriptor;
} Latch;

/* Fails if descriptors run out. */
bool latch_open(Latch *latch);
void latch_close(Latch *latch);
void latch_set(Latch *latch);

/* A file descriptor that is readable once the latch is set, or -1. The latch may be NULL. */
static inline int latch_descriptor(const Latch *latch) {
    return latch && latch->is_open ? latch->descriptor : -1;
}

#endif
