#include "cli/console.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/files.h"
#include "cli/interrupt.h"
#include "stress/trace.h"
#include "stress/tsan.h"

typedef struct {
    PealRun *run;
    Trace *trace;
    Fibers *fibers;
    int write_error, read_error;
} Console;

bool console_has_colour(void) {
    const char *no_colour = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    return isatty(STDERR_FILENO) && !(no_colour && *no_colour) &&
           !(terminal && strcmp(terminal, "dumb") == 0);
}

static bool write_output(void *context, const char *bytes, size_t length) {
    while (length > 0) {
        ssize_t written = write(STDOUT_FILENO, bytes, length);
        if (written >= 0) {
            bytes += written;
            length -= (size_t)written;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){STDOUT_FILENO, POLLOUT, 0}, 1, -1);
        } else if (errno != EINTR) {
            ((Console *)context)->write_error = errno;
            return false;
        }
    }
    return true;
}

static size_t read_input(void *context, char *buffer, size_t capacity, int abandon) {
    for (;;) {
        struct pollfd either[] = {{STDIN_FILENO, POLLIN, 0}, {abandon, POLLIN, 0}};
        ssize_t count = poll(either, 2, -1);
        if (either[1].revents)
            return 0;
        if (count > 0)
            count = read(STDIN_FILENO, buffer, capacity);
        if (count >= 0)
            return (size_t)count;
        if (errno != EINTR && errno != EAGAIN) {
            ((Console *)context)->read_error = errno;
            return 0;
        }
    }
}

static void write_log(void *context, const char *text, size_t length) {
    (void)context;
    fwrite(text, 1, length, stderr);
}

static void print_statistics(PealStatistics counts) {
    fprintf(stderr,
            "engine           %s\nworkers          %u\nprocesses        %" PRIu64
            "\nswitches         %" PRIu64 "\nsteals           %" PRIu64
            "\nmonitor entries  %" PRIu64 "\nhand-overs       %" PRIu64
            "\nrendezvous       %" PRIu64 "\nblocked ms       %.3f\n",
            counts.native ? "native" : "interp", counts.workers, counts.processes, counts.switches,
            counts.steals, counts.monitor_entries, counts.hand_overs, counts.rendezvous,
            (double)counts.blocked_ns / 1e6);
}

static Status report(const Console *console, PealResult result) {
    if (console->read_error)
        fprintf(stderr, "peal: cannot read the input: %s\n", strerror(console->read_error));
    fprintf(stderr, "%s%s", result == PEAL_NO_NATIVE_ENGINE ? "peal: " : "",
            peal_run_message(console->run));
    if (result == PEAL_NO_NATIVE_ENGINE)
        return STATUS_USAGE;
    if (result == PEAL_WRITE_FAILED && console->write_error == EPIPE)
        return STATUS_OK; /* the reader has all that it wants */
    if (result == PEAL_WRITE_FAILED)
        fprintf(stderr, "peal: cannot write the output: %s\n", strerror(console->write_error));
    if (result == PEAL_DEADLOCK)
        return STATUS_DEADLOCK;
    return result == PEAL_OK ? STATUS_OK : STATUS_RUN_TIME_ERROR;
}

/* Otherwise the next file to be opened would take the place of a closed stream. */
static void reserve_standard_streams(void) {
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0)
            open("/dev/null", O_RDONLY);
}

static void complain_of_trace(const Settings *settings, const char *why) {
    fprintf(stderr, "peal: cannot write the trace to %s: %s\n", settings->trace, why);
}

/* Finds out before a long run that its trace could not be written. The descriptor stays open until
 * then, so that the reader of a pipe does not see its end too soon. */
static int reserve_trace(const Settings *settings) {
    if (is_same_file(settings->trace, settings->files[0])) {
        complain_of_trace(settings, "that is the file being run");
        return -1;
    }
    int descriptor = open(settings->trace, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    if (descriptor < 0)
        complain_of_trace(settings, strerror(errno));
    return descriptor;
}

static bool set_up(Console *console, const PealProgram *program, const Settings *settings) {
    PealOptions options = settings->options;
    options.flush = isatty(STDOUT_FILENO) ? PEAL_FLUSH_EACH_WRITE : PEAL_FLUSH_SOON;
    options.colour = console_has_colour();
    options.time_blocking = settings->statistics;
    options.context = console;
    options.write = write_output;
    options.read = read_input;
    options.log = write_log;
    console->run = peal_run_new(program, &options);
    if (!console->run) {
        fputs("peal: out of memory: there is no room for the program's variables (--memory)\n",
              stderr);
        return false;
    }
    if (settings->sanitizer_reports &&
        !(console->fibers = fibers_new(console->run, settings->sanitizer_reports))) {
        fputs("peal: out of memory\n", stderr);
        return false;
    }
    if (settings->trace && !(console->trace = trace_new(console->run))) {
        complain_of_trace(settings, strerror(ENOMEM));
        return false;
    }
    return true;
}

static Status run_and_report(Console *console, const Settings *settings) {
    bool pipes_kill = signal(SIGPIPE, SIG_IGN) != SIG_IGN; /* not before the compiler is stopped */
    Interrupt interrupt;
    interrupt_begin(&interrupt, INTERRUPT_TO_END);
    PealResult result = interrupt_run(&interrupt, console->run);
    interrupt_end(&interrupt);
    Status status = report(console, result);
    if (status == STATUS_OK && fibers_have_raced(console->fibers))
        status = STATUS_RACE;
    if (settings->statistics)
        print_statistics(peal_run_statistics(console->run));
    if (console->trace && !trace_write(console->trace, settings->trace)) {
        complain_of_trace(settings, strerror(errno));
        status = status == STATUS_OK ? STATUS_USAGE : status;
    }
    interrupt_die_of(interrupt.signal);
    if (console->write_error == EPIPE && pipes_kill)
        interrupt_die_of(SIGPIPE);
    return status;
}

Status console_run(const PealProgram *program, const Settings *settings) {
    reserve_standard_streams();
    signal(SIGXFSZ, SIG_IGN); /* a file that may grow no more is reported like a full disk */
    int reserved = settings->trace ? reserve_trace(settings) : -1;
    if (settings->trace && reserved < 0)
        return STATUS_USAGE;
    Console console = {0};
    Status status = set_up(&console, program, settings) ? run_and_report(&console, settings)
                                                        : STATUS_RUN_TIME_ERROR;
    trace_free(console.trace);
    fibers_free(console.fibers);
    peal_run_free(console.run);
    if (reserved >= 0)
        close(reserved);
    return status;
}
