#include "runtime/native/object.h"

#include <errno.h>
#include <string.h>

#include "runtime/native/module.h"

/* Takes over `file`. */
static bool load(NativeObject *object, FILE *file, Complaint *complaint) {
    char why[COMPLAINT_BYTES];
    object->module = loader_load(&object->shared, file, "peal_module", why, sizeof why);
    return object->module || complain(complaint, "cannot load the compiled program: %s", why);
}

bool object_load_cached(NativeObject *object, Order *order) {
    Toolchain toolchain;
    Cache cache;
    if (!toolchain_find(&toolchain, PEAL_USUAL_COMPILER, &order->problem) ||
        !cache_open(&cache, false, &order->problem))
        return false;
    FILE *file = cache_find(&cache, cache_key(order->program, order->variant, &toolchain));
    return file && load(object, file, &order->problem);
}

static bool write_source(Order *order, const char *path) {
    FILE *out = fopen(path, "we");
    bool written = out && module_print_whole(out, order->program, order->variant);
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
        !toolchain_run(toolchain, arguments, workshop, &order->abandon, &order->problem))
        return false;
    FILE *file = fopen(product, "re");
    if (!file)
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
    bool keeps = cache_open(&cache, true, &order->cache_problem) &&
                 workshop_open(workshop, cache.path, &order->cache_problem);
    bool done = keeps || workshop_open(workshop, NULL, &order->problem);
    if (done) {
        done = compile_in(object, order, &toolchain, workshop, keeps ? &cache : NULL);
        folder_remove(workshop);
    }
    return done;
}
