/* Values as a program would spell them, on one line and safe for a terminal. Any bits will do. To
 * walk the scalars and strings of a value, see core/part.h. */
#ifndef PEAL_RUNTIME_REPORT_VALUE_H
#define PEAL_RUNTIME_REPORT_VALUE_H

#include <stdio.h>

#include "runtime/core/part.h"

/* How many scalars of a value are shown. A string may show some bytes for each that is left. */
enum { DETAIL_IN_NAME = 4, DETAIL_IN_MESSAGE = 12, DETAIL_IN_DUMP = 100 };

/* 7, true, Green, 1.5, 'x' or chr(10) */
void describe_scalar(FILE *out, const Type *type, int64_t bits);

/* Two scalars with something between them, as in 'a'..'z'. */
void describe_pair(FILE *out, const Type *type, int64_t first, const char *between, int64_t second);

/* Also 'abc', or 'abc'... if it is cut short, [1, 2, ...] and (Name = 'abc', Weight = 1.5). Returns
 * the detail that is left. */
int describe_part(FILE *out, const Part *whole, int detail);

/* The same, as for a message. The address of an open array is that of its descriptor. */
void describe_value(FILE *out, const Type *type, const void *address);

/* [2].Weight: the way to a part from the outermost whole. */
void describe_path(FILE *out, const Part *part);

/* [Green] */
void describe_subscript(FILE *out, const Type *array, int64_t subscript);

#endif
