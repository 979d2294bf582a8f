/* Reading and compiling the programs that commands are given. Whatever fails here has said why. */
#ifndef PEAL_CLI_SOURCE_H
#define PEAL_CLI_SOURCE_H

#include "cli/cli.h"

/* How a file is to be compiled. */
typedef struct {
    Purpose purpose;
    PealLanguage language;
    PealSurroundings surroundings;
} Treatment;

/* As the flags say. */
static inline Treatment source_treatment(const Settings *settings) {
    return (Treatment){FOR_RUNNING, settings->language, settings->surroundings};
}

/* What messages call the file, which is standard input for "-". */
const char *source_name(const char *path);

/* The bytes of a program's file, and of the input for its runs. The caller frees them. */
char *source_read(const char *path, size_t *length);
char *source_read_input(size_t *length);

/* Errors in the program are no failure here, and are not printed. On success the caller frees the
 * program, here and below. */
Status source_load(const char *path, Treatment treatment, PealProgram **program);

/* These print what the compiler says, and succeed only if the program is valid. */
Status source_compile(const char *path, Treatment treatment, PealProgram **program);
Status source_compile_text(const char *name, const char *text, size_t length, Treatment treatment,
                           PealProgram **program);

#endif
