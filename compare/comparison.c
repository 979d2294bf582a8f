#include "compare/comparison.h"

#include <stdlib.h>
#include <string.h>

#include "compare/printable.h"

static size_t shared_folders_length(char *const *paths, size_t count) {
    size_t shared = 0;
    for (const char *slash = paths[0]; (slash = strchr(slash, '/')); slash++) {
        size_t length = (size_t)(slash + 1 - paths[0]);
        for (size_t i = 1; i < count; i++)
            if (strncmp(paths[i], paths[0], length) != 0)
                return shared;
        shared = length;
    }
    return shared;
}

bool comparison_init(Comparison *comparison, char *const *paths, size_t path_count,
                     const unsigned *workers, size_t heat_count) {
    *comparison = (Comparison){.entrants = calloc(path_count, sizeof(Entrant)),
                               .series = calloc(path_count * heat_count, sizeof(Series))};
    if (!comparison->entrants || !comparison->series)
        return false;
    comparison->entrant_count = path_count;
    comparison->heat_count = heat_count;
    comparison->series_count = path_count * heat_count;
    size_t shared = shared_folders_length(paths, path_count);
    for (size_t i = 0; i < path_count; i++) {
        Entrant *entrant = &comparison->entrants[i];
        entrant->path = paths[i];
        entrant->label = printable_copy(paths[i] + shared, strlen(paths[i] + shared));
        if (!entrant->label)
            return false;
        for (size_t heat = 0; heat < heat_count; heat++)
            comparison_heat(comparison, heat)[i] =
                (Series){.entrant = entrant, .workers = workers[heat]};
    }
    return true;
}

void comparison_free(Comparison *comparison) {
    for (size_t i = 0; i < comparison->series_count; i++) {
        Series *series = &comparison->series[i];
        for (int kind = 0; kind < COUNT_KINDS; kind++)
            free(series->counts[kind].items);
        free(series->seconds.items);
        free(series->failure);
    }
    for (size_t i = 0; i < comparison->entrant_count; i++) {
        free(comparison->entrants[i].label);
        peal_program_free(comparison->entrants[i].program);
    }
    free(comparison->series);
    free(comparison->entrants);
}

static const Series *if_comparable(const Series *base, const Series *series) {
    return series_has_times(base) && series_has_times(series) ? base : NULL;
}

const Series *comparison_rival(const Comparison *comparison, const Series *series) {
    return if_comparable(series - (series->entrant - comparison->entrants), series);
}

const Series *comparison_origin(const Comparison *comparison, const Series *series) {
    return if_comparable(&comparison->series[series->entrant - comparison->entrants], series);
}

double series_ratio(const Series *series, const Series *base) {
    return sample_median(&series->seconds) / sample_median(&base->seconds);
}

Likeness transcript_likeness(const Transcript *one, const Transcript *other) {
    if (one->hash == other->hash)
        return OUTPUT_SAME;
    return one->unordered_hash == other->unordered_hash ? OUTPUT_REORDERED : OUTPUT_DIFFERENT;
}

const Entrant *comparison_model(const Comparison *comparison) {
    for (size_t i = 0; i < comparison->entrant_count; i++)
        if (comparison->entrants[i].has_output)
            return &comparison->entrants[i];
    return NULL;
}

Likeness comparison_likeness(const Comparison *comparison) {
    const Entrant *model = comparison_model(comparison);
    Likeness least = OUTPUT_SAME;
    for (size_t i = 0; i < comparison->entrant_count; i++) {
        const Entrant *entrant = &comparison->entrants[i];
        if (!entrant->has_output)
            continue;
        Likeness likeness = transcript_likeness(&entrant->output, &model->output);
        least = likeness > least ? likeness : least;
        least = entrant->steadiness > least ? entrant->steadiness : least;
    }
    return least;
}
