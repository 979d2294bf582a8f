#include "cli/files.h"

#include <errno.h>
#include <string.h>

#include "base/escape.h"
#include "base/os/stream.h"

/* A schedule holds the whole input of its program, so may be large. But only a file is sure to
 * end. */
#define MOST_JSON_IN_A_FILE ((int64_t)2 << 30)
#define MOST_JSON_IN_A_STREAM ((int64_t)64 << 20)

void complain_of_reading(const char *path) {
    fprintf(stderr, "peal: cannot read %s: %s\n", escaped(path).text,
            errno == EISDIR ? "it is a folder (a directory), not a file" : strerror(errno));
}

Status complain_of_memory(void) {
    fputs("peal: out of memory\n", stderr);
    return STATUS_USAGE;
}

FILE *open_operand(const char *path) {
    FILE *file = strcmp(path, "-") == 0 ? stream_open_input() : fopen(path, "re");
    if (!file)
        complain_of_reading(path);
    return file;
}

bool json_operand_open(JsonOperand *operand, const char *path) {
    FileFacts facts = strcmp(path, "-") == 0 ? (FileFacts){.kind = FILE_OTHER} : file_facts(path);
    int64_t limit = facts.kind == FILE_REGULAR ? MOST_JSON_IN_A_FILE : MOST_JSON_IN_A_STREAM;
    FILE *source = open_operand(path);
    if (!source)
        return false;
    *operand = (JsonOperand){.limit = limit, .left = facts.bytes > limit ? 0 : limit};
    operand->in = file_with_limit(source, &operand->left);
    if (!operand->in)
        complain_of_reading(path);
    return operand->in != NULL;
}

const char *json_operand_close(JsonOperand *operand, const char *problem) {
    fclose(operand->in);
    if (operand->left >= 0)
        return problem;
    if (operand->limit == MOST_JSON_IN_A_FILE)
        return "it is too large: the limit is 2 GiB";
    return "it is too large: the limit is 64 MiB from a stream, or 2 GiB from a named file";
}

static bool has_ending_of_a_program(const char *path) {
    const char *ending = strrchr(path, '.');
    return ending && strcasecmp(ending, ".cln") == 0;
}

bool names_a_program(const char *path) {
    return file_goes_by(path, has_ending_of_a_program);
}

Status flush_output(void) {
    if (fflush(stdout) == 0 && !ferror(stdout))
        return STATUS_OK;
    fprintf(stderr, "peal: cannot write the output: %s\n", strerror(errno));
    return STATUS_USAGE;
}

bool would_overwrite(const char *output, const char *input) {
    bool same = file_is_same(output, input);
    if (same)
        fprintf(stderr, "peal: cannot write to %s: that is the file being read\n",
                escaped(output).text);
    return same;
}

const char *unit_at(const char *path, const PealProgram *program) {
    ARRAY_EACH (kept, &program->recipe.units)
        if (file_is_same(path, kept->file.name))
            return kept->file.name;
    return NULL;
}

bool would_overwrite_unit(const char *output, const PealProgram *program) {
    const char *unit = unit_at(output, program);
    if (unit)
        fprintf(stderr, "peal: cannot write to %s: that is the unit %s\n", escaped(output).text,
                escaped(unit).text);
    return unit != NULL;
}
