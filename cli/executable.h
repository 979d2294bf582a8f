/* Making a standalone executable. */
#ifndef PEAL_CLI_EXECUTABLE_H
#define PEAL_CLI_EXECUTABLE_H

#include "runtime/native/toolchain.h"
#include "runtime/peal.h"

/* `sanitize` asks for ThreadSanitizer. The C goes to standard output if `path` is NULL. */
bool executable_write_c(const PealProgram *program, bool sanitize, const char *path,
                        Complaint *complaint);

/* It gives up, and clears its files away, once `abandon` is set. */
bool executable_link(const PealProgram *program, bool sanitize, const char *path,
                     const Latch *abandon, Complaint *complaint);

#endif
