/* The HTML page: page.html, with the trace as JSON in place of its one marker. */
#include <string.h>

#include "observe/trace/picture.h"
#include "runtime/io/output.h"

/* page.html with its style sheet and scripts, put together by CMakeLists.txt. */
extern const unsigned char trace_page[];

static const char marker[] = "@TRACE@";

/* [name, source] */
static json_t *unit_row(const SourceFile *file) {
    return json_pack("[oo]", picture_text(file->name), picture_text(file->text));
}

/* [number, name, started, ended] */
static json_t *lane_row(const Lane *lane) {
    return json_pack("[IoII]", (json_int_t)lane->number, picture_text(lane->name),
                     (json_int_t)lane->started, (json_int_t)lane->ended);
}

/* [kind, lane, start, end, line, text, monitor, other lane, file, age] */
static json_t *record_row(const Record *record) {
    return json_pack("[sIIIioiIiI]", record_word(record->kind), (json_int_t)record->lane->number,
                     (json_int_t)record->start, (json_int_t)record->end, record->line.number,
                     picture_text(record->text ? record->text : ""), record->monitor,
                     record->other ? (json_int_t)record->other->number : -1, record->line.file,
                     (json_int_t)record->age);
}

static json_t *facts(const Picture *picture) {
    const Run *run = picture->run;
    bool cut_short = (run->cancelled || run->output->failed) && !*peal_run_message(run);
    /* clang-format off */
    return json_pack("{so so ss sb si sI sI sI so s[] s[] s[] s[]}",
                     "file", picture_text(run->bytecode->file_name),
                     "source", picture_text(run->bytecode->source),
                     "outcome", cut_short ? "interrupted" : peal_run_phrase(run),
                     "seeded", run->options.seeded,
                     "workers", (int)run->options.workers,
                     "steps", (json_int_t)run->steps,
                     "processes", (json_int_t)picture->log->lane_count,
                     "dropped", (json_int_t)picture->log->dropped,
                     "marks", picture_marks(picture),
                     "units", "monitors", "lanes", "records");
    /* clang-format on */
}

static bool add_row(json_t *trace, const char *table, json_t *row) {
    return json_array_append_new(json_object_get(trace, table), row) == 0;
}

static bool add_tables(json_t *trace, const Picture *picture) {
    const Program *bytecode = picture->run->bytecode;
    bool whole = true;
    for (int32_t i = MAIN_FILE + 1; i < bytecode->file_count; i++)
        whole &= add_row(trace, "units", unit_row(&bytecode->files[i]));
    for (size_t i = 0; i < picture->seats->all.count; i++)
        whole &= add_row(trace, "monitors", picture_text(picture->seats->all.items[i].name));
    for (size_t i = 0; i < picture->lane_count; i++)
        whole &= add_row(trace, "lanes", lane_row(picture->lanes[i]));
    for (size_t i = 0; i < log_length(picture->log); i++)
        whole &= add_row(trace, "records", record_row(log_at(picture->log, i)));
    return whole;
}

/* JSON has a "<" only in strings. Without any, nothing can end the script element early. */
static int put_inert(const char *json, size_t length, void *out) {
    for (size_t i = 0; i < length; i++) {
        if (json[i] == '<')
            fputs("\\u003c", out);
        else
            fputc(json[i], out);
    }
    return ferror(out) ? -1 : 0;
}

bool page_write(const Picture *picture, FILE *out) {
    const char *page = (const char *)trace_page;
    const char *gap = strstr(page, marker);
    json_t *trace = facts(picture);
    bool whole = trace && add_tables(trace, picture);
    fwrite(page, 1, (size_t)(gap - page), out);
    whole = whole && json_dump_callback(trace, put_inert, out, JSON_COMPACT) == 0;
    fputs(gap + strlen(marker), out);
    json_decref(trace);
    return whole;
}
