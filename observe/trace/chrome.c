/* The Chrome trace format, which Perfetto opens. A step is drawn as one microsecond.
 *
 * Slices on one track must nest, so what overlaps a process's steps or another's wait (an accept,
 * the queue at a monitor) is written as a pair of asynchronous events. */
#include "observe/trace/picture.h"

enum { PROCESSES = 1, MONITORS = 2 }; /* the two groups of tracks, each a "pid" */

typedef struct {
    FILE *out;
    const Program *bytecode;
    const char *separator;
    json_int_t last_id;
    bool whole;
} Stream;

/* Takes the event, and `more`, whose members it gets too. */
static void put(Stream *stream, json_t *event, json_t *more) {
    fputs(stream->separator, stream->out);
    stream->separator = ",\n";
    stream->whole &=
        json_object_update(event, more) == 0 && json_dumpf(event, stream->out, JSON_COMPACT) == 0;
    json_decref(event);
    json_decref(more);
}

/* Perfetto takes thread numbers to be unique across groups, and 0 to be the idle thread. */
static json_t *event_on(const char *phase, const char *name, int group, uint64_t track) {
    return json_pack("{ss so si sI}", "ph", phase, "name", picture_text(name), "pid", group, "tid",
                     2 * (json_int_t)track + group);
}

static void put_name(Stream *stream, const char *what, int group, uint64_t track,
                     const char *name) {
    put(stream, event_on("M", what, group, track),
        json_pack("{s{so}}", "args", "name", picture_text(name)));
}

static json_t *line_to_json(const Program *bytecode, SourceLine line) {
    if (line.file == MAIN_FILE)
        return json_pack("{si}", "line", line.number);
    return json_pack("{si so}", "line", line.number, "file",
                     picture_text(bytecode->files[line.file].name));
}

static void put_slice(Stream *stream, const Record *record, const char *name, int group,
                      uint64_t track) {
    put(stream, event_on("X", name, group, track),
        json_pack("{ss sI sI so}", "cat", record_word(record->kind), "ts",
                  (json_int_t)record->start, "dur", (json_int_t)(record->end - record->start),
                  "args", line_to_json(stream->bytecode, record->line)));
}

static void put_pair(Stream *stream, const Record *record, int group, uint64_t track) {
    json_int_t id = ++stream->last_id;
    for (int end = 0; end <= 1; end++)
        put(stream, event_on(end ? "e" : "b", record->text, group, track),
            json_pack("{ss sI sI s{so}}", "cat", record_word(record->kind), "id", id, "ts",
                      (json_int_t)(end ? record->end : record->start), "args", "process",
                      picture_text(record->lane->name)));
}

/* It ends in the slice around it, or for a new process, which has none yet, at the next. */
static void put_arrow(Stream *stream, const Record *record) {
    const char *word = record_word(record->kind);
    double when = (double)record->start + 0.5;
    json_int_t id = ++stream->last_id;
    put(stream, event_on("s", word, PROCESSES, record->lane->number),
        json_pack("{ss sI sf}", "cat", word, "id", id, "ts", when - (double)record->age));
    put(stream, event_on("f", word, PROCESSES, record->other->number),
        json_pack("{ss sI sf ss*}", "cat", word, "id", id, "ts", when, "bp",
                  record->kind == RECORD_START ? NULL : "e"));
}

static void put_record(Stream *stream, const Record *record) {
    if (record_is_arrow(record->kind))
        put_arrow(stream, record);
    else if (record->kind == RECORD_HOLD)
        put_slice(stream, record, record->lane->name, MONITORS, (uint64_t)record->monitor);
    else if (record->kind == RECORD_ACCEPT)
        put_pair(stream, record, PROCESSES, record->lane->number);
    else
        put_slice(stream, record, record->text, PROCESSES, record->lane->number);
    if (record->kind == RECORD_WAIT && record->monitor >= 0)
        put_pair(stream, record, MONITORS, (uint64_t)record->monitor);
}

static void put_instant(Stream *stream, const char *name, json_int_t step, json_t *details) {
    put(stream, event_on("i", name, PROCESSES, 0),
        json_pack("{ss sI so}", "s", "g", "ts", step, "args", details));
}

static void put_marks(Stream *stream, const Picture *picture) {
    json_t *marks = picture_marks(picture);
    stream->whole &= marks != NULL;
    for (size_t i = 0; i < json_array_size(marks); i++) {
        json_t *mark = json_array_get(marks, i);
        put_instant(stream, "hazard", json_integer_value(json_object_get(mark, "step")),
                    json_incref(mark));
    }
    json_decref(marks);
    if (picture->log->dropped)
        put_instant(stream, "events left out", 0,
                    json_pack("{sI}", "count", (json_int_t)picture->log->dropped));
}

bool chrome_write(const Picture *picture, FILE *out) {
    const Program *bytecode = picture->run->bytecode;
    Stream stream = {out, bytecode, "{\"traceEvents\":[\n", 0, true};
    put_name(&stream, "process_name", PROCESSES, 0, bytecode->file_name);
    put_name(&stream, "process_name", MONITORS, 0, "monitors");
    for (size_t i = 0; i < picture->lane_count; i++)
        put_name(&stream, "thread_name", PROCESSES, picture->lanes[i]->number,
                 picture->lanes[i]->name);
    for (size_t i = 0; i < picture->seats->all.count; i++)
        put_name(&stream, "thread_name", MONITORS, (uint64_t)i, picture->seats->all.items[i].name);
    for (size_t i = 0; i < log_length(picture->log); i++)
        put_record(&stream, log_at(picture->log, i));
    put_marks(&stream, picture);
    fputs("\n]}\n", out);
    return stream.whole;
}
