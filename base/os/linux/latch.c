#include "base/os/latch.h"

#include <sys/eventfd.h>
#include <unistd.h>

bool latch_open(Latch *latch) {
    latch->descriptor = eventfd(0, EFD_CLOEXEC);
    return latch->is_open = latch->descriptor >= 0;
}

void latch_close(Latch *latch) {
    if (latch->is_open)
        close(latch->descriptor);
    latch->is_open = false;
}

void latch_set(Latch *latch) {
    latch->is_set = true;
    if (latch->is_open)
        eventfd_write(latch->descriptor, 1);
}
