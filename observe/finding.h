/* A hazard, as a search reports it. */
#ifndef PEAL_OBSERVE_FINDING_H
#define PEAL_OBSERVE_FINDING_H

#include "observe/ending.h"
#include "observe/json.h"
#include "observe/story/story.h"

typedef struct {
    HazardKind kind;
    uint64_t id;
    uint64_t runs; /* that showed it, */
    uint64_t seed; /* and the lowest of their seeds */
    uint64_t work; /* that it takes to get there */
    char *command; /* that shows it again; NULL until it has been explained */
    Story story;
    Schedule schedule; /* that the story follows; not part of the JSON */
} Finding;

void finding_free(Finding *finding);

/* The subject, with a limit on steps that lets a run get to the hazard. */
Subject finding_subject(const Finding *finding, const Subject *subject);

/* Adds a hazard's message and steps, and returns as json_with_bytes does. */
json_t *json_with_story(json_t *object, const Story *story);

/* Into an empty one, which the caller frees either way. */
void json_read_story(JsonReader *reader, const json_t *object, Story *story);

#endif
