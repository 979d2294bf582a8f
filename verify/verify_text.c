#include <inttypes.h>
#include <string.h>

#include "runtime/core/program.h"
#include "verify/report.h"

static const char *const causes[GAP_KINDS] = {
    [GAP_INTERRUPTED] = "The search was interrupted.",
    [GAP_STATES] = "The search reached its limit on states (--max-states).",
    [GAP_TIME] = "The search ran out of time (--time).",
    [GAP_MEMORY] = "The search ran out of memory (--memory).",
    [GAP_HAZARD] = "The search stopped there; --outcomes goes on.",
    [GAP_PROCESSES] = "The search stopped at a schedule with more than 10000 processes.",
    [GAP_RANDOM] =
        "A random number was only sampled: write `random mod K`, for a constant K up to 256.",
    [GAP_SERVERS] = "The choice among more than 15 idle servers was only sampled.",
    [GAP_CLOCK] = "The clock was only sampled: it stood still but for delays and time-outs.",
    [GAP_WORKERS] = "The value of `workers` was only sampled: it was 1.",
    [GAP_CYCLES] = "Runs that never end are examined in full only up to 63 processes.",
    [GAP_ATOMIC] = "The search stopped at an atomic statement that may never end.",
    [GAP_DRAWS] = "An atomic statement drew too many random numbers: the last were only sampled.",
};

_Static_assert(MOST_MEMBERS == 10000 && WIDEST_CHOICE == 256, "the messages have these numbers");

static void print_finding(FILE *out, const PealProgram *program, const Finding *finding) {
    fputs(finding->story.message, out);
    if (finding->story.lines.count || finding->story.cycle_start) {
        fputs("A short way there:\n", out);
        story_print(out, &finding->story);
    }
    if (finding->kind == HAZARD_LIVELOCK)
        fputs(
            "Progress means output, if the program can write for ever. Otherwise it is a round of\n"
            "an endless loop that writes a shared variable, synchronises or makes a call.\n",
            out);
    if (finding->kind == HAZARD_LIVELOCK && program->halts)
        fputs("A loop that can halt is meant to end. If the halt is only a check, write assert.\n",
              out);
    fputc('\n', out);
}

static void print_endings(FILE *out, const VerifyReport *report) {
    size_t width = strlen("status");
    ARRAY_EACH (ending, &report->endings)
        if (strlen(ending->status) > width)
            width = strlen(ending->status);
    if (report->endings.count)
        fprintf(out, "%-*s  output\n", (int)width, "status");
    else
        fputs("No schedule that was searched ends.\n", out);
    ARRAY_EACH (ending, &report->endings) {
        fprintf(out, "%-*s  ", (int)width, ending->status);
        ending_print_output(out, ending, SIZE_MAX);
        fputc('\n', out);
    }
    fputc('\n', out);
}

static void print_gaps(FILE *out, const VerifyReport *report) {
    for (Gap gap = 0; gap < GAP_KINDS; gap++)
        if (report->gaps & 1U << gap)
            fprintf(out, "%s\n", causes[gap]);
    if (report->gaps & (GAP(STATES) | GAP(TIME) | GAP(MEMORY)))
        fprintf(out,
                "Try fewer processes or rounds. There is no end to the states if a variable keeps "
                "growing%s.\n",
                report->plan.outcomes ? ",\nor the output does" : "");
    uint64_t depth = report->coverage.depth;
    if ((report->gaps & GAPS_THAT_STOP & ~GAP(HAZARD)) && depth)
        fprintf(out, "It covered the first %" PRIu64 " move%s of every schedule%s.\n", depth,
                plural(depth), report->gaps & ~GAPS_THAT_STOP ? " that it sampled" : "");
}

/* What a search with no hazard to show did not look for. */
static void print_unchecked(FILE *out, const VerifyReport *report) {
    const PealProgram *program = report->subject.program;
    if (report->subject.allow_races && program->shares)
        fputs("; races allowed", out);
    if (!report->plan.liveness && program->loops)
        fputs("; no liveness: try --liveness", out);
}

static void print_verdict(FILE *out, const VerifyReport *report) {
    uint64_t warnings = 0;
    ARRAY_EACH (finding, &report->findings)
        warnings += finding->kind == HAZARD_ROLLBACK;
    uint64_t hazards = report->findings.count - warnings + report->untold;
    bool races = !report->subject.allow_races;
    fprintf(out, "%s: ", report->subject.program->bytecode->shown_name);
    if (hazards)
        fprintf(out, "%" PRIu64 " hazard%s", hazards, plural(hazards));
    else if (report->gaps)
        fputs("incomplete: no hazard so far", out);
    else if (report->plan.liveness)
        fprintf(out, "verified: no error, deadlock, %sstarvation or livelock",
                races ? "race, " : "");
    else
        fprintf(out, "verified: no error%s", races ? ", deadlock or race" : " or deadlock");
    if (warnings)
        fprintf(out, ", and %" PRIu64 " warning%s", warnings, plural(warnings));
    if (!hazards)
        print_unchecked(out, report);
    const Coverage *coverage = &report->coverage;
    fprintf(out, " (%" PRIu64 " state%s, %" PRIu64 " move%s, %.1f s)\n", coverage->states,
            plural(coverage->states), coverage->transitions, plural(coverage->transitions),
            report->seconds);
}

void verify_report_print(FILE *out, const VerifyReport *report) {
    ARRAY_EACH (finding, &report->findings)
        print_finding(out, report->subject.program, finding);
    if (report->untold)
        fprintf(out, "%" PRIu64 " more left out. Mend those above, and search again.\n\n",
                report->untold);
    if (report->plan.outcomes)
        print_endings(out, report);
    print_gaps(out, report);
    print_verdict(out, report);
}
