#include "cli/source.h"

#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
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
    return read_or_complain(path, MAX_SOURCE_BYTES + 1, length);
}

char *source_read_input(size_t *length) {
    char *text = read_or_complain("-", MOST_INPUT_BYTES + 1, length);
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

static Status load_text(const char *name, const char *text, size_t length, Treatment treatment,
                        PealProgram **program) {
    *program = program_compile(name, text, length, &treatment.language, &treatment.surroundings,
                               treatment.purpose);
    if (!*program) {
        fprintf(stderr, "peal: out of memory while compiling %s\n", escaped(name).text);
        return STATUS_RUN_TIME_ERROR;
    }
    const char *error = peal_definition_error(*program);
    if (!error)
        return STATUS_OK;
    fprintf(stderr, "peal: %s: %s\n", escaped(name).text, escaped(error).text);
    peal_program_free(*program);
    *program = NULL;
    return STATUS_USAGE;
}

Status source_load(const char *path, Treatment treatment, PealProgram **program) {
    size_t length;
    char *text = source_read(path, &length);
    Status status =
        text ? load_text(source_name(path), text, length, treatment, program) : STATUS_USAGE;
    free(text);
    return status;
}

static Status insist_on_validity(PealProgram *program) {
    peal_print_diagnostics(program, stderr, console_has_colour());
    if (peal_program_is_valid(program))
        return STATUS_OK;
    peal_program_free(program);
    return STATUS_COMPILE_ERROR;
}

Status source_compile(const char *path, Treatment treatment, PealProgram **program) {
    Status status = source_load(path, treatment, program);
    return status == STATUS_OK ? insist_on_validity(*program) : status;
}

Status source_compile_text(const char *name, const char *text, size_t length, Treatment treatment,
                           PealProgram **program) {
    Status status = load_text(name, text, length, treatment, program);
    return status == STATUS_OK ? insist_on_validity(*program) : status;
}
