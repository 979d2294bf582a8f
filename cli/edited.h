/* Compiling the edited program that `peal replay --source` names. */
#ifndef PEAL_CLI_EDITED_H
#define PEAL_CLI_EDITED_H

#include "cli/cli.h"
#include "observe/schedule/schedule_file.h"

/* As source_compile. It has the saved flags and definitions, and then those that are given. */
Status edited_compile(const ScheduleFile *file, const Settings *settings, PealProgram **program);

#endif
