/* The standard streams, for a program's `main`. The library leaves them to its host. */
#ifndef PEAL_BASE_OS_STREAM_H
#define PEAL_BASE_OS_STREAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

typedef enum { STANDARD_INPUT, STANDARD_OUTPUT, STANDARD_ERROR } Stream;

/* Undoes what a parent may have left behind, such as a closed stream, and makes stdout and stderr
 * wait for their readers even if they are set not to block. Call it first of all. */
void streams_prepare(void);

/* Makes a write to a pipe that nobody reads fail with EPIPE. Returns the signal that it would have
 * raised until now, or 0. */
int streams_survive_broken_pipes(void);

/* Writes all of it, past stdio, waiting as long as that takes. On failure errno is set. */
bool stream_write(Stream stream, const char *bytes, size_t length);

/* Waits for some of standard input. Returns 0 at its end, or once the descriptor `abandon` is
 * readable, and -1 with errno set on failure. */
ptrdiff_t stream_read(char *buffer, size_t capacity, int abandon);

/* Standard input, as a file that waits likewise, and may be closed. */
FILE *stream_open_input(void);

bool stream_is_terminal(Stream stream);

/* Whether standard output and standard error go to one terminal, pipe or file. */
bool streams_are_joined(void);

/* In columns, or 0 if that is not known. */
int stream_width(Stream stream);

#endif
