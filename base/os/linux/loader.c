#include "base/os/loader.h"

#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* This process's folder in /proc, by a number that a debugger can use too. Once a host's main
 * thread has exited that lists no descriptors, but the calling thread's does. */
static char *name_process(char *path) {
    path = stpcpy(path, "/proc/");
    const char *self = access("/proc/self/exe", F_OK) == 0 ? "/proc/self" : "/proc/thread-self";
    ssize_t length = readlink(self, path, NAME_MAX);
    return length > 0 ? path + length : stpcpy(path, "self");
}

/* A path to the very file that was checked. dlopen remembers a path for as long as any run has that
 * code loaded, while the descriptor may come to mean another file: so it also spells out the
 * inode's bits. */
static void name_descriptor(char path[PATH_MAX], int file) {
    struct stat status = {0};
    fstat(file, &status);
    path = stpcpy(name_process(path), "/fd/");
    for (ino_t bits = status.st_ino; bits; bits /= 2)
        path = stpcpy(path, bits % 2 ? "./" : "/");
    sprintf(path, "%d", file);
}

const void *loader_load(SharedObject *object, FILE *file, const char *symbol, char *why,
                        size_t size) {
    char path[PATH_MAX];
    name_descriptor(path, fileno(file));
    *object = (SharedObject){dlopen(path, RTLD_NOW | RTLD_LOCAL), file};
    const void *address = object->handle ? dlsym(object->handle, symbol) : NULL;
    if (!address) {
        snprintf(why, size, "%s", dlerror());
        loader_unload(object);
    }
    return address;
}

void loader_unload(SharedObject *object) {
    if (object->handle)
        dlclose(object->handle);
    if (object->file)
        fclose(object->file);
    *object = (SharedObject){0};
}

/* The executable's entry in the list has no name. */
bool loader_own_file(char path[PATH_MAX]) {
    static const char landmark = 0;
    Dl_info ignored;
    struct link_map *object;
    return dladdr1(&landmark, &ignored, (void **)&object, RTLD_DL_LINKMAP) &&
           realpath(*object->l_name ? object->l_name : "/proc/thread-self/exe", path);
}

typedef struct {
    void (*visit)(void *context, const char *path);
    void *context;
} Visitor;

static int show_library(struct dl_phdr_info *library, size_t size, void *argument) {
    (void)size;
    const Visitor *visitor = argument;
    visitor->visit(visitor->context, library->dlpi_name);
    return 0;
}

void loader_each(void (*visit)(void *context, const char *path), void *context) {
    dl_iterate_phdr(show_library, &(Visitor){visit, context});
}
