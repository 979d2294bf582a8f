/* The allocator, for a program's `main`. The library leaves it to its host. */
#ifndef PEAL_BASE_OS_HEAP_H
#define PEAL_BASE_OS_HEAP_H

#include "base/os/clock.h"

enum { HEAP_TIDY_PERIOD = SECOND / 2 };

/* Gives the system back what has lain free for a couple of seconds. The allocator looks at the time
 * only while it is in use, so this must be called about that often. */
void heap_tidy(void);

#endif
