#include "cli/console.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "base/os/file.h"
#include "base/os/stream.h"
#include "cli/files.h"
#include "observe/trace/trace.h"
#include "runtime/watch.h"

typedef struct {
    PealRun *run;
    Trace *trace;
    int write_error, read_error;
    atomic_bool is_mid_line; /* the output */
} Console;

bool console_has_colour(void) {
    const char *no_colour = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    return stream_is_terminal(STANDARD_ERROR) && !(no_colour && *no_colour) &&
           !(terminal && strcmp(terminal, "dumb") == 0);
}

static void cancel_run(void *run) {
    peal_cancel(run);
}

PealResult console_run_until(Interrupt *interrupt, PealRun *run) {
    bool too_late = interrupt_cancels(interrupt, cancel_run, run);
    PealResult result = too_late ? PEAL_CANCELLED : peal_run(run);
    interrupt_cancels(interrupt, NULL, NULL);
    return result;
}

static bool write_output(void *context, const char *bytes, size_t length) {
    ((Console *)context)->is_mid_line = bytes[length - 1] != '\n';
    if (stream_write(STANDARD_OUTPUT, bytes, length))
        return true;
    ((Console *)context)->write_error = errno;
    return false;
}

static size_t read_input(void *context, char *buffer, size_t capacity, int abandon) {
    ptrdiff_t count = stream_read(buffer, capacity, abandon);
    if (count >= 0)
        return (size_t)count;
    ((Console *)context)->read_error = errno;
    return 0;
}

void console_begin_report(bool is_mid_line) {
    if (is_mid_line && streams_are_joined())
        fputc('\n', stderr);
}

static void write_log(void *context, const char *text, size_t length) {
    console_begin_report(atomic_exchange(&((Console *)context)->is_mid_line, false));
    fwrite(text, 1, length, stderr);
}

static void print_statistics(const PealRun *run) {
    PealStatistics counts = peal_run_statistics(run);
    fprintf(stderr,
            "engine           %s\nworkers          %u\nprocesses        %" PRIu64
            "\nswitches         %" PRIu64 "\nsteals           %" PRIu64
            "\nmonitor entries  %" PRIu64 "\nhand-overs       %" PRIu64
            "\nrendezvous       %" PRIu64 "\nmessages         %" PRIu64 "\nblocked ms       %.3f\n",
            counts.native ? "native" : "interp", counts.workers, counts.processes, counts.switches,
            counts.steals, counts.monitor_entries, counts.hand_overs, counts.rendezvous,
            peal_run_messages(run), (double)counts.blocked_ns / 1e6);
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

static void complain_of_trace(const Settings *settings, const char *why) {
    fprintf(stderr, "peal: cannot write the trace to %s: %s\n", escaped(settings->trace).text, why);
}

/* Finds out before a long run that its trace could not be written. The file stays open until
 * then, so that the reader of a pipe does not see its end too soon. */
static FILE *reserve_trace(const PealProgram *program, const Settings *settings) {
    if (file_is_same(settings->trace, settings->files[0])) {
        complain_of_trace(settings, "that is the file being run");
        return NULL;
    }
    if (would_overwrite_unit(settings->trace, program))
        return NULL;
    FILE *file = file_reserve(settings->trace);
    if (!file)
        complain_of_trace(settings, strerror(errno));
    return file;
}

static bool set_up(Console *console, const PealProgram *program, const Settings *settings) {
    PealOptions options = settings->options;
    options.flush = stream_is_terminal(STANDARD_OUTPUT) ? PEAL_FLUSH_EACH_WRITE : PEAL_FLUSH_SOON;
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
    if (settings->race_watch && !settings->race_watch->attach(settings->race_watch, console->run)) {
        fputs("peal: out of memory\n", stderr);
        return false;
    }
    if (settings->trace && !(console->trace = trace_new(console->run))) {
        complain_of_trace(settings, strerror(ENOMEM));
        return false;
    }
    run_note_takers(console->run);
    return true;
}

static Status run_and_report(Console *console, const Settings *settings) {
    int broken_pipe = streams_survive_broken_pipes(); /* not before the compiler is stopped */
    Interrupt interrupt;
    interrupt_begin(&interrupt, INTERRUPT_TO_END);
    PealResult result = console_run_until(&interrupt, console->run);
    interrupt_end(&interrupt);
    if (*peal_run_message(console->run) || settings->statistics)
        console_begin_report(console->is_mid_line);
    Status status = report(console, result);
    if (settings->race_watch && settings->race_watch->conclude(settings->race_watch, result) &&
        status == STATUS_OK)
        status = STATUS_RACE;
    if (settings->statistics)
        print_statistics(console->run);
    if (console->trace && !trace_write(console->trace, settings->trace)) {
        complain_of_trace(settings, strerror(errno));
        status = status == STATUS_OK ? STATUS_USAGE : status;
    }
    interrupt_die_of(interrupt.signal);
    if (console->write_error == EPIPE)
        interrupt_die_of(broken_pipe);
    return status;
}

Status console_run(const PealProgram *program, const Settings *settings) {
    FILE *reserved = settings->trace ? reserve_trace(program, settings) : NULL;
    if (settings->trace && !reserved)
        return STATUS_USAGE;
    Console console = {0};
    Status status = set_up(&console, program, settings) ? run_and_report(&console, settings)
                                                        : STATUS_RUN_TIME_ERROR;
    trace_free(console.trace);
    peal_run_free(console.run);
    if (reserved)
        fclose(reserved);
    return status;
}
