/* Starting another program. */
#ifndef PEAL_RUNTIME_NATIVE_CHILD_H
#define PEAL_RUNTIME_NATIVE_CHILD_H

#include <sys/types.h>

typedef struct {
    int input; /* or -1 for none */
    int output, errors;
} ChildStreams;

/* The child leads a process group of its own, so that all that it starts can be killed with it, and
 * inherits no blocked or ignored signal. Returns its id, or else -1 and sets errno. */
pid_t child_start(const char *path, const char *const *arguments, char *const *environment,
                  ChildStreams streams);

/* Returns its status, as waitpid gives it. That is 0 if the host ignores SIGCHLD. */
int child_wait(pid_t child);

#endif
