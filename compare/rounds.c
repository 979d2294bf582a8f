#include "compare/rounds.h"

#include <inttypes.h>
#include <string.h>

#include "compare/lap.h"
#include "compare/words.h"
#include "runtime/native/engine.h"

typedef struct {
    Comparison *comparison;
    const RoundsPlan *plan;
    bool warming_up;
    bool is_over; /* for a reason that is no program's fault */
    Status status;
} Rounds;

static void show_progress(const Rounds *rounds, const Series *series) {
    const Comparison *comparison = rounds->comparison;
    Words round = rounds->warming_up ? words("warming up")
                                     : words("round %" PRIu64 " of %" PRIu64,
                                             comparison->rounds_run + 1, comparison->rounds_wanted);
    Words stage = words("%s, %s", round.text, words_plural(series->workers, "worker").text);
    rounds->plan->progress(rounds->plan->context, stage.text, series->entrant->label);
}

static void clear_progress(const Rounds *rounds) {
    rounds->plan->progress(rounds->plan->context, NULL, NULL);
}

static void give_up(Rounds *rounds, Status status, const char *message) {
    clear_progress(rounds);
    fprintf(rounds->plan->log, "peal: %s", message);
    rounds->is_over = true;
    rounds->status = status;
}

static bool has_failed_so(const Comparison *comparison, const Entrant *entrant,
                          const char *phrase) {
    for (size_t i = 0; i < comparison->series_count; i++) {
        const Series *series = &comparison->series[i];
        if (series->entrant == entrant && series->failure && strcmp(series->failure, phrase) == 0)
            return true;
    }
    return false;
}

/* A run-time error outranks a deadlock. */
static bool note_failure(Rounds *rounds, Series *series, Status status, const char *phrase,
                         const char *message) {
    if (!has_failed_so(rounds->comparison, series->entrant, phrase)) {
        clear_progress(rounds);
        fprintf(rounds->plan->log, "peal: %s failed on %s:\n%s", series->entrant->label,
                words_plural(series->workers, "worker").text, message);
    }
    if (rounds->status != STATUS_RUN_TIME_ERROR)
        rounds->status = status;
    return (series->failure = strdup(phrase)) != NULL;
}

static void note_output(Entrant *entrant, const Transcript *output) {
    if (!entrant->has_output)
        entrant->output = *output;
    entrant->has_output = true;
    Likeness likeness = transcript_likeness(output, &entrant->output);
    if (likeness > entrant->steadiness)
        entrant->steadiness = likeness;
}

static bool note_times(Series *series, PealStatistics run) {
    const uint64_t counts[COUNT_KINDS] = {[COUNT_SWITCHES] = run.switches,
                                          [COUNT_HAND_OVERS] = run.hand_overs,
                                          [COUNT_STEALS] = run.steals,
                                          [COUNT_PROCESSES] = run.processes,
                                          [COUNT_MONITOR_ENTRIES] = run.monitor_entries,
                                          [COUNT_RENDEZVOUS] = run.rendezvous};
    for (int kind = 0; kind < COUNT_KINDS; kind++)
        if (!sample_add(&series->counts[kind], (double)counts[kind]))
            return false;
    uint64_t nanoseconds = run.elapsed_ns ? run.elapsed_ns : 1; /* since ratios divide by it */
    return sample_add(&series->seconds, (double)nanoseconds / 1e9);
}

static bool note_success(const Rounds *rounds, Series *series, Lap *lap) {
    PealStatistics statistics = peal_run_statistics(lap->run);
    lap_finish(lap);
    note_output(series->entrant, &lap->output);
    if (!rounds->warming_up)
        return note_times(series, statistics);
    series->blocked_seconds = (double)statistics.blocked_ns / 1e9;
    return true;
}

/* `--engine auto` cannot be left to the runtime, which would compile while the clock runs. */
static void do_without_native(Rounds *rounds, Entrant *entrant, const char *why) {
    if (rounds->plan->options.engine == PEAL_ENGINE_NATIVE) {
        give_up(rounds, STATUS_USAGE, why);
        return;
    }
    clear_progress(rounds);
    fprintf(rounds->plan->log, "note: %s is interpreted, because %s", entrant->label, why);
    entrant->engine = PEAL_ENGINE_INTERPRETER;
}

static void tell_of_compiling(void *context, const char *text, size_t length) {
    const Rounds *rounds = context;
    clear_progress(rounds);
    fwrite(text, 1, length, rounds->plan->log);
}

/* Fails only if memory runs out. */
static bool run_lap(Rounds *rounds, Series *series, Lap *lap) {
    PealOptions options = rounds->plan->options;
    options.engine = series->entrant->engine;
    options.workers = series->workers;
    options.time_blocking = rounds->warming_up;
    if (!lap_prepare(lap, series->entrant->program, options, rounds->plan->input))
        return note_failure(rounds, series, STATUS_RUN_TIME_ERROR, "out of memory",
                            "out of memory: there is no room for the program's variables\n");
    if (lap->run->engine)
        lap->run->engine->listener = (Listener){tell_of_compiling, rounds};
    PealResult result = rounds->plan->run(rounds->plan->context, lap->run);
    rounds->is_over |= result == PEAL_CANCELLED;
    if (result == PEAL_OK)
        return note_success(rounds, series, lap);
    if (result == PEAL_NO_NATIVE_ENGINE)
        do_without_native(rounds, series->entrant, peal_run_message(lap->run));
    if (result != PEAL_RUN_TIME_ERROR && result != PEAL_DEADLOCK)
        return true;
    return note_failure(rounds, series,
                        result == PEAL_DEADLOCK ? STATUS_DEADLOCK : STATUS_RUN_TIME_ERROR,
                        peal_run_phrase(lap->run), peal_run_message(lap->run));
}

/* Returns whether the comparison goes on. */
static bool run_series(Rounds *rounds, Series *series) {
    PealEngine engine;
    do {
        Lap lap;
        engine = series->entrant->engine;
        show_progress(rounds, series);
        if (!run_lap(rounds, series, &lap))
            give_up(rounds, STATUS_RUN_TIME_ERROR, "out of memory\n");
        peal_run_free(lap.run);
    } while (series->entrant->engine != engine);
    return !rounds->is_over;
}

/* Each round starts one program further on, so that none always runs first or after the same
 * change in the number of workers. Returns whether it ran something, and got to the end. */
static bool run_round(Rounds *rounds) {
    const Comparison *comparison = rounds->comparison;
    bool ran = false;
    for (size_t heat = 0; heat < comparison->heat_count; heat++)
        for (size_t i = 0; i < comparison->entrant_count; i++) {
            size_t turn = (i + comparison->rounds_run) % comparison->entrant_count;
            Series *series = &comparison_heat(comparison, heat)[turn];
            if (!series->failure && !run_series(rounds, series))
                return false;
            ran |= !series->failure;
        }
    return ran;
}

Status rounds_run(Comparison *comparison, const RoundsPlan *plan) {
    Rounds rounds = {comparison, plan, .warming_up = true};
    bool warm = run_round(&rounds);
    rounds.warming_up = false;
    while (warm && comparison->rounds_run < comparison->rounds_wanted && run_round(&rounds))
        comparison->rounds_run++;
    clear_progress(&rounds);
    return rounds.status;
}
