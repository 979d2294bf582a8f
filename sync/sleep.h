/* delay, and the timer under every time-out. */
#ifndef PEAL_SYNC_SLEEP_H
#define PEAL_SYNC_SLEEP_H

#include "sync/kind.h"

extern const SyncKind sleep_kind;
extern const Verb verb_delay; /* its record is a Sleep */

typedef struct {
    Timer timer;
    Waiter *sleeper;
} Sleep;

/* A timer fires on the worker that armed it, so never before the operation that armed it is over.
 * That worker's client_data must point to its SyncContext. */
bool sleep_arm(SyncContext *context, Timer *timer, int64_t milliseconds,
               void (*fire)(Worker *, Timer *));

SyncResult sleep_for(SyncContext *context, Waiter *self, Sleep *sleep, int64_t milliseconds);

#endif
