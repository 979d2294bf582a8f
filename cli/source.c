#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "cli/cli.h"
#include "cli/console.h"

/* Reading stops here, beyond the compiler's own limit, so that an endless file gets its message. */
enum { MOST_BYTES_READ = 256 << 20 };

/* NULL, with errno set, on failure. */
static char *read_all(FILE *file, size_t *length) {
    char *text = NULL;
    *length = 0;
    for (size_t capacity = 1 << 16; capacity <= MOST_BYTES_READ && !feof(file); capacity *= 2) {
        char *larger = realloc(text, capacity);
        if (larger) {
            text = larger;
            *length += fread(text + *length, 1, capacity - *length, file);
        }
        if (!larger || ferror(file)) {
            free(text);
            return NULL;
        }
    }
    return text ? text : calloc(1, 1);
}

char *source_read(const char *path, size_t *length) {
    bool is_stdin = strcmp(path, "-") == 0;
    FILE *file = is_stdin ? stdin : fopen(path, "rbe");
    char *text = file ? read_all(file, length) : NULL;
    if (!text)
        fprintf(stderr, "peal: cannot read %s: %s\n", path,
                errno == EISDIR ? "it is a folder (a directory), not a file" : strerror(errno));
    if (file && !is_stdin)
        fclose(file);
    return text;
}

Status source_compile(const char *path, const PealLanguage *language, PealProgram **program) {
    size_t length;
    char *text = source_read(path, &length);
    if (!text)
        return STATUS_USAGE;
    *program = peal_compile(strcmp(path, "-") == 0 ? "<stdin>" : path, text, length, language);
    free(text);
    if (!*program) {
        fprintf(stderr, "peal: out of memory while compiling %s\n", path);
        return STATUS_RUN_TIME_ERROR;
    }
    peal_print_diagnostics(*program, stderr, console_has_colour());
    if (peal_program_is_valid(*program))
        return STATUS_OK;
    peal_program_free(*program);
    return STATUS_COMPILE_ERROR;
}
