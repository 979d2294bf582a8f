/* Running another program to its end. */
#ifndef PEAL_BASE_OS_CHILD_H
#define PEAL_BASE_OS_CHILD_H

#include <stddef.h>

#include "base/os/clock.h"
#include "base/os/latch.h"

/* Where programs are sought if there is no PATH. */
#define USUAL_PATH "/usr/bin:/bin"

/* The start of what a child prints, with a NUL after it. */
typedef struct {
    char *bytes;
    size_t capacity, length;
} Capture;

typedef struct {
    const char *path;
    const char *const *arguments; /* from its own name, to NULL */
    const char *temporaries;      /* the folder for its temporary files, or NULL for the usual */
    const char *input;            /* a file, or NULL for no input */
    Capture *output, *errors;     /* which may be one */

    const Latch *abandon; /* It is stopped when this is set, */
    Nanoseconds deadline; /* or when this has passed: */
    bool may_wind_up;     /* asked to end, or else killed with all that it has started. */
} Child;

typedef struct {
    int status;       /* that it exited with, or -1. A host that ignores SIGCHLD always gets 0 */
    bool was_stopped; /* by us, or by a signal from outside that asks a process to end */
} ChildEnd;

/* The child inherits no blocked or ignored signal. If it cannot be started, errno says why. */
bool child_run(const Child *child, ChildEnd *end);

#endif
