#include "runtime/native/object.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Takes over `file`. */
static bool load(NativeObject *object, FILE *file, Complaint *complaint) {
    char why[COMPLAINT_BYTES];
    object->module = loader_load(&object->shared, file, "peal_module", why, sizeof why);
    return object->module || complain(complaint, "cannot load the compiled program: %s", why);
}

static bool load_cached(Order *order, int32_t module, const Cache *cache) {
    Complaint ignored;
    FILE *file = cache_find(cache, cache_key_of_module(order->key, module));
    return file && load(&order->objects[module], file, &ignored);
}

static bool make_objects(Order *order, size_t count) {
    order->objects = calloc(count, sizeof *order->objects);
    order->count = order->objects ? (int32_t)count : 0;
    return order->objects != NULL;
}

bool order_place(Order *order, Complaint *complaint) {
    const NativeModule *linked = order->program->linked_module;
    if (!(linked ? make_objects(order, 1)
                 : layout_make(&order->layout, order->program->bytecode) &&
                       make_objects(order, order->layout.modules.count)))
        return complain(complaint, "out of memory");
    order->objects->module = linked;
    if (linked)
        return true;
    if (!toolchain_find(&order->toolchain, PEAL_USUAL_COMPILER, complaint))
        return false;
    order->key = cache_key(order->program, order->variant, &order->toolchain);
    Cache cache;
    Complaint ignored;
    if (cache_open(&cache, false, &ignored))
        for (int32_t i = 0; i < order->count; i++)
            load_cached(order, i, &cache);
    return true;
}

bool order_prepare(Order *order, Complaint *complaint) {
    return order->translation.program ||
           translation_open(&order->translation, order->program, &order->layout, order->variant) ||
           complain(complaint, "out of memory");
}

static bool write_source(const Order *order, int32_t module, const char *path,
                         Complaint *complaint) {
    FILE *out = fopen(path, "we");
    bool written =
        out && module_print(out, &order->translation, order->layout.modules.items[module]);
    if (out) {
        written &= !ferror(out);
        written &= fclose(out) == 0;
    }
    return written || complain(complaint, "cannot write %s: %s", path, strerror(errno));
}

/* `cache` may be NULL. */
static bool compile_in(Order *order, int32_t module, const char *workshop, const Cache *cache,
                       Complaint *complaint) {
    char source[PATH_MAX], product[PATH_MAX];
    const char *const arguments[] = {NATIVE_FLAGS, "-g1",   "-fPIC", "-shared", "-nostdlib",
                                     "-o",         product, source,  NULL};
    if (!path_join(source, workshop, "program.c") || !path_join(product, workshop, "program.so"))
        return complain(complaint, "the path %s is too long", workshop);
    if (!write_source(order, module, source, complaint) ||
        !toolchain_run(&order->toolchain, arguments, workshop, &order->abandon, complaint))
        return false;
    FILE *file = fopen(product, "re");
    if (!file)
        return complain(complaint, "the C compiler %s made no file", order->toolchain.path);
    if (cache)
        cache_keep(cache, cache_key_of_module(order->key, module), product);
    return load(&order->objects[module], file, complaint);
}

/* Another run may have compiled it since this one began. */
bool order_compile(Order *order, int32_t module, Trouble *trouble) {
    Cache cache;
    char workshop[PATH_MAX];
    bool keeps = cache_open(&cache, true, &trouble->cache_problem);
    if (keeps && load_cached(order, module, &cache))
        return true;
    keeps = keeps && workshop_open(workshop, cache.path, &trouble->cache_problem);
    if (!keeps && !workshop_open(workshop, NULL, &trouble->problem))
        return false;
    bool done = compile_in(order, module, workshop, keeps ? &cache : NULL, &trouble->problem);
    folder_remove(workshop);
    return done;
}

void order_free(Order *order) {
    for (int32_t i = 0; i < order->count; i++)
        loader_unload(&order->objects[i].shared);
    free(order->objects);
    translation_close(&order->translation);
    layout_free(&order->layout);
    latch_close(&order->abandon);
}
