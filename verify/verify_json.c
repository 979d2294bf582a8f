#include "runtime/core/program.h"
#include "verify/report.h"

static json_t *findings_to_json(const VerifyReport *report, bool warnings) {
    json_t *list = json_array();
    ARRAY_EACH (finding, &report->findings) {
        if ((finding->kind == HAZARD_ROLLBACK) != warnings)
            continue;
        json_t *item =
            json_pack("{ss so}", "kind", hazard_words[finding->kind], "id", json_hash(finding->id));
        list = json_with_item(list, json_with_story(item, &finding->story));
    }
    return list;
}

static json_t *endings_to_json(const VerifyReport *report) {
    json_t *list = json_array();
    ARRAY_EACH (ending, &report->endings)
        list =
            json_with_item(list, json_with_bytes(json_pack("{ss}", "status", ending->status),
                                                 "output", ending->output.bytes, ending->length));
    return list;
}

static json_t *gaps_to_json(GapSet gaps) {
    static const char *const words[GAP_KINDS] = {
        [GAP_INTERRUPTED] = "interrupted",
        [GAP_STATES] = "states",
        [GAP_TIME] = "time",
        [GAP_MEMORY] = "memory",
        [GAP_HAZARD] = "hazard",
        [GAP_PROCESSES] = "processes",
        [GAP_RANDOM] = "random",
        [GAP_SERVERS] = "servers",
        [GAP_CLOCK] = "clock",
        [GAP_WORKERS] = "workers",
        [GAP_CYCLES] = "cycles",
        [GAP_ATOMIC] = "atomic",
        [GAP_DRAWS] = "draws",
    };
    json_t *list = json_array();
    for (Gap gap = 0; gap < GAP_KINDS; gap++)
        if (gaps & 1U << gap)
            list = json_with_item(list, json_string(words[gap]));
    return list;
}

json_t *verify_report_to_json(const VerifyReport *report) {
    const Coverage *coverage = &report->coverage;
    /* clang-format off */
    json_t *root = json_pack("{si so sb so sI sI sI sI sf so so sI so}",
        "format", JSON_FORMAT,
        "definitions", json_definitions(&report->subject.program->recipe),
        "complete", !report->gaps,
        "gaps", gaps_to_json(report->gaps),
        "states", (json_int_t)coverage->states,
        "transitions", (json_int_t)coverage->transitions,
        "depth", (json_int_t)coverage->depth,
        "bytes", (json_int_t)coverage->bytes,
        "seconds", report->seconds,
        "hazards", findings_to_json(report, false),
        "warnings", findings_to_json(report, true),
        "untold", (json_int_t)report->untold,
        "outcomes", endings_to_json(report));
    /* clang-format on */
    return json_with_text(root, "file", report->subject.program->bytecode->file_name);
}
