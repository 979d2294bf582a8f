/* The files that commands are given. */
#ifndef PEAL_CLI_FILES_H
#define PEAL_CLI_FILES_H

#include "base/os/file.h"
#include "runtime/core/program.h"
#include "runtime/status.h"

/* Opens a file, or standard input for "-". If it cannot, it says why. */
FILE *open_operand(const char *path);

/* A file of JSON, which takes many times its size to hold. It must stay where it is while open. */
typedef struct {
    FILE *in;
    int64_t limit, left; /* for one document */
} JsonOperand;

/* As open_operand. */
bool json_operand_open(JsonOperand *operand, const char *path);

/* Closes it, and returns what was wrong: that it was too long, or else `problem`. */
const char *json_operand_close(JsonOperand *operand, const char *problem);

/* Says why, from errno. */
void complain_of_reading(const char *path);

/* Says that there is no more, and returns the status for that. */
Status complain_of_memory(void);

/* STATUS_OK if all that was printed has reached standard output. If not it says so. */
Status flush_output(void);

/* Whether it ends in .cln, or is a link to a name that does. */
bool names_a_program(const char *path);

/* Whether both name one file. If so it says so. */
bool would_overwrite(const char *output, const char *input);

/* The name by which the program knows the file, if it is one of its units; or NULL. */
const char *unit_at(const char *path, const PealProgram *program);

/* Whether there is such a name. If so it says so. */
bool would_overwrite_unit(const char *output, const PealProgram *program);

#endif
