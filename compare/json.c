/* A comparison as JSON. docs/performance.md describes the format. */
#include "observe/json.h"
#include "compare/words.h"

static const char *const count_keys[COUNT_KINDS] = {[COUNT_SWITCHES] = "switches",
                                                    [COUNT_HAND_OVERS] = "hand_overs",
                                                    [COUNT_STEALS] = "steals",
                                                    [COUNT_PROCESSES] = "processes",
                                                    [COUNT_MONITOR_ENTRIES] = "monitor_entries",
                                                    [COUNT_RENDEZVOUS] = "rendezvous"};

static const char *const likeness_words[] = {
    [OUTPUT_SAME] = "same", [OUTPUT_REORDERED] = "reordered", [OUTPUT_DIFFERENT] = "different"};

static const char *const verdict_words[] = {[VERDICT_FASTER] = "faster",
                                            [VERDICT_SLOWER] = "slower",
                                            [VERDICT_NOISE] = "within noise",
                                            [VERDICT_TOO_FEW_RUNS] = "too few runs"};

/* Adds and takes `more`. Returns the object, or frees it and returns NULL if memory runs out. */
static json_t *joined(json_t *object, json_t *more) {
    if (json_object_update_new(object, more) == 0)
        return object;
    json_decref(object);
    return NULL;
}

static json_t *describe_times(const Sample *seconds) {
    json_t *all = json_array();
    ARRAY_EACH (time, seconds) {
        all = json_with_item(all, json_real(*time));
    }
    return json_pack("{sfsfso}", "median", sample_median(seconds), "spread", sample_spread(seconds),
                     "seconds", all);
}

static json_t *describe_counts(const Series *series) {
    json_t *counts = json_pack("{sf}", "blocked_seconds", series->blocked_seconds);
    for (int kind = 0; kind < COUNT_KINDS; kind++)
        counts = joined(counts, json_pack("{sI}", count_keys[kind],
                                          (json_int_t)sample_median(&series->counts[kind])));
    return counts;
}

static json_t *verdict_of(const Series *series, const Series *base) {
    if (!base || base == series)
        return json_null();
    return json_string(verdict_words[sample_judge(&series->seconds, &base->seconds)]);
}

static json_t *describe_ratios(const Comparison *comparison, const Series *series) {
    const Series *rival = comparison_rival(comparison, series);
    const Series *origin = comparison_origin(comparison, series);
    json_t *ratio = rival ? json_real(series_ratio(series, rival)) : json_null();
    json_t *speed_up = origin ? json_real(series_ratio(origin, series)) : json_null();
    return json_pack("{sosososo}", "ratio", ratio, "verdict", verdict_of(series, rival), "speed_up",
                     speed_up, "speed_up_verdict", verdict_of(series, origin));
}

static json_t *describe_series(const Comparison *comparison, const Series *series) {
    const char *status = series_has_times(series) ? "ok" : series_excuse(series);
    json_t *result = json_with_text(json_object(), "file", series->entrant->path);
    result = joined(result, json_pack("{siss}", "workers", (int)series->workers, "status", status));
    if (!series_has_times(series))
        return result;
    result = joined(result, describe_times(&series->seconds));
    result = joined(result, describe_ratios(comparison, series));
    return joined(result, describe_counts(series));
}

static json_t *describe_entrant(const Entrant *entrant) {
    const Transcript *output = &entrant->output;
    const char *engine = entrant->engine == PEAL_ENGINE_NATIVE ? "native" : "interp";
    json_t *program = joined(json_with_text(json_object(), "file", entrant->path),
                             json_pack("{ss}", "engine", engine));
    if (!entrant->has_output)
        return program;
    return joined(json_with_bytes(program, "output", output->start, output->length),
                  json_pack("{soss}", "output_hash", json_hash(output->hash), "outputs",
                            likeness_words[entrant->steadiness]));
}

bool comparison_write_json(FILE *out, const Comparison *comparison) {
    json_t *programs = json_array(), *results = json_array();
    for (size_t i = 0; i < comparison->entrant_count; i++)
        programs = json_with_item(programs, describe_entrant(&comparison->entrants[i]));
    for (size_t i = 0; i < comparison->series_count; i++)
        results = json_with_item(results, describe_series(comparison, &comparison->series[i]));
    return json_write(out, json_pack("{sisbsIsisssssoso}", "format", JSON_FORMAT, "complete",
                                     comparison->rounds_run == comparison->rounds_wanted, "runs",
                                     (json_int_t)comparison->rounds_run, "cpus",
                                     (int)comparison->cpus, "processor", comparison->processor,
                                     "outputs", likeness_words[comparison_likeness(comparison)],
                                     "programs", programs, "results", results));
}
