#include "runtime/native/object.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "runtime/native/emit.h"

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

/* Takes over `file`. */
static bool load(NativeObject *object, int file, Complaint *complaint) {
    char path[PATH_MAX];
    name_descriptor(path, file);
    void *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    const NativeModule *module = handle ? dlsym(handle, "peal_module") : NULL;
    if (module) {
        *object = (NativeObject){module, handle, file};
        return true;
    }
    complain(complaint, "cannot load the compiled program: %s", dlerror());
    if (handle)
        dlclose(handle);
    close(file);
    return false;
}

void object_unload(NativeObject *object) {
    if (!object->handle)
        return;
    dlclose(object->handle);
    close(object->file);
}

bool object_load_cached(NativeObject *object, Order *order) {
    Toolchain toolchain;
    Cache cache;
    if (!toolchain_find(&toolchain, PEAL_USUAL_COMPILER, &order->problem) ||
        !cache_open(&cache, false, &order->problem))
        return false;
    int file = cache_find(&cache, cache_key(order->program, order->variant, &toolchain));
    cache_close(&cache);
    return file >= 0 && load(object, file, &order->problem);
}

static bool write_source(Order *order, const char *path) {
    FILE *out = fopen(path, "we");
    bool written = out && emit_module(out, order->program, order->variant, order->abandoned);
    if (out) {
        written &= !ferror(out);
        written &= fclose(out) == 0;
    }
    return written || complain(&order->problem, "cannot write %s: %s", path, strerror(errno));
}

/* `cache` may be NULL. */
static bool compile_in(NativeObject *object, Order *order, const Toolchain *toolchain,
                       const char *workshop, const Cache *cache) {
    char source[PATH_MAX], product[PATH_MAX];
    const char *const arguments[] = {NATIVE_FLAGS, "-g1",   "-fPIC", "-shared", "-nostdlib",
                                     "-o",         product, source,  NULL};
    if (!path_join(source, workshop, "program.c") || !path_join(product, workshop, "program.so"))
        return complain(&order->problem, "the path %s is too long", workshop);
    if (!write_source(order, source) ||
        !toolchain_run(toolchain, arguments, workshop, order->abandon, &order->problem))
        return false;
    int file = open(product, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return complain(&order->problem, "the C compiler %s made no file", toolchain->path);
    if (cache)
        cache_keep(cache, cache_key(order->program, order->variant, toolchain), product);
    return load(object, file, &order->problem);
}

bool object_compile(NativeObject *object, Order *order) {
    Toolchain toolchain;
    Cache cache;
    char workshop[PATH_MAX];
    if (!toolchain_find(&toolchain, PEAL_USUAL_COMPILER, &order->problem))
        return false;
    bool opened = cache_open(&cache, true, &order->cache_problem);
    bool keeps = opened && workshop_open(workshop, cache.path, &order->cache_problem);
    bool done = keeps || workshop_open(workshop, NULL, &order->problem);
    if (done) {
        done = compile_in(object, order, &toolchain, workshop, keeps ? &cache : NULL);
        workshop_close(workshop);
    }
    if (opened)
        cache_close(&cache);
    return done;
}
