#include "base/os/child.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { OUTPUT, ERRORS, ABANDON, WATCHED, LONGEST_POLL_MS = 1000 * 1000 };

typedef struct {
    int reading, writing;
} Pipe;

static bool pipe_open(Pipe *pipe) {
    int ends[2] = {-1, -1};
    bool opened = pipe2(ends, O_CLOEXEC) == 0;
    *pipe = (Pipe){ends[0], ends[1]};
    return opened;
}

static void close_if_open(int descriptor) {
    if (descriptor >= 0)
        close(descriptor);
}

static void set_streams(posix_spawn_file_actions_t *files, const char *input, int output,
                        int errors) {
    posix_spawn_file_actions_init(files);
    posix_spawn_file_actions_adddup2(files, output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(files, errors, STDERR_FILENO);
    posix_spawn_file_actions_addopen(files, STDIN_FILENO, input ? input : "/dev/null", O_RDONLY, 0);
}

/* It leads a process group of its own, so that all that it starts can be killed with it. */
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

/* The host's, but for `tmpdir` unless that is NULL. */
static char **environment_with(char *tmpdir) {
    size_t count = 0;
    while (environ && environ[count])
        count++;
    char **result = calloc(count + 3, sizeof *result);
    if (!result)
        return NULL;
    char **end = result;
    if (tmpdir)
        *end++ = tmpdir;
    if (!getenv("PATH")) /* gcc would not find its own parts */
        *end++ = "PATH=" USUAL_PATH;
    for (size_t i = 0; i < count; i++)
        if (!tmpdir || strncmp(environ[i], "TMPDIR=", strlen("TMPDIR=")) != 0)
            *end++ = environ[i];
    return result;
}

/* Returns 0, or the error. */
static int start(const Child *child, int output, int errors, pid_t *id) {
    char tmpdir[PATH_MAX + sizeof "TMPDIR="];
    if (child->temporaries)
        snprintf(tmpdir, sizeof tmpdir, "TMPDIR=%s", child->temporaries);
    char **environment = environment_with(child->temporaries ? tmpdir : NULL);
    if (!environment)
        return ENOMEM;
    posix_spawn_file_actions_t files;
    posix_spawnattr_t attributes;
    set_streams(&files, child->input, output, errors);
    set_attributes(&attributes);
    int error = posix_spawn(id, child->path, &files, &attributes, (char *const *)child->arguments,
                            environment);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    free(environment);
    return error;
}

static void take_from(struct pollfd *stream, Capture *capture) {
    char part[BUFSIZ];
    ssize_t count = stream->revents ? read(stream->fd, part, sizeof part) : -1;
    for (ssize_t i = 0; i < count && capture->length + 1 < capture->capacity; i++)
        capture->bytes[capture->length++] = part[i];
    capture->bytes[capture->length] = '\0';
    if (count == 0)
        stream->fd = -1;
}

static int milliseconds_until(Nanoseconds deadline) {
    int64_t left = (deadline - monotonic_now()) / MILLISECOND + 1;
    return left < 0 ? 0 : left < LONGEST_POLL_MS ? (int)left : LONGEST_POLL_MS;
}

/* A pipe ends only when all of the child's processes have. Returns whether it had to stop them. */
static bool follow(const Child *child, pid_t id, int output, int errors) {
    struct pollfd watched[WATCHED] = {[OUTPUT] = {output, POLLIN, 0},
                                      [ERRORS] = {errors, POLLIN, 0},
                                      [ABANDON] = {latch_descriptor(child->abandon), POLLIN, 0}};
    bool stopped = false;
    while (watched[OUTPUT].fd >= 0 || watched[ERRORS].fd >= 0) {
        if (poll(watched, WATCHED, stopped ? -1 : milliseconds_until(child->deadline)) < 0)
            continue;
        if (!stopped && (watched[ABANDON].revents || monotonic_now() >= child->deadline)) {
            kill(child->may_wind_up ? id : -id, child->may_wind_up ? SIGTERM : SIGKILL);
            watched[ABANDON].fd = -1;
            stopped = true;
        }
        take_from(&watched[OUTPUT], child->output);
        take_from(&watched[ERRORS], child->errors);
    }
    return stopped;
}

/* A batch system signals every process of a job, and may come to the child first. */
static ChildEnd await_end(pid_t id, bool was_stopped) {
    int status = 0;
    while (waitpid(id, &status, 0) < 0 && errno == EINTR)
        continue;
    int fatal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    was_stopped |= fatal == SIGTERM || fatal == SIGINT || fatal == SIGHUP;
    return (ChildEnd){WIFEXITED(status) ? WEXITSTATUS(status) : -1, was_stopped};
}

bool child_run(const Child *child, ChildEnd *end) {
    Pipe output, errors = {-1, -1};
    pid_t id = 0;
    bool apart = child->errors != child->output;
    child->output->length = child->errors->length = 0;
    child->output->bytes[0] = child->errors->bytes[0] = '\0';
    int error = pipe_open(&output) && (!apart || pipe_open(&errors))
                    ? start(child, output.writing, apart ? errors.writing : output.writing, &id)
                    : errno;
    close_if_open(output.writing);
    close_if_open(errors.writing);
    if (!error)
        *end = await_end(id, follow(child, id, output.reading, errors.reading));
    close_if_open(output.reading);
    close_if_open(errors.reading);
    errno = error;
    return !error;
}
