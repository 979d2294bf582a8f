#include "runtime/native/child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

static void set_streams(posix_spawn_file_actions_t *files, ChildStreams streams) {
    posix_spawn_file_actions_init(files);
    posix_spawn_file_actions_adddup2(files, streams.output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(files, streams.errors, STDERR_FILENO);
    if (streams.input < 0)
        posix_spawn_file_actions_addopen(files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    else
        posix_spawn_file_actions_adddup2(files, streams.input, STDIN_FILENO);
}

static void set_attributes(posix_spawnattr_t *attributes) {
    sigset_t none, all;
    sigemptyset(&none);
    sigfillset(&all);
    posix_spawnattr_init(attributes);
    posix_spawnattr_setsigmask(attributes, &none);
    posix_spawnattr_setsigdefault(attributes, &all);
    posix_spawnattr_setflags(attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK |
                                             POSIX_SPAWN_SETSIGDEF);
}

pid_t child_start(const char *path, const char *const *arguments, char *const *environment,
                  ChildStreams streams) {
    posix_spawn_file_actions_t files;
    posix_spawnattr_t attributes;
    pid_t child;
    set_streams(&files, streams);
    set_attributes(&attributes);
    int error =
        posix_spawn(&child, path, &files, &attributes, (char *const *)arguments, environment);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    errno = error;
    return error ? -1 : child;
}

int child_wait(pid_t child) {
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    return status;
}
