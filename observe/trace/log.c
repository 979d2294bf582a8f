#include "observe/trace/log.h"

#include <stdlib.h>
#include <string.h>

enum {
    RECENT_RECORDS = 1 << 15,
    OPENING_STEPS = 4000,
    OPENING_RECORDS = 1 << 14,
    STEPS_AROUND_MARK = 100,
    MARKED_RECORDS = 1 << 14,
};

bool log_init(Log *log) {
    *log = (Log){.recent = calloc(RECENT_RECORDS, sizeof(Record))};
    return log->recent != NULL;
}

Lane *log_new_lane(Log *log, const char *name, uint64_t started) {
    size_t bytes = strlen(name) + 1;
    Lane *lane = malloc(sizeof *lane + bytes);
    if (!lane) {
        log->failed = true;
        return NULL;
    }
    *lane = (Lane){.number = log->lane_count++, .started = started, .references = 1};
    memcpy(lane->name, name, bytes);
    return lane;
}

Lane *lane_retain(Lane *lane) {
    if (lane)
        lane->references++;
    return lane;
}

void lane_release(Lane *lane) {
    if (lane && --lane->references == 0)
        free(lane);
}

static void discard(const Record *record) {
    lane_release(record->lane);
    lane_release(record->other);
    free(record->text);
}

static void keep(Log *log, const Record *record) {
    if (log->kept_count == log->kept_capacity) {
        size_t capacity = 2 * log->kept_capacity + 256;
        Record *kept = reallocarray(log->kept, capacity, sizeof *kept);
        if (!kept) {
            log->failed = true;
            discard(record);
            return;
        }
        log->kept = kept;
        log->kept_capacity = capacity;
    }
    log->kept[log->kept_count++] = *record;
}

static bool is_near_mark(const Log *log, const Record *record) {
    for (size_t i = 0; i < log->mark_count; i++) {
        uint64_t step = log->marks[i].step;
        if (step < record->start ? record->start - step <= STEPS_AROUND_MARK
                                 : step < record->end + STEPS_AROUND_MARK)
            return true;
    }
    return false;
}

static bool is_worth_keeping(const Log *log, const Record *record) {
    if (record->start < OPENING_STEPS && log->kept_count < OPENING_RECORDS)
        return true;
    return log->kept_count < OPENING_RECORDS + MARKED_RECORDS && is_near_mark(log, record);
}

static void retire(Log *log, const Record *record) {
    if (is_worth_keeping(log, record)) {
        keep(log, record);
    } else {
        discard(record);
        log->dropped++;
    }
}

void log_add(Log *log, Record record, const char *text) {
    lane_retain(record.lane);
    lane_retain(record.other);
    record.text = text ? strdup(text) : NULL;
    log->failed |= text && !record.text;
    if (log->closed) {
        keep(log, &record);
        return;
    }
    Record *slot = &log->recent[log->added % RECENT_RECORDS];
    if (log->added++ >= RECENT_RECORDS)
        retire(log, slot);
    *slot = record;
}

void log_mark(Log *log, uint64_t step, const char *note) {
    Mark *marks = reallocarray(log->marks, log->mark_count + 1, sizeof *marks);
    log->marks = marks ? marks : log->marks;
    char *copy = marks ? strdup(note) : NULL;
    if (copy)
        marks[log->mark_count++] = (Mark){step, copy};
    else
        log->failed = true;
}

size_t log_length(const Log *log) {
    return log->kept_count + (log->added < RECENT_RECORDS ? log->added : RECENT_RECORDS);
}

const Record *log_at(const Log *log, size_t index) {
    return index < log->kept_count ? &log->kept[index] : &log->recent[index - log->kept_count];
}

void log_free(Log *log) {
    for (size_t i = 0; i < log_length(log); i++)
        discard(log_at(log, i));
    for (size_t i = 0; i < log->mark_count; i++)
        free(log->marks[i].note);
    free(log->marks);
    free(log->kept);
    free(log->recent);
}
