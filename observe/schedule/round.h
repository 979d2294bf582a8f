/* Once round a schedule's cycle: who moves in it, and how much each does. */
#ifndef PEAL_OBSERVE_SCHEDULE_ROUND_H
#define PEAL_OBSERVE_SCHEDULE_ROUND_H

#include "observe/effect.h"
#include "observe/group.h"
#include "observe/schedule/schedule.h"

/* All zero is ready for round_begin. */
typedef struct {
    Observer observer;
    const Roster *roster;
    const Player *player;
    bool has_begun; /* its first step */
    Gauge gauge;
    Map workers; /* 1 + the number of each process that has done more than to poll and set flags */
    bool failed; /* memory ran out */
} Round;

/* Has it observe a run that the player steers. */
void round_begin(Round *round, Run *run, const Roster *roster, const Player *player);
void round_free(Round *round);

/* After the last turn: adds the processes that the cycle's hazard is about. */
void round_list_group(const Round *round, const Run *run, Group *group);

#endif
