/* The processes of one run, numbered in the order in which they were started. The main program is
 * number 0. Unlike an address, a number is never used twice and is the same in every rerun. */
#ifndef PEAL_STRESS_ROSTER_H
#define PEAL_STRESS_ROSTER_H

#include "runtime/run.h"
#include "stress/array.h"
#include "stress/map.h"

typedef struct {
    ARRAY(Process *) processes; /* NULL once it has ended */
    Map numbers;
} Roster;

/* These two fail only if memory runs out. The second is for a parent that is about to run COEND. */
bool roster_begin(Roster *roster, Process *main);
bool roster_add_team(Roster *roster, const Process *parent);

/* For stopconcurrency. */
void roster_keep_main(Roster *roster);
void roster_free(Roster *roster);

static inline uint32_t roster_number(const Roster *roster, const Process *process) {
    return map_get(&roster->numbers, (uintptr_t)process);
}

/* NULL if it has not started, or has ended. */
static inline Process *roster_process(const Roster *roster, uint32_t number) {
    return number < roster->processes.count ? roster->processes.items[number] : NULL;
}

#endif
