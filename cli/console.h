/* Running a program on this process's standard streams and signals. */
#ifndef PEAL_CLI_CONSOLE_H
#define PEAL_CLI_CONSOLE_H

#include "base/os/interrupt.h"
#include "cli/cli.h"

typedef struct RaceWatch {
    bool (*attach)(struct RaceWatch *self, PealRun *run);        /* fails if memory runs out */
    bool (*conclude)(struct RaceWatch *self, PealResult result); /* tells whether it saw a race */
} RaceWatch;

/* Starts a new line on standard error, if it shares one with output that has not finished its own.
 */
void console_begin_report(bool is_mid_line);

/* Whether standard error may be coloured. */
bool console_has_colour(void);

/* As peal_run, but a signal cancels it. */
PealResult console_run_until(Interrupt *interrupt, PealRun *run);

/* Runs it, reports how it ended, and writes the trace if one is wanted. If a signal ended it, this
 * does all that and then dies of that signal. */
Status console_run(const PealProgram *program, const Settings *settings);

#endif
