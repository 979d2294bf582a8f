#include "cli/check_json.h"

enum { CHECK_FORMAT = 1 };

static json_t *point_to_json(SourcePoint point) {
    return json_pack("{si si}", "line", point.line, "column", point.column);
}

static json_t *diagnostic_to_json(const Diagnostic *diagnostic) {
    Position at = diagnostic->at;
    json_t *item = json_pack(
        "{ss si si s{so so} ss ss?}", "severity", diagnostic_severity(diagnostic), "line", at.line,
        "column", at.column, "range", "start", point_to_json(at.range.start), "end",
        point_to_json(at.range.end), "message", diagnostic->message, "hint", diagnostic->hint);
    return json_with_text(item, "file", diagnostic->file_name);
}

static bool append(json_t *report, const char *list, json_t *item) {
    return json_array_append_new(json_object_get(report, list), item) == 0;
}

json_t *check_json_new(void) {
    return json_pack("{si s[] s[]}", "format", CHECK_FORMAT, "files", "diagnostics");
}

json_t *check_json_with_file(json_t *report, const char *name, const PealProgram *program,
                             Status status) {
    const char *result = !program ? "unchecked" : status == STATUS_OK ? "passed" : "failed";
    bool whole =
        append(report, "files", json_with_text(json_pack("{ss}", "result", result), "file", name));
    for (size_t i = 0; whole && program && i < program->compilation.diagnostic_count; i++)
        whole =
            append(report, "diagnostics", diagnostic_to_json(&program->compilation.diagnostics[i]));
    if (whole)
        return report;
    json_decref(report);
    return NULL;
}
