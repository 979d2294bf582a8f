/* What `peal compare` finds out, and the three ways of showing it. */
#ifndef PEAL_COMPARE_COMPARISON_H
#define PEAL_COMPARE_COMPARISON_H

#include "base/os/cpus.h"
#include "compare/sample.h"
#include "runtime/peal.h"

enum { KEPT_OUTPUT = 4096 };

/* What one run wrote. */
typedef struct {
    uint64_t hash;
    uint64_t unordered_hash; /* the same for the same lines in any order */
    size_t length;           /* of `start` */
    char start[KEPT_OUTPUT];
} Transcript;

/* From the most alike to the least. */
typedef enum { OUTPUT_SAME, OUTPUT_REORDERED, OUTPUT_DIFFERENT } Likeness;

typedef struct {
    const char *path;
    char *label; /* the path, fit to be shown, without the folders that all the paths share */
    PealProgram *program;
    PealEngine engine;

    bool has_output;
    Transcript output;   /* of its first whole run */
    Likeness steadiness; /* of its other runs to that one */
} Entrant;

typedef enum {
    COUNT_SWITCHES,
    COUNT_HAND_OVERS,
    COUNT_STEALS,
    COUNT_PROCESSES,
    COUNT_MONITOR_ENTRIES,
    COUNT_RENDEZVOUS,
    COUNT_KINDS
} CountKind;

/* The runs of one program on one number of workers. */
typedef struct {
    Entrant *entrant;
    unsigned workers;
    Sample seconds, counts[COUNT_KINDS];
    double blocked_seconds; /* from a run that is not timed */
    char *failure;          /* the phrase of the error that put an end to its runs, or NULL */
} Series;

typedef struct {
    size_t entrant_count, heat_count, series_count;
    Entrant *entrants;
    Series *series; /* a heat is those with one number of workers; they lie heat after heat */
    uint64_t rounds_wanted, rounds_run;
    unsigned cpus;
    char processor[CPU_NAME_BYTES]; /* its model, or "" */
} Comparison;

/* Lays out the series. Fails if memory runs out; either way, call comparison_free. */
bool comparison_init(Comparison *comparison, char *const *paths, size_t path_count,
                     const unsigned *workers, size_t heat_count);
void comparison_free(Comparison *comparison);

static inline Series *comparison_heat(const Comparison *comparison, size_t heat) {
    return &comparison->series[heat * comparison->entrant_count];
}

static inline bool series_has_times(const Series *series) {
    return !series->failure && series->seconds.count > 0;
}

/* What a series is measured against: the first program on as many workers, and the same program on
 * the first number of workers. NULL if either it or the series has no times. */
const Series *comparison_rival(const Comparison *comparison, const Series *series);
const Series *comparison_origin(const Comparison *comparison, const Series *series);

/* The rival, or the origin if there is only one program. */
static inline const Series *comparison_base(const Comparison *comparison, const Series *series) {
    return (comparison->entrant_count > 1 ? comparison_rival : comparison_origin)(comparison,
                                                                                  series);
}

/* The median time of one over that of the other. */
double series_ratio(const Series *series, const Series *base);

Likeness transcript_likeness(const Transcript *one, const Transcript *other);

/* The program with whose output the others' are compared: the first that has any, or NULL. */
const Entrant *comparison_model(const Comparison *comparison);

/* The least likeness between the outputs of any two runs. */
Likeness comparison_likeness(const Comparison *comparison);

/* table.c */
void comparison_print(FILE *out, const Comparison *comparison);

/* json.c. On failure errno is set. */
bool comparison_write_json(FILE *out, const Comparison *comparison);

/* chart.c: as SVG. */
void comparison_draw(FILE *out, const Comparison *comparison);

#endif
