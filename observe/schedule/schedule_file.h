/* A schedule with all that is needed to run it again. docs/hazards.md gives the format. */
#ifndef PEAL_OBSERVE_SCHEDULE_SCHEDULE_FILE_H
#define PEAL_OBSERVE_SCHEDULE_SCHEDULE_FILE_H

#include "observe/hazard.h"
#include "observe/json.h"
#include "observe/schedule/schedule.h"

/* All zero is an empty one. */
typedef struct {
    Text name, source;
    Recipe recipe;
    Subject subject; /* all but the program, which the caller compiles */
    Schedule schedule;
    HazardKind kind; /* of the hazard that it leads to */
    uint64_t hazard; /* its id */
} ScheduleFile;

/* On failure errno is set. */
bool schedule_file_write(const char *path, const Subject *subject, const Schedule *schedule,
                         HazardKind kind, uint64_t hazard);

/* The caller frees the file either way. */
bool schedule_file_read(ScheduleFile *file, FILE *in, JsonReader *reader);
void schedule_file_free(ScheduleFile *file);

/* Compiles the program as it was when the schedule was saved. NULL if memory runs out. */
PealProgram *schedule_file_compile(const ScheduleFile *file);

#endif
