/* The processes of one run, numbered in the order in which they were started. The main program is
 * number 0. Unlike an address, a number is never used twice and is the same in every rerun. */
#ifndef PEAL_OBSERVE_ROSTER_H
#define PEAL_OBSERVE_ROSTER_H

#include "base/array.h"
#include "base/map.h"
#include "runtime/watch.h"

/* All zero is ready for roster_begin. */
typedef struct {
    Observer observer;
    ARRAY(Process *) processes; /* NULL once it has ended */
    Map numbers;
    bool failed; /* memory ran out */
} Roster;

/* Has it observe the run. Call it before adding any observer that uses it. */
void roster_begin(Roster *roster, Run *run);
void roster_free(Roster *roster);

static inline uint32_t roster_number(const Roster *roster, const Process *process) {
    return map_get(&roster->numbers, (uintptr_t)process);
}

/* NULL if it has not started, or has ended. */
static inline Process *roster_process(const Roster *roster, uint32_t number) {
    return number < roster->processes.count ? roster->processes.items[number] : NULL;
}

#endif
