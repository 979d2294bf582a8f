/* The compiler: source text in, diagnostics and bytecode out. */
#ifndef PEAL_FRONT_FRONT_H
#define PEAL_FRONT_FRONT_H

#include <stdio.h>

#include "front/bytecode.h"

typedef enum { BACKUP_AS_WRITTEN, BACKUP_ON, BACKUP_OFF } BackupChoice;

/* All zero is the default language. */
typedef struct {
    bool std_1984;
    bool race_free;
    SignalKind signal; /* for monitors that do not say */
    NestedKind nested;
    BackupChoice backup;
} FrontOptions;

typedef enum { SEVERITY_ERROR, SEVERITY_WARNING } Severity;

typedef struct {
    Severity severity;
    int32_t line, column; /* from 1; columns count characters */
    const char *message;
    const char *hint;        /* or NULL */
    const char *source_line; /* without its line end */
} Diagnostic;

typedef struct {
    Program *program; /* NULL if there was an error; the caller frees it */
    const char *file_name;
    const Diagnostic *diagnostics; /* in order of position */
    size_t diagnostic_count;
    const char *listing; /* what $L+, $T+ and $O+ asked for, or "" */
    struct Arena *arena; /* owns all but the program */
} Compilation;

/* Returns false only if memory ran out, and then there is nothing to free. */
bool front_compile(Compilation *result, const char *file_name, const char *text, size_t length,
                   const FrontOptions *options);

/* Frees the diagnostics and the listing, and leaves the program alone. */
void front_release(Compilation *compilation);

/* FILE:LINE:COLUMN: error: MESSAGE, then the source line, a caret and the hint. */
void front_print_diagnostic(FILE *out, const char *file_name, const Diagnostic *diagnostic,
                            bool colour);

#endif
