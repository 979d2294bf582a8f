#include "base/os/clock.h"

#include <time.h>

static Nanoseconds read_clock(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (Nanoseconds)now.tv_sec * SECOND + now.tv_nsec;
}

Nanoseconds monotonic_now(void) {
    return read_clock(CLOCK_MONOTONIC);
}

Nanoseconds calendar_now(void) {
    return read_clock(CLOCK_REALTIME);
}

void clock_sleep(Nanoseconds duration) {
    nanosleep(&(struct timespec){duration / SECOND, duration % SECOND}, NULL);
}
