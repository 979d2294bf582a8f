/* A finished trace, and the two forms in which it is written. */
#ifndef PEAL_OBSERVE_TRACE_PICTURE_H
#define PEAL_OBSERVE_TRACE_PICTURE_H

#include <jansson.h>

#include "observe/trace/log.h"
#include "observe/trace/seats.h"

typedef struct {
    const Run *run;
    const Log *log;
    const Seats *seats;
    bool faulted; /* the run ended in a run-time error, */
    uint64_t fault_step;

    Lane **lanes; /* those that the records name, in order */
    size_t lane_count;
} Picture;

/* Fills in the lanes and writes the file. Sets errno on failure. */
bool picture_write(Picture *picture, const char *path);

/* These return NULL, or false, if memory runs out. */

/* Any bytes as a JSON string: what is not UTF-8 becomes U+FFFD. */
json_t *picture_text(const char *text);

/* [{"step", "note"}]: the marks, and then the fault or deadlock. A deadlock follows the last step.
 */
json_t *picture_marks(const Picture *picture);

bool page_write(const Picture *picture, FILE *out);
bool chrome_write(const Picture *picture, FILE *out);

const char *record_word(RecordKind kind);

#endif
