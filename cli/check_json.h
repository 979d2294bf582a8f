/* The report of `peal check --json`. docs/commands.md gives the format. */
#ifndef PEAL_CLI_CHECK_JSON_H
#define PEAL_CLI_CHECK_JSON_H

#include "cli/cli.h"
#include "observe/json.h"

/* Both return NULL if memory runs out, and the second then frees the report. */
json_t *check_json_new(void);

/* `program` is NULL if the file could not be read, or a definition does not fit it. */
json_t *check_json_with_file(json_t *report, const char *name, const PealProgram *program,
                             Status status);

#endif
