/* Running a program on this process's standard streams and signals. */
#ifndef PEAL_CLI_CONSOLE_H
#define PEAL_CLI_CONSOLE_H

#include "cli/cli.h"

/* Whether standard error may be coloured. */
bool console_has_colour(void);

/* Runs it, reports how it ended, and writes the trace if one is wanted. If a signal ended it, this
 * does all that and then dies of that signal. */
Status console_run(const PealProgram *program, const Settings *settings);

#endif
