#include <inttypes.h>
#include <string.h>

#include "stress/report.h"

enum { ENDINGS_SHOWN = 10, OUTPUT_SHOWN = 60, RANGES_SHOWN = 4 };

static void print_finding(FILE *out, const Report *report, const Finding *finding) {
    fputs(finding->story.message, out);
    fprintf(out, "Seen in %" PRIu64 " of %" PRIu64 " run%s. One way in which it happens:\n",
            finding->runs, report->runs, plural(report->runs));
    story_print(out, &finding->story);
    fprintf(out, "To see it again:\n    %s\n\n", finding->command);
}

void ending_print_output(FILE *out, const Ending *ending, size_t most) {
    const unsigned char *bytes = (const unsigned char *)ending->output.bytes;
    size_t shown = ending->output.length < most ? ending->output.length : most;
    while (shown > 0 && (bytes[shown] & 0xC0) == 0x80) /* the middle of a character */
        shown--;
    fputc('"', out);
    for (size_t i = 0; i < shown; i++) {
        if (bytes[i] == '\n' || bytes[i] == '"' || bytes[i] == '\\')
            fprintf(out, "\\%c", bytes[i] == '\n' ? 'n' : bytes[i]);
        else
            fprintf(out, bytes[i] < ' ' || bytes[i] == 0x7F ? "\\x%02X" : "%c", bytes[i]);
    }
    fputc('"', out);
    if (shown < ending->length)
        fprintf(out, "... (%" PRIu64 " bytes)", ending->length);
    fputc('\n', out);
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
        fprintf(out, "%10" PRIu64 "  %-*s  ", ending->runs, (int)width, ending->status);
        ending_print_output(out, ending, OUTPUT_SHOWN);
        rest -= ending->runs;
    }
    if (shown < report->endings.count)
        fprintf(out, "%10" PRIu64 "  in %s%zu other ways\n", rest, report->unlisted ? "over " : "",
                report->endings.count - shown);
    fputc('\n', out);
}

static void print_summary(FILE *out, const Report *report) {
    size_t hazards = 0;
    ARRAY_EACH (finding, &report->findings)
        hazards += finding->kind != HAZARD_ROLLBACK;
    size_t warnings = report->findings.count - hazards;
    if (hazards)
        fprintf(out, "%s: %zu hazard%s", report->file, hazards, plural(hazards));
    else
        fprintf(out, "%s: no hazard", report->file);
    if (warnings)
        fprintf(out, " and %zu warning%s", warnings, plural(warnings));
    fprintf(out, " in %" PRIu64 " run%s (", report->runs, plural(report->runs));
    for (size_t i = 0; i < report->seeds.count && i < RANGES_SHOWN; i++)
        fprintf(out, "%s%" PRIu64 "..%" PRIu64 ", ", i ? "" : "seeds ",
                report->seeds.items[i].first, report->seeds.items[i].last);
    fprintf(out, "%s%.1f s)\n", report->seeds.count > RANGES_SHOWN ? "..., " : "", report->seconds);
}

static void print_unfinished(FILE *out, const Report *report) {
    uint64_t whole = report->cut_off - report->brief;
    if (whole)
        fprintf(out,
                "%" PRIu64 " run%s had not ended, and %s cut off at %" PRIu64
                " steps (--max-steps).\n",
                whole, plural(whole), whole == 1 ? "was" : "were", report->max_steps);
    if (report->brief)
        fprintf(out, "To try more ways of starting, %" PRIu64 " more had only %d steps.\n",
                report->brief, BRIEF_STEPS);
    if (report->abandoned)
        fprintf(out, "%" PRIu64 " run%s had not ended when the search did.\n", report->abandoned,
                plural(report->abandoned));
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
}
