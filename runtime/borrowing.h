/* Which monitor calls borrow something that their caller will give back, like a StartRead before an
 * EndRead. It is a guess from the text, and only decides who runs first. */
#ifndef PEAL_RUNTIME_BORROWING_H
#define PEAL_RUNTIME_BORROWING_H

#include "front/front.h"

/* A flag for each instruction, set for the LEAVE of such a call; to be freed. NULL if memory runs
 * out. */
bool *find_borrowings(const Program *bytecode);

/* Where the guess is right, acting on it soon ends the queue, and where it is wrong it is dear. So
 * a worker may act only now and then: for a long run of calls after each so many monitor entries.
 */
static inline bool may_trust_guess(uint64_t times_trusted, uint64_t monitor_entries) {
    enum { ENTRIES_PER_GRANT = 1 << 18, TIMES_PER_GRANT = 1 << 12 };
    return times_trusted / TIMES_PER_GRANT <= monitor_entries / ENTRIES_PER_GRANT;
}

#endif
