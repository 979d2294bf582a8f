/* Any bytes, made safe for a terminal. A control character, a character that reorders text, and a
 * byte that is not UTF-8 are shown as \x1B and the like. All else stays as it is, so escaping twice
 * does no harm. */
#ifndef PEAL_BASE_ESCAPE_H
#define PEAL_BASE_ESCAPE_H

#include <stdarg.h>
#include <stdio.h>

enum { LONGEST_ESCAPED = 8192 }; /* of what is formatted or copied here */

/* How one character is shown. */
typedef struct {
    int length; /* the bytes that it stands for */
    int width;  /* the columns that it takes */
    char text[sizeof "\\xE2\\x80\\xAE"];
} Glyph;

/* The first of a string, even if that is its NUL. */
Glyph escape_glyph(const char *text);

/* These two are for text that has a layout: line ends and tabs stay. */
void escape_print(FILE *out, const char *text);

/* What does not fit ends in "...". */
void escape_vformat(char *buffer, size_t size, const char *format, va_list arguments)
    __attribute__((format(printf, 3, 0)));

typedef struct {
    char text[LONGEST_ESCAPED];
} Escaped;

/* A name or a path, on one line, as in printf("%s", escaped(path).text). */
Escaped escaped(const char *name);

#endif
