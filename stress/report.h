/* What a search found. Reports of one subject can be joined: those of threads, or of machines. */
#ifndef PEAL_STRESS_REPORT_H
#define PEAL_STRESS_REPORT_H

#include "observe/finding.h"

enum { MOST_OUTCOMES = 1000 };

typedef struct {
    uint64_t first, last;
} SeedRange;

typedef ARRAY(SeedRange) SeedRanges;

/* All zero is an empty one. */
typedef struct {
    char *file;
    uint64_t fingerprint; /* of the subject */
    json_t *definitions;  /* as json_definitions gives them; may be NULL */
    uint64_t max_steps;
    SeedRanges seeds;
    SeedRanges missing; /* in a merged report: those that no shard ran */
    uint64_t runs;
    uint64_t cut_off;     /* runs that reached their limit on steps, */
    uint64_t settled;     /* see Verdict */
    uint64_t endless;     /* those of them, and of the abandoned, that are meant to have no end */
    uint64_t brief;       /* those that were cut off early */
    uint64_t abandoned;   /* runs that were ended before that, by the time limit or Ctrl-C */
    uint64_t unlisted;    /* runs whose ending came after MOST_OUTCOMES others */
    bool stopped_early;   /* with seeds left */
    bool was_given_seeds; /* and not only a time; not part of the JSON */
    bool allow_races;     /* so that none were sought */
    double seconds;       /* summed over the reports that were joined */
    ARRAY(Finding) findings;
    ARRAY(Ending) endings;
    Map ending_numbers; /* counted from 1; stale after report_sort */
} Report;

/* These fail only if memory runs out. The first copies the ending, and the others take what the
 * finding or `part` owns. A part must still be freed. */
bool report_add_ending(Report *report, const Ending *ending);
bool report_add_finding(Report *report, Finding *finding);
bool report_join(Report *report, Report *part);

/* Counts one run in. */
bool report_add_run(Report *report, uint64_t seed, const Verdict *verdict);

/* Puts the worst hazard and the commonest ending first. Nothing may be added afterwards. */
void report_sort(Report *report);

/* Whether it found nothing, but only because no run got to where the program is meant to get. */
bool report_is_inconclusive(const Report *report);

void report_print(FILE *out, const Report *report);
void report_free(Report *report);

#endif
