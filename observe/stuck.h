/* Finding processes that can never go on, although others run. */
#ifndef PEAL_OBSERVE_STUCK_H
#define PEAL_OBSERVE_STUCK_H

#include "observe/roster.h"

typedef ARRAY(uint32_t) ProcessNumbers;

/* Lists the blocked processes that nobody can reach code to wake, less parents that only wait for
 * them at a coend. It lists none if anybody can reach halt or stopconcurrency. Call it during a
 * seeded scheduler's pick. Fails only if memory runs out. */
bool stuck_find(const Run *run, const Roster *roster, ProcessNumbers *stuck);

/* Whether a process that is not waiting for others to end can reach halt or stopconcurrency. Of the
 * first `count`, it leaves out those that are `excused`. Fails only if memory runs out. */
bool stuck_may_end(const Run *run, const Roster *roster, const bool *excused, size_t count,
                   bool *may_end);

#endif
