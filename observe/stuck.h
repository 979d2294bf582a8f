/* Finding processes that can never go on, although others run. */
#ifndef PEAL_STRESS_STUCK_H
#define PEAL_STRESS_STUCK_H

#include "stress/roster.h"
#include "sync/synchroniser.h"

typedef ARRAY(uint32_t) ProcessNumbers;

/* Whether it would be a fault for the process to stay as it is for ever. A parent at coend only
 * waits for others, and a server that is ready to end when the others have is idle. */
static inline bool stuck_is_waiting(const Process *process) {
    const Waiter *waiter = &process->waiter;
    if (waiter->state == WAIT_SELECT)
        return !waiter->selection->retests && waiter->selection->on_terminate == NO_ALTERNATIVE;
    return waiter->state != WAIT_NONE && waiter->state < WAIT_UNSTARTED &&
           waiter->state != WAIT_COEND;
}

/* Lists the blocked processes that nobody can reach code to wake, less parents that only wait for
 * them at a coend. It lists none if anybody can reach halt or stopconcurrency. Call it during a
 * seeded scheduler's pick. Fails only if memory runs out. */
bool stuck_find(const Run *run, const Roster *roster, ProcessNumbers *stuck);

#endif
