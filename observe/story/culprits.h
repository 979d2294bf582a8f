/* The first few of the processes that a hazard of waiting comes down to. */
#ifndef PEAL_OBSERVE_STORY_CULPRITS_H
#define PEAL_OBSERVE_STORY_CULPRITS_H

#include "observe/group.h"

typedef struct {
    uint32_t processes[CYCLE_MEMBERS_KEPT];
    size_t count;
    bool is_cycle; /* each waits for the next */
} Culprits;

/* With no group, it is about every process that a deadlock has left blocked. */
Culprits culprits_find(const Run *run, const Roster *roster, HazardKind kind, const Group *group);

#endif
