#include "runtime/native/toolchain.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "base/os/child.h"

enum { MOST_ARGUMENTS = 2 * MOST_COMPILER_WORDS };

bool complain(Complaint *complaint, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    escape_vformat(complaint->text, sizeof complaint->text, format, arguments);
    va_end(arguments);
    return false;
}

static bool locate(Toolchain *toolchain) {
    const char *name = toolchain->command;
    if (strchr(name, '/')) {
        memcpy(toolchain->path, name, strlen(name) + 1);
        return file_is_program(toolchain->path);
    }
    const char *folders = getenv("PATH");
    for (folders = folders ? folders : USUAL_PATH; *folders;) {
        int length = (int)strcspn(folders, ":");
        if (length &&
            snprintf(toolchain->path, PATH_MAX, "%.*s/%s", length, folders, name) < PATH_MAX &&
            file_is_program(toolchain->path))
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
        parent = folder_for_temporaries();
    return folder_make_unique(folder, parent, WORKSHOP_PREFIX) ||
           complain(complaint, "cannot make a folder in %s: %s", parent, strerror(errno));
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

/* Its temporary files go into the workshop, where they can be cleared away even if it is killed. */
bool toolchain_run(const Toolchain *toolchain, const char *const *arguments, const char *workshop,
                   const Latch *abandon, Complaint *complaint) {
    const char *all[MOST_ARGUMENTS + 1];
    char said[COMPLAINT_BYTES / 2];
    Capture capture = {said, sizeof said, 0};
    list_arguments(all, toolchain, arguments);
    Child compiler = {.path = toolchain->path,
                      .arguments = all,
                      .temporaries = workshop,
                      .output = &capture,
                      .errors = &capture,
                      .abandon = abandon,
                      .deadline = NEVER};
    ChildEnd end;
    if (!child_run(&compiler, &end))
        return complain(complaint, "cannot run %s: %s", toolchain->path, strerror(errno));
    return end.status == 0 || complain(complaint, "the C compiler %s failed%s%s", toolchain->path,
                                       *said ? ":\n" : "", said);
}
