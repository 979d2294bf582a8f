/* A comparison as text: a table for each number of workers, and then what they come to. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "compare/printable.h"
#include "compare/words.h"

enum { CELL_WIDTH = 9, QUOTED_BYTES = 60 };

/* A count is worth a mention if it is this many times the other's, and if each microsecond of the
 * difference in time has this many more of them. */
#define TELLING_RATIO 1.5
#define TELLING_PER_MICROSECOND 0.1

static const char *const count_names[] = {[COUNT_SWITCHES] = "switches",
                                          [COUNT_HAND_OVERS] = "hand-overs",
                                          [COUNT_STEALS] = "steals",
                                          [COUNT_PROCESSES] = "processes"};

/* ---- The tables ---- */

typedef struct {
    FILE *out;
    const Comparison *comparison;
    int label_width;
} Table;

static void print_label(const Table *table, const char *label) {
    fprintf(table->out, "%s%*s", label, table->label_width - printable_width(label), "");
}

/* Prints the column's heading if there is no value. */
static void print_cell(const Table *table, const char *heading, const char *value) {
    int width = (int)strlen(heading) < CELL_WIDTH ? CELL_WIDTH : (int)strlen(heading) + 1;
    const char *text = value ? value : heading;
    int padding = width - printable_width(text);
    fprintf(table->out, " %*s%s", padding > 0 ? padding : 0, "", text);
}

/* Prints the headings if there is no series. */
static void print_cells(const Table *table, const Series *series) {
    const Comparison *comparison = table->comparison;
#define CELL(heading, value) print_cell(table, heading, series ? (value).text : NULL)
    CELL("median", words_time(sample_median(&series->seconds)));
    CELL("spread", series->seconds.count > 1
                       ? words("±%.1f%%", 100 * sample_spread(&series->seconds))
                       : words("-"));
    if (comparison->entrant_count > 1)
        CELL("ratio", words_ratio(series, comparison_rival(comparison, series)));
    if (comparison->heat_count > 1)
        CELL("speed-up", words_ratio(comparison_origin(comparison, series), series));
    for (int kind = COUNT_SWITCHES; kind <= COUNT_STEALS; kind++)
        CELL(count_names[kind], words_count(sample_median(&series->counts[kind])));
    CELL("blocked", words_time(series->blocked_seconds));
#undef CELL
    fputc('\n', table->out);
}

static void print_heat(const Table *table, const Series *heat) {
    print_label(table, words_plural(heat->workers, "worker").text);
    print_cells(table, NULL);
    for (const Series *series = heat; series < heat + table->comparison->entrant_count; series++) {
        print_label(table, series->entrant->label);
        if (series_has_times(series))
            print_cells(table, series);
        else
            fprintf(table->out, "   %s\n", series_excuse(series));
    }
    fputc('\n', table->out);
}

/* ---- The verdicts ---- */

/* Names the counts that could account for the difference. */
static void print_causes(FILE *out, const Series *slow, const Series *fast) {
    double lost = sample_median(&slow->seconds) - sample_median(&fast->seconds);
    const char *lead = "\n  The slower has";
    for (int kind = COUNT_SWITCHES; kind <= COUNT_PROCESSES; kind++) {
        double more = sample_median(&slow->counts[kind]), less = sample_median(&fast->counts[kind]);
        if (more < TELLING_RATIO * less || more - less < TELLING_PER_MICROSECOND * lost * 1e6)
            continue;
        fprintf(out, "%s %s %s against %s", lead, words_count(more).text, count_names[kind],
                words_count(less).text);
        lead = ", and";
    }
    fputs(*lead == ',' ? ".\n" : "\n", out);
}

