#include "stress/report_json.h"

#include <stdlib.h>

/* Few enough that the counts of any number of reports can be added up. */
#define MOST_RUNS ((uint64_t)1 << 48)

static json_t *finding_to_json(const Finding *finding) {
    json_t *object = json_pack("{ss so sI sI}", "kind", hazard_words[finding->kind], "id",
                               json_hash(finding->id), "runs", (json_int_t)finding->runs, "seed",
                               (json_int_t)finding->seed);
    if (!finding->command)
        return json_with_text(object, "message", "");
    return json_with_story(json_with_text(object, "command", finding->command), &finding->story);
}

static json_t *findings_to_json(const Report *report, bool warnings) {
    json_t *list = json_array();
    ARRAY_EACH (finding, &report->findings)
        if ((finding->kind == HAZARD_ROLLBACK) == warnings)
            list = json_with_item(list, finding_to_json(finding));
    return list;
}

static json_t *endings_to_json(const Report *report) {
    json_t *list = json_array();
    ARRAY_EACH (ending, &report->endings) {
        json_t *item =
            json_pack("{ss sI sI so}", "status", ending->status, "runs", (json_int_t)ending->runs,
                      "length", (json_int_t)ending->length, "hash", json_hash(ending->hash));
        item = json_with_bytes(item, "output", ending->output.bytes, ending->output.length);
        list = json_with_item(list, item);
    }
    return list;
}

static json_t *seeds_to_json(const SeedRanges *seeds) {
    json_t *list = json_array();
    ARRAY_EACH (range, seeds)
        list = json_with_item(list, json_pack("{sI sI}", "first", (json_int_t)range->first, "last",
                                              (json_int_t)range->last));
    return list;
}

static bool is_complete(const Report *report) {
    return !report->stopped_early && !report->cut_off && !report->abandoned &&
           !report->missing.count;
}

json_t *report_to_json(const Report *report) {
    /* clang-format off */
    json_t *root = json_pack("{si sb sb sb so so so so sI sI sI sI sI sI sI sI sb sf so so so}",
        "format", JSON_FORMAT,
        "complete", is_complete(report),
        "inconclusive", report_is_inconclusive(report),
        "allow_races", report->allow_races,
        "fingerprint", json_hash(report->fingerprint),
        "definitions", report->definitions ? json_incref(report->definitions) : json_array(),
        "seeds", seeds_to_json(&report->seeds),
        "missing", seeds_to_json(&report->missing),
        "runs", (json_int_t)report->runs,
        "max_steps", (json_int_t)report->max_steps,
        "cut_off", (json_int_t)report->cut_off,
        "endless", (json_int_t)report->endless,
        "settled", (json_int_t)report->settled,
        "brief", (json_int_t)report->brief,
        "abandoned", (json_int_t)report->abandoned,
        "unlisted", (json_int_t)report->unlisted,
        "stopped_early", report->stopped_early,
        "seconds", report->seconds,
        "hazards", findings_to_json(report, false),
        "warnings", findings_to_json(report, true),
        "outcomes", endings_to_json(report));
    /* clang-format on */
    return json_with_text(root, "file", report->file);
}

static void need_memory(JsonReader *reader, bool got) {
    if (!got)
        json_complain(reader, "out of memory");
}

static void read_finding(JsonReader *reader, const json_t *item, Report *report) {
    Finding finding = {.kind = json_read_word(reader, item, "kind", hazard_words)};
    finding.id = json_read_hash(reader, item, "id");
    finding.runs = json_read_number(reader, item, "runs", report->runs);
    finding.seed = json_read_number(reader, item, "seed", INT64_MAX);
    if (json_object_get(item, "command")) {
        finding.command = json_read_bytes(reader, item, "command").bytes;
        json_read_story(reader, item, &finding.story);
    }
    need_memory(reader, report_add_finding(report, &finding));
}

static void read_ending(JsonReader *reader, const json_t *item, Report *report) {
    Ending ending = {(char *)json_string_value(json_read(reader, item, "status", JSON_STRING)),
                     .runs = 0};
    ending.output = json_read_bytes(reader, item, "output");
    ending.length = json_read_number(reader, item, "length", INT64_MAX);
    ending.hash = json_read_hash(reader, item, "hash");
    ending.runs = json_read_number(reader, item, "runs", report->runs);
    if (!reader->problem[0])
        need_memory(reader, report_add_ending(report, &ending));
    free(ending.output.bytes);
}

static void read_seeds(JsonReader *reader, const json_t *item, Report *report) {
    SeedRange range = {.last = json_read_number(reader, item, "last", INT64_MAX)};
    range.first = json_read_number(reader, item, "first", range.last);
    need_memory(reader, ARRAY_PUSH(&report->seeds, range));
}

static void read_each(JsonReader *reader, const json_t *root, const char *key, Report *report,
                      void (*read_one)(JsonReader *, const json_t *, Report *)) {
    const json_t *list = json_read(reader, root, key, JSON_ARRAY);
    for (size_t i = 0; i < json_array_size(list) && !reader->problem[0]; i++)
        read_one(reader, json_read_item(reader, list, key, i), report);
    reader->path[0] = '\0';
}

bool report_read(Report *report, FILE *in, JsonReader *reader) {
    json_t *root = json_read_root(reader, in, JSON_DISABLE_EOF_CHECK, JSON_FORMAT, "seeds",
                                  "a report of peal stress");
    report->file = json_read_bytes(reader, root, "file").bytes;
    report->fingerprint = json_read_hash(reader, root, "fingerprint");
    report->definitions = json_object_get(root, "definitions")
                              ? json_incref(json_read(reader, root, "definitions", JSON_ARRAY))
                              : json_array();
    report->max_steps = json_read_number(reader, root, "max_steps", INT64_MAX);
    report->runs = json_read_number(reader, root, "runs", MOST_RUNS);
    report->cut_off = json_read_number(reader, root, "cut_off", report->runs);
    report->brief = json_read_count(reader, root, "brief", report->cut_off, 0);
    report->abandoned = json_read_number(reader, root, "abandoned", report->runs - report->cut_off);
    uint64_t unfinished = report->cut_off + report->abandoned;
    report->endless = json_read_count(reader, root, "endless", unfinished, unfinished);
    report->settled = json_read_count(reader, root, "settled", report->endless, report->endless);
    report->allow_races = json_is_true(json_object_get(root, "allow_races"));
    report->unlisted = json_read_number(reader, root, "unlisted", report->runs);
    report->stopped_early = json_read_flag(reader, root, "stopped_early");
    report->seconds = json_number_value(json_object_get(root, "seconds"));
    read_each(reader, root, "seeds", report, read_seeds);
    read_each(reader, root, "hazards", report, read_finding);
    read_each(reader, root, "warnings", report, read_finding);
    read_each(reader, root, "outcomes", report, read_ending);
    json_decref(root);
    return !reader->problem[0];
}
