#include "observe/schedule/harm.h"

#include <stdlib.h>
#include <string.h>

#include "runtime/core/program.h"

enum { LONGEST_RUN = 300000, WORK_ALLOWED = 2000000, WORK_PER_RUN = 1000, OUTPUT_SHOWN = 60 };

static const Verdict *run_serially(Trial *trial, uint64_t seed) {
    static const Schedule no_turns;
    return trial_run(
        trial,
        &(TrialPlan){.seed = seed, .schedule = &no_turns, .serial = true, .give_up = LONGEST_RUN});
}

static bool has_ended_well(const Verdict *verdict) {
    return !verdict->out_of_memory && verdict->finished && strcmp(verdict->phrase, "ok") == 0;
}

/* Where chance or the clock has a say, outputs differ with no race at all. */
Norm norm_find(Trial *trial) {
    const PealProgram *program = trial_subject(trial)->program;
    Norm norm = {0};
    for (uint64_t seed = 1; seed <= SERIAL_RUNS && !program->draws && !program->reads_clock;
         seed++) {
        const Verdict *verdict = run_serially(trial, seed);
        if (!has_ended_well(verdict))
            return (Norm){0};
        norm.sums[norm.count++] = verdict->output_sum;
    }
    return norm;
}

bool norm_is_broken(const Norm *norm, const Verdict *verdict) {
    for (size_t i = 0; i < norm->count; i++)
        if (norm->sums[i] == verdict->output_sum)
            return false;
    return norm->count && has_ended_well(verdict);
}

bool harm_find_seed(Trial *trial, const Norm *norm, uint64_t race, uint64_t *seed) {
    for (uint64_t work = 0; norm->count && work < WORK_ALLOWED; ++*seed) {
        const Verdict *verdict = trial_run(trial, &(TrialPlan){*seed, .give_up = LONGEST_RUN});
        if (norm_is_broken(norm, verdict) && sightings_find(&verdict->sightings, race))
            return true;
        work += verdict->work + WORK_PER_RUN;
    }
    return false;
}

static Text output_of(const Verdict *verdict) {
    return text_copy(verdict->output,
                     verdict->output_length < OUTPUT_KEPT ? verdict->output_length : OUTPUT_KEPT);
}

static void print_from(FILE *out, Text text, size_t start) {
    Text rest = {text.bytes + start, text.length - start};
    fputs(start ? "..." : "", out);
    ending_print_output(out, &(Ending){.output = rest, .length = rest.length}, OUTPUT_SHOWN);
}

/* From the first line that differs. */
void harm_describe(FILE *out, Trial *trial, const Verdict *verdict) {
    Text wrong = output_of(verdict), usual = output_of(run_serially(trial, 1));
    size_t start = 0;
    if (wrong.bytes && usual.bytes) {
        for (size_t i = 0; i < wrong.length && i < usual.length && wrong.bytes[i] == usual.bytes[i];
             i++)
            start = wrong.bytes[i] == '\n' ? i + 1 : start;
        fputs("  This run prints ", out);
        print_from(out, wrong, start);
        fputs(". With no process interrupted it prints ", out);
        print_from(out, usual, start);
        fputs(".\n", out);
    }
    free(wrong.bytes);
    free(usual.bytes);
}
