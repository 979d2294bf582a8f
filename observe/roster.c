#include "stress/roster.h"

#include <stdlib.h>

#include "runtime/cobegin.h"

bool roster_begin(Roster *roster, Process *main) {
    map_clear(&roster->numbers);
    roster->processes.count = 0;
    return ARRAY_PUSH(&roster->processes, main);
}

bool roster_add_team(Roster *roster, const Process *parent) {
    const Team *team = &parent->cobegin->team;
    size_t count = roster->processes.count + team->size;
    if (!ARRAY_RESERVE(&roster->processes, count))
        return false;
    size_t number = count;
    for (Task *task = team->last_added; task; task = task->next) {
        uint32_t *entry = map_at(&roster->numbers, (uintptr_t)process_of_task(task));
        if (!entry)
            return false;
        *entry = (uint32_t)--number;
        roster->processes.items[number] = process_of_task(task);
    }
    roster->processes.count = count;
    return true;
}

void roster_keep_main(Roster *roster) {
    for (const Process *process = process_after(roster->processes.items[0]); process;
         process = process_after(process))
        roster->processes.items[roster_number(roster, process)] = NULL;
}

void roster_free(Roster *roster) {
    free(roster->processes.items);
    map_free(&roster->numbers);
}
