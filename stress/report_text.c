#include <inttypes.h>
#include <string.h>

#include "base/escape.h"
#include "stress/report.h"

enum { ENDINGS_SHOWN = 10, OUTPUT_SHOWN = 60, RANGES_SHOWN = 4 };

static void print_finding(FILE *out, const Report *report, const Finding *finding) {
    escape_print(out, finding->story.message);
    fprintf(out, "Seen in %" PRIu64 " of %" PRIu64 " run%s. One way in which it happens:\n",
            finding->runs, report->runs, plural(report->runs));
    story_print(out, &finding->story);
    fprintf(out, "To see it again:\n    %s\n\n", escaped(finding->command).text);
}

static void print_endings(FILE *out, const Report *report) {
    size_t shown = report->endings.count < ENDINGS_SHOWN ? report->endings.count : ENDINGS_SHOWN;
    uint64_t rest = report->runs - report->cut_off - report->abandoned;
    size_t width = strlen("status");
    for (size_t i = 0; i < shown; i++)
        if (strlen(report->endings.items[i].status) > width)
            width = strlen(report->endings.items[i].status);
    fprintf(out, "%10s  %-*s  output\n", "runs", (int)width, "status");
    for (size_t i = 0; i < shown; i++) {
        const Ending *ending = &report->endings.items[i];
        fprintf(out, "%10" PRIu64 "  %-*s  ", ending->runs, (int)width,
                escaped(ending->status).text);
        ending_print_output(out, ending, OUTPUT_SHOWN);
        fputc('\n', out);
        rest -= ending->runs;
    }
    if (shown < report->endings.count)
        fprintf(out, "%10" PRIu64 "  in %s%zu other ways\n", rest, report->unlisted ? "over " : "",
                report->endings.count - shown);
    fputc('\n', out);
}

static bool has_unsettled(const Report *report) {
    return report->endless && !report->settled &&
           report->runs == report->cut_off + report->abandoned;
}

/* What a clean verdict does and does not stand for. */
static void print_scope(FILE *out, const Report *report) {
    fputs(report->allow_races ? "; sampled for errors and deadlocks, no races (--allow-races)"
                              : "; sampled for errors, deadlocks and races",
          out);
    fputs(report->stopped_early && report->was_given_seeds ? "; stopped with seeds left" : "", out);
    fputs(has_unsettled(report) ? "; not to the end of every process" : "", out);
    fputs("; no proof or liveness: try peal verify", out);
}

static void print_summary(FILE *out, const Report *report) {
    size_t hazards = 0;
    ARRAY_EACH (finding, &report->findings)
        hazards += finding->kind != HAZARD_ROLLBACK;
    size_t warnings = report->findings.count - hazards;
    if (hazards)
        fprintf(out, "%s: %zu hazard%s", escaped(report->file).text, hazards, plural(hazards));
    else
        fprintf(out,
                report_is_inconclusive(report) ? "%s: inconclusive: no end reached"
                                               : "%s: no hazard",
                escaped(report->file).text);
    if (warnings)
        fprintf(out, " and %zu warning%s", warnings, plural(warnings));
    fprintf(out, " in %" PRIu64 " run%s (", report->runs, plural(report->runs));
    for (size_t i = 0; i < report->seeds.count && i < RANGES_SHOWN; i++)
        fprintf(out, "%s%" PRIu64 "..%" PRIu64 ", ", i ? "" : "seeds ",
                report->seeds.items[i].first, report->seeds.items[i].last);
    fprintf(out, "%s%.1f s)", report->seeds.count > RANGES_SHOWN ? "..., " : "", report->seconds);
    if (!hazards && !report_is_inconclusive(report))
        print_scope(out, report);
    fputc('\n', out);
}

static void print_unfinished(FILE *out, const Report *report) {
    uint64_t whole = report->cut_off - report->brief;
    if (whole)
        fprintf(out,
                "%" PRIu64 " run%s had not ended, and %s cut off at %" PRIu64
                " steps (--max-steps).\n",
                whole, plural(whole), whole == 1 ? "was" : "were", report->max_steps);
    if (report->brief)
        fprintf(out, "To try more ways of starting, %" PRIu64 " %s cut off sooner.\n",
                report->brief, report->brief == 1 ? "run was" : "runs were");
    if (report->abandoned)
        fprintf(out, "%" PRIu64 " run%s had not ended when the search did.\n", report->abandoned,
                plural(report->abandoned));
    if (has_unsettled(report) && !report->findings.count)
        fputs("Beside the endless processes, some other had not ended in any run. What it does "
              "later was "
              "not tried:\ntry a longer --time, or --any-timing if it sleeps.\n",
              out);
    if (report_is_inconclusive(report))
        fputs("The program is meant to end, and no run did. Try a longer --time, a higher "
              "--max-steps or a smaller\n"
              "case. If it cannot end, peal verify --liveness tells why; if it is meant not to, "
              "write `forever`.\n",
              out);
}

static void print_missing(FILE *out, const Report *report) {
    if (!report->missing.count)
        return;
    fputs("The search is incomplete: these seeds are missing from the reports:", out);
    ARRAY_EACH (range, &report->missing)
        fprintf(out, " %" PRIu64 "..%" PRIu64, range->first, range->last);
    fputc('\n', out);
}

void report_print(FILE *out, const Report *report) {
    size_t untold = 0;
    ARRAY_EACH (finding, &report->findings) {
        if (finding->command)
            print_finding(out, report, finding);
        untold += !finding->command;
    }
    if (untold)
        fprintf(out, "%zu more left out. Mend those above, and search again.\n\n", untold);
    if (report->endings.count)
        print_endings(out, report);
    print_unfinished(out, report);
    print_summary(out, report);
    print_missing(out, report);
}
