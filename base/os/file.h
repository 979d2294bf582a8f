/* What stdio cannot do with files and folders. Whatever fails sets errno. */
#ifndef PEAL_BASE_OS_FILE_H
#define PEAL_BASE_OS_FILE_H

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>

#include "base/os/clock.h"

typedef enum { FILE_MISSING, FILE_REGULAR, FILE_FOLDER, FILE_OTHER } FileKind;

typedef struct {
    FileKind kind;
    int64_t bytes;
    Nanoseconds modified; /* by the calendar */
    bool is_private;      /* it is this user's, and no other may write to it */
} FileFacts;

static inline bool path_join(char path[PATH_MAX], const char *folder, const char *name) {
    return snprintf(path, PATH_MAX, "%s/%s", folder, name) < PATH_MAX;
}

FileFacts file_facts(const char *path);
bool file_is_program(const char *path);

/* Whether both name one regular file. A terminal or /dev/null may be both read and written. */
bool file_is_same(const char *one, const char *other);

/* The absolute path of something that exists, with no link or dots in it. */
bool file_resolve(char resolved[PATH_MAX], const char *path);

/* Finds out before a long job whether its file could be written, and harms none that is there. */
bool file_could_write(const char *path);

/* Whether the path, or any link that it leads through at its end, has a name that fits. */
bool file_goes_by(const char *path, bool (*fits)(const char *name));

/* Takes over `source`, and reads from it until `*left`, which it counts down, is below 0. */
FILE *file_with_limit(FILE *source, int64_t *left);

/* Opens a new executable for writing. Any old file is replaced, since it may be running. */
FILE *file_create_program(const char *path);

/* Opens it for writing, and makes it if need be, but leaves what it holds. */
FILE *file_reserve(const char *path);

/* Opens a regular file for reading, if it is private and no link. */
FILE *file_open_private(const char *path);
bool file_make_private(FILE *file);

/* Makes it modified now. */
void file_touch(FILE *file);

/* Makes a private folder, and any that are missing above it. */
void folder_make(const char *path);

/* Makes a private folder inside `parent`, whose name starts with `prefix`. */
bool folder_make_unique(char path[PATH_MAX], const char *parent, const char *prefix);

/* Where temporary files go, as an absolute path. */
const char *folder_for_temporaries(void);

/* With the files in it. */
void folder_remove(const char *path);

/* A link counts as FILE_OTHER. The visitor may remove what it is shown. */
void folder_each(const char *path, void (*visit)(void *context, const char *name, FileFacts facts),
                 void *context);

#endif
