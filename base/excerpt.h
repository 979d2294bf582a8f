/* A line of text, quoted with marks under the part that matters:
 *
 *     X := A / (B - 1)
 *          ~~^~~~~~~~~
 */
#ifndef PEAL_BASE_EXCERPT_H
#define PEAL_BASE_EXCERPT_H

#include <stdint.h>
#include <stdio.h>

/* Columns count characters, from 1. Any of them may lie beyond the line. */
typedef struct {
    const char *line; /* valid UTF-8, up to a line end or a NUL */
    int32_t caret;
    int32_t first, end; /* the marks go from `first` up to `end`, less any blanks at either side */
    int32_t context;    /* only so many characters are shown on each side of the caret */
} Excerpt;

/* Neither ends the line. */
void excerpt_print_text(FILE *out, const Excerpt *excerpt);
void excerpt_print_marks(FILE *out, const Excerpt *excerpt, const char *colour, const char *plain);

#endif
