/* The re-test rule: sending a server back to its loop's test when a process ends. */
#ifndef PEAL_SYNC_RETEST_H
#define PEAL_SYNC_RETEST_H

#include "sync/synchroniser.h"

void retest_list_and_lock(RetestList *list, Synchroniser *synchroniser);

/* Takes its lock, for a server that may come to wait under the rule. */
static inline void retest_lock(RetestList *list, Synchroniser *synchroniser) {
    lock_acquire(&synchroniser->lock);
    if (unlikely(!synchroniser->listed))
        retest_list_and_lock(list, synchroniser);
}

/* A process that ends calls these two around its change to the census, so that a server that goes
 * back to its test wakes in the same step. */
void retest_begin(SyncContext *context);
void retest_end(SyncContext *context);

#endif
