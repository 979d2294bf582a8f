#include "runtime/native/toolchain.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "runtime/native/child.h"

#define USUAL_PATH "/usr/bin:/bin"

enum { MOST_ARGUMENTS = 2 * MOST_COMPILER_WORDS };

bool complain(Complaint *complaint, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(complaint->text, sizeof complaint->text, format, arguments);
    va_end(arguments);
    return false;
}

bool path_join(char path[PATH_MAX], const char *folder, const char *name) {
    return snprintf(path, PATH_MAX, "%s/%s", folder, name) < PATH_MAX;
}

static bool is_program(Toolchain *toolchain) {
    return stat(toolchain->path, &toolchain->file) == 0 && S_ISREG(toolchain->file.st_mode) &&
           access(toolchain->path, X_OK) == 0;
}

static bool locate(Toolchain *toolchain) {
    const char *name = toolchain->command;
    if (strchr(name, '/')) {
        memcpy(toolchain->path, name, strlen(name) + 1);
        return is_program(toolchain);
    }
    const char *folders = getenv("PATH");
    for (folders = folders ? folders : USUAL_PATH; *folders;) {
        int length = (int)strcspn(folders, ":");
        if (length &&
            snprintf(toolchain->path, PATH_MAX, "%.*s/%s", length, folders, name) < PATH_MAX &&
            is_program(toolchain))
            return true;
        folders += length + (folders[length] == ':');
    }
    return false;
}

static void split_words(Toolchain *toolchain, const char *command) {
    char *end = toolchain->command;
    toolchain->word_count = 0;
    while (*(command += strspn(command, " \t")) && toolchain->word_count < MOST_COMPILER_WORDS) {
        size_t length = strcspn(command, " \t");
        end = mempcpy(end, command, length);
        *end++ = '\0';
        command += length;
        toolchain->word_count++;
    }
}

bool toolchain_find(Toolchain *toolchain, const char *usual, Complaint *complaint) {
    const char *chosen = getenv("CC");
    const char *command = chosen && *chosen ? chosen : usual;
    memset(toolchain, 0, sizeof *toolchain);
    if (strlen(command) < PATH_MAX) {
        memcpy(toolchain->command, command, strlen(command));
        toolchain->word_count = 1;
        if (locate(toolchain))
            return true;
        split_words(toolchain, command);
        if (toolchain->word_count > 0 && locate(toolchain))
            return true;
    }
    return complain(complaint, "there is no C compiler '%s'%s; install one, or name it in CC",
                    command, command == chosen ? " (from CC)" : "");
}

bool workshop_open(char folder[PATH_MAX], const char *parent, Complaint *complaint) {
    if (!parent)
        parent = getenv("TMPDIR");
    if (!parent || parent[0] != '/')
        parent = P_tmpdir;
    if (path_join(folder, parent, "peal-work-XXXXXX") && mkdtemp(folder))
        return true;
    return complain(complaint, "cannot make a folder in %s: %s", parent, strerror(errno));
}

void workshop_close(const char *folder) {
    DIR *listing = opendir(folder);
    if (!listing)
        return;
    for (const struct dirent *entry; (entry = readdir(listing));)
        unlinkat(dirfd(listing), entry->d_name, 0);
    closedir(listing);
    rmdir(folder);
}

/* The host's environment, but with the compiler's temporary files in the workshop, where they can
 * be cleared away even if it is killed. */
static char **environment_with(char *tmpdir) {
    size_t count = 0;
    while (environ && environ[count])
        count++;
    char **result = calloc(count + 3, sizeof *result);
    if (!result)
        return NULL;
    char **end = result;
    *end++ = tmpdir;
    if (!getenv("PATH")) /* gcc would not find its own parts */
        *end++ = "PATH=" USUAL_PATH;
    for (size_t i = 0; i < count; i++)
        if (strncmp(environ[i], "TMPDIR=", strlen("TMPDIR=")) != 0)
            *end++ = environ[i];
    return result;
}

static void list_arguments(const char **all, const Toolchain *toolchain,
                           const char *const *arguments) {
    int count = 0;
    for (const char *word = toolchain->command; count < toolchain->word_count;
         word += strlen(word) + 1)
        all[count++] = word;
    while (*arguments && count < MOST_ARGUMENTS)
        all[count++] = *arguments++;
    all[count] = NULL;
}

/* Keeps the start of what it says. The pipe ends only when all of its processes have. */
static void listen_to(pid_t child, int output, int abandon, char *said, size_t capacity) {
    struct pollfd either[] = {{output, POLLIN, 0}, {abandon, POLLIN, 0}};
    for (size_t length = 0;;) {
        if (poll(either, 2, -1) < 0)
            continue;
        if (either[1].revents) {
            kill(-child, SIGKILL);
            either[1].fd = -1;
        }
        if (!either[0].revents)
            continue;
        char part[BUFSIZ];
        ssize_t count = read(output, part, sizeof part);
        if (count == 0)
            return;
        for (ssize_t i = 0; i < count && length + 1 < capacity; i++)
            said[length++] = part[i];
    }
}

bool toolchain_run(const Toolchain *toolchain, const char *const *arguments, const char *workshop,
                   int abandon, Complaint *complaint) {
    const char *all[MOST_ARGUMENTS + 1];
    char tmpdir[PATH_MAX + sizeof "TMPDIR="];
    char said[COMPLAINT_BYTES / 2] = "";
    int ends[2];
    list_arguments(all, toolchain, arguments);
    snprintf(tmpdir, sizeof tmpdir, "TMPDIR=%s", workshop);
    if (pipe2(ends, O_CLOEXEC) != 0)
        return complain(complaint, "cannot run %s: %s", toolchain->path, strerror(errno));
    char **environment = environment_with(tmpdir);
    ChildStreams streams = {-1, ends[1], ends[1]};
    pid_t child = environment ? child_start(toolchain->path, all, environment, streams) : -1;
    int error = child < 0 ? errno : 0;
    free(environment);
    close(ends[1]);
    if (!error)
        listen_to(child, ends[0], abandon, said, sizeof said);
    close(ends[0]);
    if (error)
        return complain(complaint, "cannot run %s: %s", toolchain->path, strerror(error));
    return child_wait(child) == 0 || complain(complaint, "the C compiler %s failed%s%s",
                                              toolchain->path, *said ? ":\n" : "", said);
}
