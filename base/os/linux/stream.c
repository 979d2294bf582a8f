#include "base/os/stream.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdint.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

bool stream_write(Stream stream, const char *bytes, size_t length) {
    while (length > 0) {
        ssize_t written = write((int)stream, bytes, length);
        if (written >= 0) {
            bytes += written;
            length -= (size_t)written;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){(int)stream, POLLOUT, 0}, 1, -1);
        } else if (errno != EINTR) {
            return false;
        }
    }
    return true;
}

ptrdiff_t stream_read(char *buffer, size_t capacity, int abandon) {
    for (;;) {
        struct pollfd either[] = {{STDIN_FILENO, POLLIN, 0}, {abandon, POLLIN, 0}};
        ssize_t count = poll(either, 2, -1);
        if (either[1].revents)
            return 0;
        if (count > 0)
            count = read(STDIN_FILENO, buffer, capacity);
        if (count >= 0 || (errno != EINTR && errno != EAGAIN))
            return count;
    }
}

/* stdio takes EAGAIN for an error, and drops what it holds. O_NONBLOCK cannot just be cleared: it
 * is shared with the process that set it. */
static ssize_t read_patiently(void *stream, char *buffer, size_t capacity) {
    (void)stream;
    return stream_read(buffer, capacity, -1);
}

static ssize_t write_patiently(void *stream, const char *bytes, size_t length) {
    return stream_write((Stream)(uintptr_t)stream, bytes, length) ? (ssize_t)length : 0;
}

FILE *stream_open_input(void) {
    return fopencookie(NULL, "r", (cookie_io_functions_t){.read = read_patiently});
}

static void make_patient(FILE **file, Stream stream, int buffering) {
    FILE *patient = fopencookie((void *)(uintptr_t)stream, "w",
                                (cookie_io_functions_t){.write = write_patiently});
    if (patient && setvbuf(patient, NULL, buffering, 0) == 0)
        *file = patient;
}

void streams_prepare(void) {
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0) /* or the next file to be opened would take its place */
            open("/dev/null", O_RDONLY);
    make_patient(&stdout, STANDARD_OUTPUT, isatty(STDOUT_FILENO) ? _IOLBF : _IOFBF);
    make_patient(&stderr, STANDARD_ERROR, _IONBF);
    signal(SIGXFSZ, SIG_IGN); /* a file that may grow no more is reported like a full disk */
    signal(SIGCHLD, SIG_DFL); /* if it were ignored, a child that fails would have no status */
}

int streams_survive_broken_pipes(void) {
    return signal(SIGPIPE, SIG_IGN) == SIG_IGN ? 0 : SIGPIPE;
}

bool stream_is_terminal(Stream stream) {
    return isatty((int)stream);
}

int stream_width(Stream stream) {
    struct winsize window = {0};
    return ioctl((int)stream, TIOCGWINSZ, &window) == 0 ? window.ws_col : 0;
}

bool streams_are_joined(void) {
    struct stat out, errors;
    return fstat(STDOUT_FILENO, &out) == 0 && fstat(STDERR_FILENO, &errors) == 0 &&
           out.st_dev == errors.st_dev && out.st_ino == errors.st_ino;
}
