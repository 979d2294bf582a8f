/* What a trace remembers, in bounded memory.
 *
 * Each record makes sense without any other, so any of them can be dropped. Time is counted in
 * steps: step N fills the time from N to N + 1, and what it does to others begins at N + 1. */
#ifndef PEAL_OBSERVE_TRACE_LOG_H
#define PEAL_OBSERVE_TRACE_LOG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "bytecode/line.h"

/* A process in the picture. It lasts as long as the process or any record that names it. */
typedef struct {
    uint64_t number; /* in order of starting, from 0 for the main program */
    uint64_t started, ended;
    size_t references;
    bool listed; /* for the writers */
    char name[];
} Lane;

/* Each row is X(NAME, the word for it in the output). */
#define RECORD_KINDS(X)                                                                            \
    X(COMPUTE, "compute") /* steps */                                                              \
    X(READ, "read")                                                                                \
    X(WRITE, "write")                                                                              \
    X(SYNC, "sync")                                                                                \
    X(WAIT, "wait") /* spans */                                                                    \
    X(HOLD, "hold")                                                                                \
    X(ACCEPT, "accept")                                                                            \
    X(SIGNAL, "signal") /* arrows, from `lane` to `other` */                                       \
    X(CALL, "call")                                                                                \
    X(REPLY, "reply")                                                                              \
    X(MESSAGE, "message")                                                                          \
    X(HAND_OVER, "hand-over")                                                                      \
    X(START, "start")                                                                              \
    X(WAKE, "wake")

typedef enum {
#define X(name, word) RECORD_##name,
    RECORD_KINDS(X)
#undef X
} RecordKind;

static inline bool record_is_arrow(RecordKind kind) {
    return kind >= RECORD_SIGNAL;
}

typedef struct {
    RecordKind kind;
    SourceLine line;
    int32_t monitor; /* that is held, or waited for or in; or negative */
    uint64_t start, end;
    Lane *lane, *other;
    char *text;   /* or NULL */
    uint64_t age; /* of a message: the steps since it was sent */
} Record;

typedef struct {
    uint64_t step;
    char *note;
} Mark;

typedef struct {
    Record *kept; /* from the start of the run, near a mark, or open at its end */
    size_t kept_count, kept_capacity;
    Record *recent; /* a ring */
    uint64_t added;
    Mark *marks;
    size_t mark_count;
    uint64_t lane_count;
    uint64_t dropped;
    bool closed; /* the run is over, and whatever comes now is kept */
    bool failed; /* memory ran out */
} Log;

bool log_init(Log *log);
void log_free(Log *log);

/* These note a lack of memory in `failed`. log_add copies the text and takes its own references. */
Lane *log_new_lane(Log *log, const char *name, uint64_t started);
void log_add(Log *log, Record record, const char *text);
void log_mark(Log *log, uint64_t step, const char *note);

Lane *lane_retain(Lane *lane);
void lane_release(Lane *lane);

size_t log_length(const Log *log);
const Record *log_at(const Log *log, size_t index);

#endif
