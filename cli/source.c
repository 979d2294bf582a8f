#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "cli/cli.h"
#include "cli/console.h"
#include "cli/files.h"
#include "front/common/limits.h"

enum { FIRST_CAPACITY = 1 << 16, MOST_INPUT_BYTES = 256 << 20 };

/* Stops after `most` bytes, so that an endless file gets its message. On failure sets errno. */
static char *read_all(FILE *file, size_t most, size_t *length) {
    char *text = NULL;
    size_t capacity = FIRST_CAPACITY;
    *length = 0;
    do {
        char *larger = realloc(text, capacity);
        if (larger) {
            text = larger;
            *length += fread(text + *length, 1, capacity - *length, file);
        }
        if (!larger || ferror(file)) {
            free(text);
            return NULL;
        }
        capacity = 2 * capacity < most ? 2 * capacity : most;
    } while (*length < most && !feof(file));
    return text;
}

static char *read_or_complain(const char *path, size_t most, size_t *length) {
    FILE *file = open_operand(path);
    if (!file)
        return NULL;
    char *text = read_all(file, most, length);
    if (!text)
        complain_of_reading(path);
    fclose(file);
    return text;
}

char *source_read(const char *path, size_t *length) {
    char *text = read_or_complain(path, MOST_INPUT_BYTES + 1, length);
    if (!text || *length <= MOST_INPUT_BYTES)
        return text;
    fprintf(stderr, "peal: the input is too large to keep for every run: the limit is %d MiB\n",
            MOST_INPUT_BYTES >> 20);
    free(text);
    return NULL;
}

const char *source_name(const char *path) {
    return strcmp(path, "-") == 0 ? "<stdin>" : path;
}

Status source_load(Purpose purpose, const char *path, const PealLanguage *language,
                   PealProgram **program) {
    size_t length;
    char *text = read_or_complain(path, MAX_SOURCE_BYTES + 1, &length);
    if (!text)
        return STATUS_USAGE;
    *program = program_compile(source_name(path), text, length, language, purpose);
    free(text);
    if (!*program) {
        fprintf(stderr, "peal: out of memory while compiling %s\n", escaped(path).text);
        return STATUS_RUN_TIME_ERROR;
    }
    return STATUS_OK;
}

Status source_compile_for(Purpose purpose, const char *path, const PealLanguage *language,
                          PealProgram **program) {
    Status status = source_load(purpose, path, language, program);
    if (status != STATUS_OK)
        return status;
    peal_print_diagnostics(*program, stderr, console_has_colour());
    if (peal_program_is_valid(*program))
        return STATUS_OK;
    peal_program_free(*program);
    return STATUS_COMPILE_ERROR;
}

Status source_compile(const char *path, const PealLanguage *language, PealProgram **program) {
    return source_compile_for(FOR_RUNNING, path, language, program);
}
