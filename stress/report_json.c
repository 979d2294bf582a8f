#include "stress/report_json.h"

#include <stdlib.h>

/* Few enough that the counts of any number of reports can be added up. */
#define MOST_RUNS ((uint64_t)1 << 48)

static json_t *story_to_json(const Story *story) {
    json_t *lines = json_array();
    ARRAY_EACH (line, &story->lines) {
        json_t *item = json_pack("{sI si sb}", "step", (json_int_t)line->step, "line", line->line,
                                 "marked", line->marked);
        item = json_with_text(json_with_text(item, "process", line->process), "deed", line->deed);
        lines = json_with_item(lines, item);
    }
    return lines;
}

json_t *json_with_story(json_t *object, const Story *story) {
    json_t *more = json_pack("{sI sI so}", "steps", (json_int_t)story->steps, "first_told",
                             (json_int_t)story->first_told, "story", story_to_json(story));
    object = json_with_text(object, "message", story->message);
    bool joined = json_object_update_new(object, more) == 0;
    if (joined && story->cycle_start)
        joined = json_object_set_new(object, "cycle_start",
                                     json_integer((json_int_t)story->cycle_start - 1)) == 0;
    if (joined)
        return object;
    json_decref(object);
    return NULL;
}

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

json_t *report_to_json(const Report *report) {
    json_t *seeds = json_array();
    ARRAY_EACH (range, &report->seeds)
        seeds = json_with_item(seeds, json_pack("{sI sI}", "first", (json_int_t)range->first,
                                                "last", (json_int_t)range->last));
    /* clang-format off */
    json_t *root = json_pack("{si sb so so sI sI sI sI sI sI sb sf so so so}",
        "format", JSON_FORMAT,
        "complete", !report->stopped_early && !report->cut_off && !report->abandoned,
        "fingerprint", json_hash(report->fingerprint),
        "seeds", seeds,
        "runs", (json_int_t)report->runs,
        "max_steps", (json_int_t)report->max_steps,
        "cut_off", (json_int_t)report->cut_off,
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

static void read_story(JsonReader *reader, const json_t *object, Story *story) {
    story->message = json_read_bytes(reader, object, "message").bytes;
    story->steps = json_read_number(reader, object, "steps", INT64_MAX);
    story->first_told = json_read_number(reader, object, "first_told", INT64_MAX);
    const json_t *lines = json_read(reader, object, "story", JSON_ARRAY);
    for (size_t i = 0; i < json_array_size(lines) && !reader->problem[0]; i++) {
        const json_t *item = json_read_item(reader, lines, "story", i);
        if (!ARRAY_PUSH(&story->lines, (StoryLine){0})) {
            json_complain(reader, "out of memory");
            return;
        }
        StoryLine *line = &story->lines.items[i];
        line->step = json_read_number(reader, item, "step", INT64_MAX);
        line->line = (int32_t)json_read_number(reader, item, "line", INT32_MAX);
        line->marked = json_read_flag(reader, item, "marked");
        line->process = json_read_bytes(reader, item, "process").bytes;
        line->deed = json_read_bytes(reader, item, "deed").bytes;
    }
}

static void read_finding(JsonReader *reader, const json_t *item, Report *report) {
    Finding finding = {.kind = json_read_word(reader, item, "kind", hazard_words)};
    finding.id = json_read_hash(reader, item, "id");
    finding.runs = json_read_number(reader, item, "runs", report->runs);
    finding.seed = json_read_number(reader, item, "seed", INT64_MAX);
    if (json_object_get(item, "command")) {
        finding.command = json_read_bytes(reader, item, "command").bytes;
        read_story(reader, item, &finding.story);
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
    reader->place[0] = '\0';
}

bool report_read(Report *report, FILE *in, JsonReader *reader) {
    json_t *root =
        json_read_root(reader, in, JSON_DISABLE_EOF_CHECK, "seeds", "a report of peal stress");
    report->file = json_read_bytes(reader, root, "file").bytes;
    report->fingerprint = json_read_hash(reader, root, "fingerprint");
    report->max_steps = json_read_number(reader, root, "max_steps", INT64_MAX);
    report->runs = json_read_number(reader, root, "runs", MOST_RUNS);
    report->cut_off = json_read_number(reader, root, "cut_off", report->runs);
    if (json_object_get(root, "brief"))
        report->brief = json_read_number(reader, root, "brief", report->cut_off);
    report->abandoned = json_read_number(reader, root, "abandoned", report->runs - report->cut_off);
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
