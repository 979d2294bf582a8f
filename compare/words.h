/* Numbers and names, as the table and the chart show them. */
#ifndef PEAL_COMPARE_WORDS_H
#define PEAL_COMPARE_WORDS_H

#include "compare/comparison.h"

/* Returned by value, so that `words_x(...).text` can be an argument. */
typedef struct {
    char text[48];
} Words;

typedef struct {
    const char *name;
    double seconds;
} TimeUnit;

__attribute__((format(printf, 1, 2))) Words words(const char *format, ...);

/* The one in which that time is a number from 1 to 999, if there is one. */
TimeUnit time_unit_for(double seconds);

/* These three keep three significant digits: "2.50", "12.5 ms", "1.25 M". */
Words words_number(double number);
Words words_time(double seconds);
Words words_count(double count);

/* "1 worker", "2 workers". */
Words words_plural(uint64_t count, const char *noun);

/* After a ~ if it may be noise, and "-" if either is NULL. */
Words words_ratio(const Series *series, const Series *base);

/* The columns that any program's label, or any number of workers, fits in. */
int comparison_label_width(const Comparison *comparison);

/* Why a series has no times. */
const char *series_excuse(const Series *series);

/* How it was measured, as one sentence with no line end. */
typedef struct {
    char text[256];
} Method;
Method comparison_method(const Comparison *comparison);

#endif
