/* What `stress` and `verify` share. Whatever fails here has said why. */
#ifndef PEAL_CLI_SEARCH_H
#define PEAL_CLI_SEARCH_H

#include "base/os/interrupt.h"
#include "cli/hazards.h"
#include "observe/finding.h"
#include "observe/json.h"

/* Compiles the file, and has it examined. */
Status search_compiled(const Settings *settings, Purpose purpose,
                       Status (*examine)(PealProgram *program, const Settings *settings));

/* Reads standard input if the program does. The caller frees that. */
bool search_subject(Subject *subject, const PealProgram *program, const Settings *settings);

/* The user's side of a search that is under way. A signal asks for the report so far. */
typedef struct {
    bool shows_progress;
    Interrupt interrupt;
} Searching;

void search_begin(Searching *searching);

/* Returns `done`, which is false if memory ran out. */
bool search_end(Searching *searching, bool done, const char *file);

/* Frees the report, which may be NULL for lack of memory. */
bool search_print_json(json_t *report);

/* `worst` is NULL if nothing was found. */
bool search_save(const Subject *subject, const Finding *worst, const char *path);

#endif
