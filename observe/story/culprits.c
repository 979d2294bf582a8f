#include "observe/story/culprits.h"

#include "sync/objects.h"

static void accuse(Culprits *culprits, uint32_t number) {
    if (culprits->count < CYCLE_MEMBERS_KEPT)
        culprits->processes[culprits->count++] = number;
}

static void accuse_waiters(Culprits *culprits, const Roster *roster, const Group *group) {
    for (size_t i = 0; group && i < group->members.count; i++)
        accuse(culprits, group->members.items[i].process);
    for (uint32_t number = 0; !group && number < roster->processes.count; number++) {
        const Process *process = roster_process(roster, number);
        if (process && sync_waits(&process->waiter, PATIENCE_ENDLESS))
            accuse(culprits, number);
    }
}

/* Those that wait behind a cycle are only its victims. */
Culprits culprits_find(const Run *run, const Roster *roster, HazardKind kind, const Group *group) {
    WaitCycle cycle = {0};
    Culprits culprits = {0};
    if (kind == HAZARD_ERROR)
        return culprits;
    if (!group)
        wait_cycle_seek_anywhere(&cycle, run);
    else if (kind <= HAZARD_STUCK)
        cycle = group_cycle(group, run, roster);
    for (size_t i = 0; i < CYCLE_MEMBERS_KEPT && cycle.members[i]; i++)
        accuse(&culprits, roster_number(roster, cycle.members[i]));
    culprits.is_cycle = culprits.count;
    if (!culprits.is_cycle)
        accuse_waiters(&culprits, roster, group);
    return culprits;
}
