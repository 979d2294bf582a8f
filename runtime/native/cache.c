/* An entry is a shared object followed by a seal, a hash of its bytes and its key. Entries appear
 * by renaming and never change, so runs need no lock between them. */
#include "runtime/native/cache.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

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

Digest cache_key(const PealProgram *program, Variant variant, const Toolchain *toolchain) {
    const PealLanguage *language = &program->language;
    const struct stat *compiler = &toolchain->file;
    const int64_t numbers[] = {
        variant,           language->std_1984,       language->race_free,
        language->signal,  language->nested,         language->backup,
        compiler->st_size, compiler->st_mtim.tv_sec, compiler->st_mtim.tv_nsec};
    const char *const texts[] = {PEAL_BUILD_ID, toolchain->path, program->bytecode->file_name,
                                 program->bytecode->source};
    Digest key = mix((Digest){0}, numbers, sizeof numbers);
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        key = mix(key, texts[i], strlen(texts[i]));
    return mix(key, toolchain->command, sizeof toolchain->command);
}

static void name_entry(char name[NAME_BYTES], Digest key) {
    for (size_t i = 0; i < sizeof key.bytes; i++)
        sprintf(name + 2 * i, "%02x", key.bytes[i]);
    memcpy(name + 2 * sizeof key.bytes, ".so", sizeof ".so");
}

static bool is_ours_alone(int file, struct stat *status) {
    return fstat(file, status) == 0 && status->st_uid == geteuid() &&
           !(status->st_mode & (S_IWGRP | S_IWOTH));
}

static bool find_path(char path[PATH_MAX]) {
    const char *base = getenv("XDG_CACHE_HOME");
    if (base && base[0] == '/')
        return path_join(path, base, "peal");
    base = getenv("HOME");
    return base && base[0] == '/' && path_join(path, base, ".cache/peal");
}

static void make_folders(char *path) {
    for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path, S_IRWXU);
        *slash = '/';
    }
    mkdir(path, S_IRWXU);
}

bool cache_open(Cache *cache, bool create, Complaint *complaint) {
    struct stat status;
    if (!find_path(cache->path))
        return complain(complaint, "neither XDG_CACHE_HOME nor HOME is an absolute path");
    if (create)
        make_folders(cache->path);
    cache->folder = open(cache->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (cache->folder < 0)
        return complain(complaint, "cannot make the folder %s", cache->path);
    if (is_ours_alone(cache->folder, &status))
        return true;
    cache_close(cache);
    return complain(complaint, "another user could write to %s", cache->path);
}

void cache_close(const Cache *cache) {
    close(cache->folder);
}

static bool seal_of(int file, size_t length, Digest key, Digest *seal) {
    void *bytes = malloc(length);
    bool whole = bytes && pread(file, bytes, length, 0) == (ssize_t)length;
    if (whole)
        *seal = mix(key, bytes, length);
    free(bytes);
    return whole;
}

static bool is_sound(int file, Digest key) {
    struct stat status;
    Digest stored, expected;
    if (!is_ours_alone(file, &status) || !S_ISREG(status.st_mode) ||
        status.st_size <= (off_t)sizeof stored)
        return false;
    off_t length = status.st_size - (off_t)sizeof stored;
    return pread(file, &stored, sizeof stored, length) == sizeof stored &&
           seal_of(file, (size_t)length, key, &expected) &&
           memcmp(&stored, &expected, sizeof stored) == 0;
}

int cache_find(const Cache *cache, Digest key) {
    char name[NAME_BYTES];
    name_entry(name, key);
    int file = openat(cache->folder, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (file < 0)
        return -1;
    if (!is_sound(file, key)) {
        close(file);
        return -1;
    }
    futimens(file, NULL); /* it is now the last to be evicted */
    return file;
}

typedef struct {
    char name[NAME_BYTES];
    struct timespec used;
    off_t bytes;
} Listed;

static int most_recent_first(const void *left, const void *right) {
    const struct timespec *a = &((const Listed *)left)->used;
    const struct timespec *b = &((const Listed *)right)->used;
    if (a->tv_sec != b->tv_sec)
        return a->tv_sec > b->tv_sec ? -1 : 1;
    return (a->tv_nsec < b->tv_nsec) - (a->tv_nsec > b->tv_nsec);
}

/* Returns whether it is an entry. Clears away the workshop of a run that was killed long ago. */
static bool examine(const Cache *cache, const char *name, Listed *listed) {
    struct stat status;
    char path[PATH_MAX];
    if (fstatat(cache->folder, name, &status, AT_SYMLINK_NOFOLLOW) != 0)
        return false;
    if (S_ISDIR(status.st_mode) && strstr(name, "peal-work-") == name &&
        time(NULL) - status.st_mtime > ABANDONED_AFTER_SECONDS &&
        path_join(path, cache->path, name))
        workshop_close(path);
    if (!S_ISREG(status.st_mode) || strlen(name) != NAME_BYTES - 1)
        return false;
    *listed = (Listed){.used = status.st_mtim, .bytes = status.st_size};
    memcpy(listed->name, name, NAME_BYTES);
    return true;
}

static off_t size_limit(void) {
    const char *setting = getenv("PEAL_CACHE_MB");
    long megabytes = setting ? strtol(setting, NULL, 10) : 0;
    return (off_t)(megabytes > 0 && megabytes < INT32_MAX ? megabytes : DEFAULT_MEGABYTES) << 20;
}

static void evict(const Cache *cache) {
    struct dirent **names;
    int name_count = scandir(cache->path, &names, NULL, NULL);
    if (name_count < 0)
        return;
    Listed *entries = calloc((size_t)name_count + 1, sizeof *entries);
    size_t count = 0;
    for (int i = 0; i < name_count; i++) {
        count += entries && examine(cache, names[i]->d_name, &entries[count]);
        free(names[i]);
    }
    free(names);
    if (count)
        qsort(entries, count, sizeof *entries, most_recent_first);
    off_t room = size_limit();
    for (size_t i = 0; i < count; i++)
        if ((room -= entries[i].bytes) < 0)
            unlinkat(cache->folder, entries[i].name, 0);
    free(entries);
}

void cache_keep(const Cache *cache, Digest key, const char *path) {
    char name[NAME_BYTES];
    struct stat status;
    Digest seal;
    int file = open(path, O_RDWR | O_CLOEXEC);
    if (file < 0)
        return;
    bool sealed = fstat(file, &status) == 0 && seal_of(file, (size_t)status.st_size, key, &seal) &&
                  pwrite(file, &seal, sizeof seal, status.st_size) == sizeof seal &&
                  fchmod(file, S_IRWXU) == 0;
    close(file);
    name_entry(name, key);
    if (sealed && renameat(AT_FDCWD, path, cache->folder, name) == 0)
        evict(cache);
}
