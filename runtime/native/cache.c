/* An entry is a shared object followed by a seal, a hash of its bytes and its key. Entries appear
 * by renaming and never change, so runs need no lock between them. */
#include "runtime/native/cache.h"

#include <stdlib.h>
#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "base/array.h"
#include "build_id.h"

enum {
    DEFAULT_MEGABYTES = 64,
    ABANDONED_AFTER_SECONDS = 24 * 60 * 60,
    NAME_BYTES = 2 * sizeof(Digest) + sizeof ".so",
};

static Digest digest_of(XXH128_hash_t hash) {
    Digest digest;
    XXH128_canonicalFromHash((XXH128_canonical_t *)digest.bytes, hash);
    return digest;
}

static Digest mix(Digest earlier, const void *bytes, size_t length) {
    Digest pair[] = {earlier, digest_of(XXH3_128bits(bytes, length))};
    return digest_of(XXH3_128bits(pair, sizeof pair));
}

static Digest mix_pair(Digest earlier, const char *name, const char *value) {
    return mix(mix(earlier, name, strlen(name)), value, strlen(value));
}

Digest cache_key(const PealProgram *program, Variant variant, const Toolchain *toolchain) {
    const PealLanguage *language = &program->language;
    FileFacts compiler = file_facts(toolchain->path);
    const int64_t numbers[] = {
        variant,          language->std_1984, language->race_free,
        language->signal, language->nested,   language->backup,
        compiler.bytes,   compiler.modified,  (int64_t)recipe_hash(&program->recipe)};
    Digest key = mix((Digest){0}, numbers, sizeof numbers);
    key = mix_pair(key, PEAL_BUILD_ID, toolchain->path);
    for (int32_t i = 0; i < program->bytecode->file_count; i++)
        key = mix_pair(key, program->bytecode->files[i].name, program->bytecode->files[i].text);
    return mix(key, toolchain->command, sizeof toolchain->command);
}

Digest cache_key_of_module(Digest of_program, int32_t module) {
    return mix(of_program, &module, sizeof module);
}

static bool name_entry(char path[PATH_MAX], const Cache *cache, Digest key) {
    char name[NAME_BYTES];
    for (size_t i = 0; i < sizeof key.bytes; i++)
        sprintf(name + 2 * i, "%02x", key.bytes[i]);
    memcpy(name + 2 * sizeof key.bytes, ".so", sizeof ".so");
    return path_join(path, cache->path, name);
}

static bool find_path(char path[PATH_MAX]) {
    const char *base = getenv("XDG_CACHE_HOME");
    if (base && base[0] == '/')
        return path_join(path, base, "peal");
    base = getenv("HOME");
    return base && base[0] == '/' && path_join(path, base, ".cache/peal");
}

bool cache_open(Cache *cache, bool create, Complaint *complaint) {
    if (!find_path(cache->path))
        return complain(complaint, "neither XDG_CACHE_HOME nor HOME is an absolute path");
    if (create)
        folder_make(cache->path);
    FileFacts folder = file_facts(cache->path);
    if (folder.kind != FILE_FOLDER)
        return complain(complaint, "cannot make the folder %s", cache->path);
    return folder.is_private || complain(complaint, "another user could write to %s", cache->path);
}

/* Of all but the last `spared` bytes of the file, which are the next to be read. */
static bool seal_of(FILE *file, long spared, Digest key, Digest *seal) {
    long length = fseek(file, -spared, SEEK_END) == 0 ? ftell(file) : 0;
    void *bytes = length > 0 && fseek(file, 0, SEEK_SET) == 0 ? malloc((size_t)length) : NULL;
    bool whole = bytes && fread(bytes, (size_t)length, 1, file) == 1;
    if (whole)
        *seal = mix(key, bytes, (size_t)length);
    free(bytes);
    return whole;
}

static bool is_sound(FILE *file, Digest key) {
    Digest stored, expected;
    return seal_of(file, sizeof stored, key, &expected) &&
           fread(&stored, sizeof stored, 1, file) == 1 &&
           memcmp(&stored, &expected, sizeof stored) == 0;
}

FILE *cache_find(const Cache *cache, Digest key) {
    char path[PATH_MAX];
    FILE *file = name_entry(path, cache, key) ? file_open_private(path) : NULL;
    if (!file)
        return NULL;
    if (!is_sound(file, key)) {
        fclose(file);
        return NULL;
    }
    file_touch(file); /* it is now the last to be evicted */
    return file;
}

typedef struct {
    char name[NAME_BYTES];
    Nanoseconds used;
    int64_t bytes;
} Listed;

typedef struct {
    const Cache *cache;
    ARRAY(Listed) entries;
} Inventory;

static int most_recent_first(const void *left, const void *right) {
    const Listed *a = left;
    const Listed *b = right;
    return (a->used < b->used) - (a->used > b->used);
}

/* Lists an entry, or clears away the workshop of a run that was killed long ago. */
static void examine(void *context, const char *name, FileFacts facts) {
    Inventory *inventory = context;
    char path[PATH_MAX];
    if (facts.kind == FILE_FOLDER && strstr(name, WORKSHOP_PREFIX) == name &&
        facts.modified / SECOND < calendar_now() / SECOND - ABANDONED_AFTER_SECONDS &&
        path_join(path, inventory->cache->path, name))
        folder_remove(path);
    if (facts.kind != FILE_REGULAR || strlen(name) != NAME_BYTES - 1)
        return;
    Listed listed = {.used = facts.modified, .bytes = facts.bytes};
    memcpy(listed.name, name, NAME_BYTES);
    (void)ARRAY_PUSH(&inventory->entries, listed);
}

static int64_t size_limit(void) {
    const char *setting = getenv("PEAL_CACHE_MB");
    long megabytes = setting ? strtol(setting, NULL, 10) : 0;
    return (int64_t)(megabytes > 0 && megabytes < INT32_MAX ? megabytes : DEFAULT_MEGABYTES) << 20;
}

static void evict(const Cache *cache) {
    char path[PATH_MAX];
    Inventory inventory = {.cache = cache};
    folder_each(cache->path, examine, &inventory);
    if (inventory.entries.count)
        qsort(inventory.entries.items, inventory.entries.count, sizeof(Listed), most_recent_first);
    int64_t room = size_limit();
    ARRAY_EACH (entry, &inventory.entries)
        if ((room -= entry->bytes) < 0 && path_join(path, cache->path, entry->name))
            remove(path);
    free(inventory.entries.items);
}

void cache_keep(const Cache *cache, Digest key, const char *path) {
    char entry[PATH_MAX];
    Digest seal;
    FILE *file = fopen(path, "r+e");
    if (!file)
        return;
    bool sealed = seal_of(file, 0, key, &seal) && fseek(file, 0, SEEK_END) == 0 &&
                  fwrite(&seal, sizeof seal, 1, file) == 1 && file_make_private(file);
    if (fclose(file) == 0 && sealed && name_entry(entry, cache, key) && rename(path, entry) == 0)
        evict(cache);
}
