/* Finding and running the system's C compiler. No shell is involved. */
#ifndef PEAL_RUNTIME_NATIVE_TOOLCHAIN_H
#define PEAL_RUNTIME_NATIVE_TOOLCHAIN_H

#include "base/os/file.h"
#include "base/os/latch.h"

#define WORKSHOP_PREFIX "peal-work-"

enum { MOST_COMPILER_WORDS = 32, COMPLAINT_BYTES = 2048 };

/* Why something could not be done, in words for the user. */
typedef struct {
    char text[COMPLAINT_BYTES];
} Complaint;

/* Always returns false. */
__attribute__((format(printf, 2, 3))) bool complain(Complaint *complaint, const char *format, ...);

typedef struct {
    char command[PATH_MAX]; /* its words, each ended by a NUL */
    int word_count;
    char path[PATH_MAX]; /* of the first word */
} Toolchain;

/* $CC, or else `usual`. A value with spaces is a program and its flags, unless it names a file. */
bool toolchain_find(Toolchain *toolchain, const char *usual, Complaint *complaint);

/* A private folder for the compiler's files, inside `parent`, or the system's place for temporary
 * files if that is NULL. Its path never starts with a hyphen. folder_remove closes it. */
bool workshop_open(char folder[PATH_MAX], const char *parent, Complaint *complaint);

/* Runs the compiler with these arguments, which end with NULL. Once `abandon`
 * is set it kills the compiler and all that that has started. A host that ignores SIGCHLD
 * learns of a failure only by the missing product. */
bool toolchain_run(const Toolchain *toolchain, const char *const *arguments, const char *workshop,
                   const Latch *abandon, Complaint *complaint);

#endif
