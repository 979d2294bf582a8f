/* An error or a warning. */
#ifndef PEAL_FRONT_COMMON_DIAGNOSTIC_H
#define PEAL_FRONT_COMMON_DIAGNOSTIC_H

#include <stdio.h>

#include "front/common/position.h"

typedef enum { SEVERITY_ERROR, SEVERITY_WARNING } Severity;

typedef struct {
    Severity severity;
    Position at;
    const char *file_name; /* any bytes */
    const char *message;
    const char *hint;        /* or NULL */
    const char *source_line; /* without its line end */
} Diagnostic;

/* FILE:LINE:COLUMN: error: MESSAGE, then the source line, marks under it and the hint. */
void diagnostic_print(FILE *out, const Diagnostic *diagnostic, bool colour);

/* "error" or "warning" */
const char *diagnostic_severity(const Diagnostic *diagnostic);

#endif
