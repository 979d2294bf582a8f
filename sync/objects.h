/* The synchronisation objects of one run, of all kinds together. */
#ifndef PEAL_SYNC_OBJECTS_H
#define PEAL_SYNC_OBJECTS_H

#include "sync/kind.h"

/* The caller then sets up each monitor and synchroniser. On failure, call sync_free. */
bool sync_init(Sync *sync, const SyncPlan *plan);
void sync_free(Sync *sync);

/* For a kind whose objects lie in frames, or that the layer above has of its own. */
void sync_add_kind(Sync *sync, const SyncKind *kind);

/* Empties every queue and frees every monitor but those that `survivor` is in. No worker may be
 * running, and no other process may run again. Each of those must first abandon what it was doing,
 * unless the variables are about to be loaded afresh. */
void sync_abandon(const Sync *sync, const Operation *operation);
void sync_reset(Sync *sync, Waiter *survivor);

/* The scheduler's catch_up. */
void sync_catch_up(SyncContext *context);

/* NULL for a process that is ready, unstarted or finished. */
extern const SyncKind *const kind_of_wait[WAIT_STATES];

/* For a process that is blocked. */
static inline Patience sync_patience(const Waiter *waiter) {
    const SyncKind *kind = kind_of_wait[waiter->state];
    return kind->patience ? kind->patience(waiter) : PATIENCE_ENDLESS;
}

static inline bool sync_waits(const Waiter *waiter, Patience patience) {
    return kind_of_wait[waiter->state] && sync_patience(waiter) == patience;
}

/* Such as "not enrolled". */
const char *sync_fault_phrase(SyncResult fault);

#endif
