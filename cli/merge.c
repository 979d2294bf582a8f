#include "cli/merge.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "cli/files.h"
#include "stress/report_json.h"

static bool expects_seeds(const Settings *settings) {
    return settings->search.has_seeds || settings->search.runs;
}

static int by_first_seed(const void *left, const void *right) {
    const SeedRange *a = left;
    const SeedRange *b = right;
    return (a->first > b->first) - (a->first < b->first);
}

/* Sorts the ranges, and joins those that adjoin. */
static void tidy_seeds(Report *report, JsonReader *reader) {
    if (!report->seeds.count)
        return;
    SeedRange *ranges = report->seeds.items;
    qsort(ranges, report->seeds.count, sizeof *ranges, by_first_seed);
    size_t last = 0;
    for (size_t i = 1; i < report->seeds.count; i++) {
        if (ranges[i].first <= ranges[last].last)
            json_complain(reader, "seed %" PRIu64 " is in more than one report", ranges[i].first);
        if (ranges[i].first == ranges[last].last + 1)
            ranges[last].last = ranges[i].last;
        else
            ranges[++last] = ranges[i];
    }
    report->seeds.count = last + 1;
}

static void join_part(Report *whole, Report *part, JsonReader *reader) {
    const char *standard = whole->file ? "the first report" : "the command line";
    if (!whole->definitions)
        whole->definitions = json_incref(part->definitions);
    if (!whole->file) {
        whole->file = part->file;
        whole->fingerprint = part->fingerprint;
        whole->max_steps = part->max_steps;
        part->file = NULL;
    }
    if (!json_equal(part->definitions, whole->definitions))
        json_complain(reader, "its definitions (-D) differ from those of %s", standard);
    else if (part->fingerprint != whole->fingerprint)
        json_complain(
            reader,
            "its program, flags or input differ from those of the first report, or a unit does");
    else if (!report_join(whole, part))
        json_complain(reader, "out of memory");
    tidy_seeds(whole, reader);
}

/* A failure to read counts, so that the next report meets it. */
static bool has_more(FILE *in) {
    int next;
    while (isspace(next = getc(in)))
        continue;
    return ungetc(next, in) != EOF || ferror(in);
}

/* A file may hold several reports, as a pipe from many jobs does. A job that fails leaves an empty
 * one, which is safe to pass over only if its seeds will be missed. */
static bool merge_file(Report *whole, const char *path, bool may_be_empty) {
    JsonReader reader = {0};
    JsonOperand operand;
    if (!json_operand_open(&operand, path))
        return false;
    bool more = !may_be_empty || has_more(operand.in);
    if (!more)
        fprintf(stderr, "peal: warning: %s holds no report\n", escaped(path).text);
    for (; more; more = !reader.problem[0] && has_more(operand.in)) {
        Report part = {0};
        if (report_read(&part, operand.in, &reader)) {
            join_part(whole, &part, &reader);
            operand.left = operand.limit;
        }
        report_free(&part);
    }
    const char *problem = json_operand_close(&operand, reader.problem);
    if (*problem)
        fprintf(stderr, "peal: cannot merge %s: %s\n", escaped(path).text, escaped(problem).text);
    return !*problem;
}

/* Fails only if memory runs out. */
static bool find_missing(Report *report, SeedRange expected) {
    uint64_t next = expected.first;
    ARRAY_EACH (range, &report->seeds) {
        if (range->first > expected.last)
            break;
        if (range->first > next &&
            !ARRAY_PUSH(&report->missing, (SeedRange){next, range->first - 1}))
            return false;
        if (range->last >= next)
            next = range->last + 1;
    }
    return next > expected.last || ARRAY_PUSH(&report->missing, (SeedRange){next, expected.last});
}

/* With no flag, all that can be missed is what lies between the shards. */
static SeedRange expected_seeds(const Report *whole, const SearchSettings *search) {
    if (search->has_seeds)
        return (SeedRange){search->first_seed, search->last_seed};
    if (search->runs || !whole->seeds.count)
        return (SeedRange){1, search->runs};
    return (SeedRange){whole->seeds.items[0].first,
                       whole->seeds.items[whole->seeds.count - 1].last};
}

static bool out_of_memory(void) {
    fputs("peal: out of memory while merging\n", stderr);
    return false;
}

bool merge_shards(Report *whole, const Settings *settings) {
    if (settings->given.definitions.count &&
        !(whole->definitions = json_definitions(&settings->given)))
        return out_of_memory();
    for (int i = 0; i < settings->file_count; i++)
        if (!merge_file(whole, settings->files[i], expects_seeds(settings)))
            return false;
    report_sort(whole);
    if (!whole->file)
        whole->file = strdup(settings->files[0]);
    return (whole->file && find_missing(whole, expected_seeds(whole, &settings->search))) ||
           out_of_memory();
}

bool merge_falls_short(const Report *whole, const Settings *settings) {
    return expects_seeds(settings) && (whole->missing.count || whole->abandoned);
}
