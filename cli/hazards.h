/* What the commands that find and show hazards share. */
#ifndef PEAL_CLI_HAZARDS_H
#define PEAL_CLI_HAZARDS_H

#include "cli/cli.h"
#include "stress/hazard.h"

enum { DEFAULT_SECONDS = 3 };

Status status_of_hazard(HazardKind kind);

/* stress_tsan.c */
Status stress_under_tsan(const PealProgram *program, const Settings *settings);

/* Opens a file, or standard input for "-". Says why if it cannot. */
FILE *open_operand(const char *path);

/* Whether the two name one file. If so, it says so. */
bool would_overwrite(const char *output, const char *input);

#endif
