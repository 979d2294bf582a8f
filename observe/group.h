/* The processes that are left waiting, or going round, in a run that does not end. */
#ifndef PEAL_OBSERVE_GROUP_H
#define PEAL_OBSERVE_GROUP_H

#include "observe/hazard.h"
#include "observe/roster.h"
#include "runtime/report/cycle.h"

typedef struct {
    uint32_t process;
    SourceLine line; /* that identifies the hazard */
    bool polls;
} GroupMember;

/* All zero is an empty one. */
typedef struct {
    ARRAY(GroupMember) members;
    bool failed; /* memory ran out */
} Group;

/* With no `line` it takes the one at which the process is. */
void group_add(Group *group, const Run *run, const Roster *roster, GroupMember member);

/* 0 if it is empty. */
uint64_t group_id(const Group *group, HazardKind kind);

WaitCycle group_cycle(const Group *group, const Run *run, const Roster *roster);
void group_describe(FILE *out, const Group *group, HazardKind kind, const Run *run,
                    const Roster *roster);

#endif
