/* What a search found. Reports of one subject can be joined: those of threads, or of machines. */
#ifndef PEAL_STRESS_REPORT_H
#define PEAL_STRESS_REPORT_H

#include "stress/story.h"

enum { MOST_OUTCOMES = 1000, BRIEF_STEPS = 1000 };

typedef struct {
    HazardKind kind;
    uint64_t id;
    uint64_t runs; /* that showed it, */
    uint64_t seed; /* and the lowest of their seeds */
    char *command; /* that shows it again; NULL until it has been explained */
    Story story;
    Schedule schedule; /* that the story follows; not part of the JSON */
} Finding;

/* One way in which runs ended. */
typedef struct {
    char *status;
    Text output;     /* perhaps only its start */
    uint64_t length; /* of the whole */
    uint64_t hash;   /* of the whole */
    uint64_t runs;
} Ending;

typedef struct {
    uint64_t first, last;
} SeedRange;

/* All zero is an empty one. */
typedef struct {
    char *file;
    uint64_t fingerprint; /* of the subject */
    uint64_t max_steps;
    ARRAY(SeedRange) seeds;
    uint64_t runs;
    uint64_t cut_off;   /* runs that reached their limit on steps, */
    uint64_t brief;     /* and those of them that were allowed only BRIEF_STEPS */
    uint64_t abandoned; /* runs that were ended before that, by the time limit or Ctrl-C */
    uint64_t unlisted;  /* runs whose ending came after MOST_OUTCOMES others */
    bool stopped_early; /* with seeds left */
    double seconds;     /* summed over the reports that were joined */
    ARRAY(Finding) findings;
    ARRAY(Ending) endings;
    Map ending_places; /* counted from 1; stale after report_sort */
} Report;

/* These fail only if memory runs out. The first copies the ending, and the others take what the
 * finding or `part` owns. A part must still be freed. */
bool report_add_ending(Report *report, const Ending *ending);
bool report_add_finding(Report *report, Finding *finding);
bool report_join(Report *report, Report *part);

/* Counts one run in. */
bool report_add_run(Report *report, uint64_t seed, const Verdict *verdict);

/* Puts the worst hazard and the commonest ending first, and joins seeds that adjoin. Returns a
 * range that overlaps the one before it, or NULL. Nothing may be added afterwards. */
const SeedRange *report_sort(Report *report);

/* The output in quotes, cut short after `most` bytes, and a line end. */
void ending_print_output(FILE *out, const Ending *ending, size_t most);

static inline const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

void finding_free(Finding *finding);
void report_print(FILE *out, const Report *report);
void report_free(Report *report);

#endif
