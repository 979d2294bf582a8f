#include "base/os/heap.h"

#include <stddef.h>

/* jemalloc's, which a build with a sanitizer lacks. It reads the settings as it starts. */
__attribute__((weak, visibility("default"))) int
mallctl(const char *name, void *old, size_t *old_size, void *new, size_t new_size);
__attribute__((visibility("default"))) const char *const malloc_conf = "dirty_decay_ms:2000";

#define ALL_ARENAS "4096"

void heap_tidy(void) {
    if (mallctl)
        mallctl("arena." ALL_ARENAS ".decay", NULL, NULL, NULL, 0);
}
