#include "base/os/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40 };

static FileFacts facts_of(const struct stat *status) {
    return (FileFacts){S_ISREG(status->st_mode)   ? FILE_REGULAR
                       : S_ISDIR(status->st_mode) ? FILE_FOLDER
                                                  : FILE_OTHER,
                       status->st_size,
                       (Nanoseconds)((uint64_t)status->st_mtim.tv_sec * SECOND +
                                     (uint64_t)status->st_mtim.tv_nsec),
                       status->st_uid == geteuid() && !(status->st_mode & (S_IWGRP | S_IWOTH))};
}

FileFacts file_facts(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 ? facts_of(&status) : (FileFacts){.kind = FILE_MISSING};
}

bool file_is_program(const char *path) {
    return file_facts(path).kind == FILE_REGULAR && access(path, X_OK) == 0;
}

bool file_is_same(const char *one, const char *other) {
    struct stat a, b;
    return stat(one, &a) == 0 && stat(other, &b) == 0 && S_ISREG(a.st_mode) &&
           a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

bool file_resolve(char resolved[PATH_MAX], const char *path) {
    return realpath(path, resolved) != NULL;
}

bool file_could_write(const char *path) {
    FileKind kind = file_facts(path).kind;
    errno = EISDIR;
    if (kind != FILE_MISSING)
        return kind != FILE_FOLDER && access(path, W_OK) == 0;
    int trial = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (trial < 0)
        return errno == EEXIST; /* a link to a file that is still to be made */
    close(trial);
    unlink(path);
    return true;
}

bool file_goes_by(const char *path, bool (*fits)(const char *name)) {
    char link[PATH_MAX], target[PATH_MAX];
    snprintf(link, sizeof link, "%s", path);
    for (int links = 0; !fits(link); links++) {
        ssize_t length = readlink(link, target, sizeof target - 1);
        if (length <= 0 || links == MOST_LINKS)
            return false;
        target[length] = '\0';
        char *name = target[0] == '/' ? link : basename(link);
        snprintf(name, sizeof link - (size_t)(name - link), "%s", target);
    }
    return true;
}

typedef struct {
    FILE *source;
    int64_t *left;
} Limited;

static ssize_t read_limited(void *cookie, char *buffer, size_t capacity) {
    const Limited *limited = cookie;
    size_t count = fread(buffer, 1, capacity, limited->source);
    *limited->left -= (int64_t)count;
    if (*limited->left < 0)
        errno = EFBIG;
    return *limited->left < 0 || ferror(limited->source) ? -1 : (ssize_t)count;
}

static int close_limited(void *cookie) {
    int result = fclose(((Limited *)cookie)->source);
    free(cookie);
    return result;
}

FILE *file_with_limit(FILE *source, int64_t *left) {
    static const cookie_io_functions_t functions = {.read = read_limited, .close = close_limited};
    Limited *limited = malloc(sizeof *limited);
    FILE *file = limited ? fopencookie(limited, "r", functions) : NULL;
    if (file) {
        *limited = (Limited){source, left};
    } else {
        free(limited);
        fclose(source);
    }
    return file;
}

static FILE *open_with(const char *path, int flags, mode_t permissions) {
    int descriptor = open(path, flags | O_CLOEXEC, permissions);
    FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, flags & O_WRONLY ? "w" : "r");
    if (!file && descriptor >= 0)
        close(descriptor);
    return file;
}

FILE *file_create_program(const char *path) {
    if (file_facts(path).kind == FILE_REGULAR)
        unlink(path);
    return open_with(path, O_WRONLY | O_CREAT | O_TRUNC, 0777);
}

FILE *file_reserve(const char *path) {
    return open_with(path, O_WRONLY | O_CREAT, 0666);
}

FILE *file_open_private(const char *path) {
    struct stat status;
    FILE *file = open_with(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK, 0);
    if (!file || (fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode) &&
                  facts_of(&status).is_private))
        return file;
    fclose(file);
    errno = EPERM;
    return NULL;
}

bool file_make_private(FILE *file) {
    return fchmod(fileno(file), S_IRWXU) == 0;
}

void file_touch(FILE *file) {
    futimens(fileno(file), NULL);
}

void folder_make(const char *path) {
    char above[PATH_MAX];
    for (const char *slash = path; (slash = strchr(slash + 1, '/'));) {
        snprintf(above, sizeof above, "%.*s", (int)(slash - path), path);
        mkdir(above, S_IRWXU);
    }
    mkdir(path, S_IRWXU);
}

bool folder_make_unique(char path[PATH_MAX], const char *parent, const char *prefix) {
    errno = ENAMETOOLONG;
    return snprintf(path, PATH_MAX, "%s/%sXXXXXX", parent, prefix) < PATH_MAX && mkdtemp(path);
}

const char *folder_for_temporaries(void) {
    const char *chosen = getenv("TMPDIR");
    return chosen && chosen[0] == '/' ? chosen : P_tmpdir;
}

void folder_remove(const char *path) {
    DIR *listing = opendir(path);
    if (!listing)
        return;
    for (const struct dirent *entry; (entry = readdir(listing));)
        unlinkat(dirfd(listing), entry->d_name, 0);
    closedir(listing);
    rmdir(path);
}

void folder_each(const char *path, void (*visit)(void *context, const char *name, FileFacts facts),
                 void *context) {
    struct stat status;
    DIR *listing = opendir(path);
    if (!listing)
        return;
    for (const struct dirent *entry; (entry = readdir(listing));)
        if (fstatat(dirfd(listing), entry->d_name, &status, AT_SYMLINK_NOFOLLOW) == 0)
            visit(context, entry->d_name, facts_of(&status));
    closedir(listing);
}
