/* Time. */
#ifndef PEAL_BASE_OS_CLOCK_H
#define PEAL_BASE_OS_CLOCK_H

#include <stdint.h>

typedef int64_t Nanoseconds;

#define NEVER INT64_MAX

enum { MICROSECOND = 1000, MILLISECOND = 1000 * MICROSECOND, SECOND = 1000 * MILLISECOND };

/* Every deadline in base/os/ is on this clock. */
Nanoseconds monotonic_now(void);

/* Since 1970, as files are stamped. */
Nanoseconds calendar_now(void);

/* Holds the calling thread up. */
void clock_sleep(Nanoseconds duration);

static inline double seconds_since(Nanoseconds start) {
    return (double)(monotonic_now() - start) / SECOND;
}

#endif
