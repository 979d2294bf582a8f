#include "cli/hazards.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

Status status_of_hazard(HazardKind kind) {
    static const Status statuses[HAZARD_KINDS] = {
        [HAZARD_ERROR] = STATUS_RUN_TIME_ERROR, [HAZARD_DEADLOCK] = STATUS_DEADLOCK,
        [HAZARD_STUCK] = STATUS_DEADLOCK,       [HAZARD_RACE] = STATUS_RACE,
        [HAZARD_STARVATION] = STATUS_DEADLOCK,  [HAZARD_LIVELOCK] = STATUS_DEADLOCK,
        [HAZARD_ROLLBACK] = STATUS_OK,
    };
    return statuses[kind];
}

FILE *open_operand(const char *path) {
    FILE *file = strcmp(path, "-") == 0 ? fdopen(dup(STDIN_FILENO), "r") : fopen(path, "re");
    if (!file)
        fprintf(stderr, "peal: cannot read %s: %s\n", path, strerror(errno));
    return file;
}

bool would_overwrite(const char *output, const char *input) {
    struct stat a;
    struct stat b;
    bool same = stat(output, &a) == 0 && stat(input, &b) == 0 && a.st_dev == b.st_dev &&
                a.st_ino == b.st_ino;
    if (same)
        fprintf(stderr, "peal: cannot write to %s: that is the file being read\n", output);
    return same;
}
