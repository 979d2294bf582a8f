/* Text that is fit for a terminal or for XML. */
#ifndef PEAL_COMPARE_PRINTABLE_H
#define PEAL_COMPARE_PRINTABLE_H

#include <stddef.h>

/* Valid UTF-8 with no control characters, whatever the bytes were. NULL if memory runs out. */
char *printable_copy(const char *bytes, size_t length);

/* The columns that such text takes. */
int printable_width(const char *text);

#endif
