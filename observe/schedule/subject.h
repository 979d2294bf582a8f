/* A program under test, with all else that a run of it depends on but the schedule. */
#ifndef PEAL_OBSERVE_SCHEDULE_SUBJECT_H
#define PEAL_OBSERVE_SCHEDULE_SUBJECT_H

#include "runtime/peal.h"

/* Any bytes, and then a NUL that is not counted. */
typedef struct {
    char *bytes;
    size_t length;
} Text;

enum { DEFAULT_MAX_STEPS = 1000000 };

typedef struct {
    const PealProgram *program; /* compiled without race_free */
    PealLanguage language;
    Text input;
    bool allow_races;
    bool tells_all;  /* of the steps in a story */
    bool any_timing; /* under a seed, timers may run out early; a schedule records where */
    bool verifying;  /* it is compiled FOR_VERIFYING, and time-outs are choices (timeout.h) */
    uint64_t max_steps;
    int64_t max_processes; /* as in PealOptions */
    int64_t max_memory;    /* likewise, but 0 makes each run slow to start */
} Subject;

/* The words of the language flags, in the order of their enumerations. Each list ends in NULL. */
extern const char *const signal_words[], *const nested_words[], *const backup_words[];

/* The flags that differ from the defaults, each after a space. */
void subject_print_language(FILE *out, const PealLanguage *language);

/* The same for the same texts, definitions, flags and input, wherever the files are. */
uint64_t subject_fingerprint(const Subject *subject);

/* Its bytes are NULL if memory runs out. */
Text text_copy(const char *bytes, size_t length);

#endif
