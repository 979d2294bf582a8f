#include "cli/files.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

void complain_of_reading(const char *path) {
    fprintf(stderr, "peal: cannot read %s: %s\n", path,
            errno == EISDIR ? "it is a folder (a directory), not a file" : strerror(errno));
}

FILE *open_operand(const char *path) {
    FILE *file = strcmp(path, "-") == 0 ? fdopen(dup(STDIN_FILENO), "r") : fopen(path, "re");
    if (!file)
        complain_of_reading(path);
    return file;
}

bool is_same_file(const char *one, const char *other) {
    struct stat a, b;
    return stat(one, &a) == 0 && stat(other, &b) == 0 && S_ISREG(a.st_mode) &&
           a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

bool would_overwrite(const char *output, const char *input) {
    bool same = is_same_file(output, input);
    if (same)
        fprintf(stderr, "peal: cannot write to %s: that is the file being read\n", output);
    return same;
}

bool could_write(const char *path) {
    struct stat status;
    if (stat(path, &status) == 0) {
        errno = EISDIR;
        return !S_ISDIR(status.st_mode) && access(path, W_OK) == 0;
    }
    int trial = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (trial < 0)
        return errno == EEXIST; /* a link to a file that is still to be made */
    close(trial);
    unlink(path);
    return true;
}
