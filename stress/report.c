#include "stress/report.h"

#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

bool report_add_ending(Report *report, const Ending *ending) {
    uint64_t key = XXH64(ending->status, strlen(ending->status), ending->hash) | 1;
    uint32_t known = map_get(&report->ending_numbers, key);
    if (known || report->endings.count == MOST_OUTCOMES) {
        *(known ? &report->endings.items[known - 1].runs : &report->unlisted) += ending->runs;
        return true;
    }
    Ending copy = *ending;
    copy.status = strdup(ending->status);
    copy.output = text_copy(ending->output.bytes, ending->output.length);
    uint32_t *number = map_at(&report->ending_numbers, key);
    if (!number || !copy.status || !copy.output.bytes || !ARRAY_PUSH(&report->endings, copy)) {
        free(copy.status);
        free(copy.output.bytes);
        return false;
    }
    *number = (uint32_t)report->endings.count;
    return true;
}

/* The lowest seed wins, so a report does not depend on how the seeds were shared out. */
static bool is_better(const Finding *a, const Finding *b) {
    return !a->command == !b->command ? a->seed < b->seed : a->command != NULL;
}

bool report_add_finding(Report *report, Finding *finding) {
    ARRAY_EACH (known, &report->findings) {
        if (known->id != finding->id)
            continue;
        finding->runs = known->runs += finding->runs;
        if (is_better(finding, known)) {
            Finding beaten = *known;
            *known = *finding;
            *finding = beaten;
        }
        finding_free(finding);
        return true;
    }
    bool added = ARRAY_PUSH(&report->findings, *finding);
    if (added)
        *finding = (Finding){0};
    finding_free(finding);
    return added;
}

bool report_add_run(Report *report, uint64_t seed, const Verdict *verdict) {
    report->runs++;
    report->abandoned += verdict->abandoned;
    report->endless += verdict->endless;
    report->settled += verdict->settled;
    report->brief += verdict->brief;
    report->cut_off += !verdict->finished && !verdict->abandoned;
    for (size_t i = 0; i < verdict->sightings.count; i++) {
        const Sighting *sighting = &verdict->sightings.items[i];
        if (!report_add_finding(
                report, &(Finding){sighting->kind, sighting->id, 1, seed, .work = verdict->work}))
            return false;
    }
    uint64_t length = verdict->output_length;
    Text kept = {(char *)verdict->output, length < OUTPUT_KEPT ? length : OUTPUT_KEPT};
    return !verdict->finished ||
           report_add_ending(
               report, &(Ending){(char *)verdict->phrase, kept, length, verdict->output_hash, 1});
}

bool report_join(Report *report, Report *part) {
    bool joined = true;
    report->runs += part->runs;
    report->cut_off += part->cut_off;
    report->brief += part->brief;
    report->endless += part->endless;
    report->settled += part->settled;
    report->allow_races |= part->allow_races;
    if (report->max_steps < part->max_steps)
        report->max_steps = part->max_steps;
    report->abandoned += part->abandoned;
    report->unlisted += part->unlisted;
    report->stopped_early |= part->stopped_early;
    report->seconds += part->seconds;
    ARRAY_EACH (range, &part->seeds)
        joined = joined && ARRAY_PUSH(&report->seeds, *range);
    ARRAY_EACH (finding, &part->findings)
        joined = joined && report_add_finding(report, finding);
    ARRAY_EACH (ending, &part->endings)
        joined = joined && report_add_ending(report, ending);
    return joined;
}

static int by_gravity(const void *left, const void *right) {
    const Finding *a = left;
    const Finding *b = right;
    if (a->kind != b->kind)
        return COMPARE(a->kind, b->kind);
    return a->seed != b->seed ? COMPARE(a->seed, b->seed) : COMPARE(a->id, b->id);
}

static int by_frequency(const void *left, const void *right) {
    const Ending *a = left;
    const Ending *b = right;
    if (a->runs != b->runs)
        return COMPARE(b->runs, a->runs);
    return a->hash != b->hash ? COMPARE(a->hash, b->hash) : strcmp(a->status, b->status);
}

void report_sort(Report *report) {
    if (report->findings.count)
        qsort(report->findings.items, report->findings.count, sizeof(Finding), by_gravity);
    if (report->endings.count)
        qsort(report->endings.items, report->endings.count, sizeof(Ending), by_frequency);
}

bool report_is_inconclusive(const Report *report) {
    bool has_hazard = report->findings.count && report->findings.items[0].kind != HAZARD_ROLLBACK;
    return !has_hazard && report->runs == report->cut_off + report->abandoned && !report->endless;
}

void report_free(Report *report) {
    ARRAY_EACH (finding, &report->findings)
        finding_free(finding);
    ARRAY_EACH (ending, &report->endings) {
        free(ending->status);
        free(ending->output.bytes);
    }
    free(report->file);
    json_decref(report->definitions);
    free(report->seeds.items);
    free(report->missing.items);
    free(report->findings.items);
    free(report->endings.items);
    map_free(&report->ending_numbers);
    *report = (Report){0};
}
