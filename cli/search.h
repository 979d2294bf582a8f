/* What `stress` and `verify` share. Whatever fails here has said why. */
#ifndef PEAL_CLI_SEARCH_H
#define PEAL_CLI_SEARCH_H

#include "cli/hazards.h"
#include "stress/json.h"
#include "stress/report.h"

/* Compiles the file, and has it examined. */
Status search_compiled(const Settings *settings,
                       Status (*examine)(PealProgram *program, const Settings *settings));

/* Reads standard input if the program does. The caller frees that. */
bool search_subject(Subject *subject, const PealProgram *program, const Settings *settings);

/* From then on the first Ctrl-C asks for the report so far, and a second ends the process. */
void search_catch_interrupt(void);
bool search_is_interrupted(void);

/* Frees the report, which may be NULL for lack of memory. */
bool search_print_json(json_t *report);

/* `worst` is NULL if nothing was found. */
bool search_save(const Subject *subject, const Finding *worst, const char *path);

#endif
