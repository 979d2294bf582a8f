/* What the commands that find and show hazards share. */
#ifndef PEAL_CLI_HAZARDS_H
#define PEAL_CLI_HAZARDS_H

#include "cli/cli.h"
#include "cli/files.h"
#include "stress/hazard.h"

enum { DEFAULT_SECONDS = 3 };

Status status_of_hazard(HazardKind kind);

/* stress_tsan.c */
Status stress_under_tsan(const PealProgram *program, const Settings *settings);

#endif
