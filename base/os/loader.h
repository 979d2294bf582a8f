/* Shared objects. */
#ifndef PEAL_BASE_OS_LOADER_H
#define PEAL_BASE_OS_LOADER_H

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>

/* All zero is none. */
typedef struct {
    void *handle;
    FILE *file;
} SharedObject;

/* Loads the very file that is open, whatever has become of its name, and takes it over. Returns the
 * address of `symbol`, or else NULL with the reason in `why`. */
const void *loader_load(SharedObject *object, FILE *file, const char *symbol, char *why,
                        size_t size);
void loader_unload(SharedObject *object);

/* The resolved path of the executable or library that holds Peal's code. */
bool loader_own_file(char path[PATH_MAX]);

/* Shows the path of each library in this process, which lasts while that is loaded. */
void loader_each(void (*visit)(void *context, const char *path), void *context);

#endif
