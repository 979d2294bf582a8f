/* Running a program on this process's standard streams and signals. */
#ifndef PEAL_CLI_CONSOLE_H
#define PEAL_CLI_CONSOLE_H

#include "cli/cli.h"

/* Whether standard error may be coloured. */
bool console_has_colour(void);

/* Runs it and reports how it ended. If a signal ended it, this delivers the output and then dies of
 * that signal. */
Status console_run(const PealProgram *program, const Settings *settings);

#endif
