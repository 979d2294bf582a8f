/* What the commands that find and show hazards share. */
#ifndef PEAL_CLI_HAZARDS_H
#define PEAL_CLI_HAZARDS_H

#include "cli/cli.h"
#include "cli/files.h"
#include "observe/hazard.h"

enum { DEFAULT_SECONDS = 3, SECONDS_FOR_A_FIRST_END = 7 /* more, where no time is named */ };

Status status_of_hazard(HazardKind kind);

/* stress_tsan.c */
Status stress_under_tsan(const PealProgram *program, const Settings *settings);

#endif