/* Ends a sentence whose subject is `series`. */
static void print_verdict(FILE *out, const Series *series, const Series *base, const char *other) {
    Verdict verdict = sample_judge(&series->seconds, &base->seconds);
    if (verdict == VERDICT_NOISE) {
        fprintf(out, "cannot be told from %s: the difference is within the noise.\n", other);
    } else if (verdict == VERDICT_TOO_FEW_RUNS) {
        fprintf(out, "cannot be told from %s: it takes %d runs to tell a difference from noise.\n",
                other, ENOUGH_RUNS);
    } else {
        const Series *slow = verdict == VERDICT_SLOWER ? series : base;
        const Series *fast = verdict == VERDICT_SLOWER ? base : series;
        fprintf(out, "is %s times %s than %s.", words_number(series_ratio(slow, fast)).text,
                slow == series ? "slower" : "faster", other);
        print_causes(out, slow, fast);
    }
}

static void print_verdicts(FILE *out, const Comparison *comparison) {
    bool alone = comparison->entrant_count == 1;
    for (size_t i = 0; i < comparison->series_count; i++) {
        const Series *series = &comparison->series[i];
        const Series *base = comparison_base(comparison, series);
        if (!base || base == series)
            continue;
        Words on_base = words("on %u", base->workers);
        fprintf(out, "On %s, %s ", words_plural(series->workers, "worker").text,
                series->entrant->label);
        print_verdict(out, series, base, alone ? on_base.text : base->entrant->label);
    }
}

/* ---- The outputs ---- */

static void quote_line(FILE *out, const Entrant *entrant, size_t start) {
    const char *line = entrant->output.start + start;
    size_t rest = entrant->output.length - start;
    const char *end = memchr(line, '\n', rest);
    size_t length = end ? (size_t)(end - line) : rest;
    char *shown = printable_copy(line, length < QUOTED_BYTES ? length : QUOTED_BYTES);
    fprintf(out, "  %s: %s%s\n", entrant->label, rest && shown ? shown : "(nothing more)",
            length > QUOTED_BYTES ? "..." : "");
    free(shown);
}

static void print_difference(FILE *out, const Entrant *entrant, const Entrant *model) {
    const Transcript *one = &entrant->output, *other = &model->output;
    size_t at = 0, line = 1, line_start = 0;
    for (; at < one->length && at < other->length && one->start[at] == other->start[at]; at++)
        if (one->start[at] == '\n') {
            line++;
            line_start = at + 1;
        }
    fprintf(out, "The outputs of %s and %s differ", model->label, entrant->label);
    if (transcript_likeness(one, other) == OUTPUT_REORDERED) {
        fputs(" only in the order of their lines.\n", out);
    } else if (at == KEPT_OUTPUT) {
        fprintf(out, ", at line %zu or later.\n", line);
    } else {
        fprintf(out, ", first at line %zu:\n", line);
        quote_line(out, model, line_start);
        quote_line(out, entrant, line_start);
    }
}

static void print_outputs(FILE *out, const Comparison *comparison) {
    const Entrant *model = comparison_model(comparison);
    if (model && comparison_likeness(comparison) == OUTPUT_SAME)
        fputs("Every run that finished wrote the same output.\n", out);
    for (size_t i = 0; model && i < comparison->entrant_count; i++) {
        const Entrant *entrant = &comparison->entrants[i];
        if (entrant->steadiness != OUTPUT_SAME)
            fprintf(out, "The outputs of %s differ from run to run%s.\n", entrant->label,
                    entrant->steadiness == OUTPUT_REORDERED ? ", in the order of their lines" : "");
        if (entrant->has_output && entrant->output.hash != model->output.hash)
            print_difference(out, entrant, model);
    }
}

void comparison_print(FILE *out, const Comparison *comparison) {
    Table table = {out, comparison, comparison_label_width(comparison)};
    for (size_t heat = 0; heat < comparison->heat_count; heat++)
        print_heat(&table, comparison_heat(comparison, heat));
    print_verdicts(out, comparison);
    print_outputs(out, comparison);
    if (comparison->rounds_run < comparison->rounds_wanted)
        fprintf(out, "Stopped after %" PRIu64 " of %s.\n", comparison->rounds_run,
                words_plural(comparison->rounds_wanted, "round").text);
    if (comparison->rounds_run > 0)
        fprintf(out, "%s\n", comparison_method(comparison).text);
}
