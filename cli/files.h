/* The files that commands are given. */
#ifndef PEAL_CLI_FILES_H
#define PEAL_CLI_FILES_H

#include <stdbool.h>
#include <stdio.h>

/* Opens a file, or standard input for "-". If it cannot, it says why. */
FILE *open_operand(const char *path);

/* Says why, from errno. */
void complain_of_reading(const char *path);

/* Whether both name one regular file. A terminal or /dev/null may be both read and written. */
bool is_same_file(const char *one, const char *other);

/* The same, and if so it says so. */
bool would_overwrite(const char *output, const char *input);

/* Finds out before a long job whether its file could be written, and harms none that is there. If
 * not, errno says why. */
bool could_write(const char *path);

#endif
