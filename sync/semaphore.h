/* Any integer variable serves as a semaphore, so its waiters are kept apart, by its address. */
#ifndef PEAL_SYNC_SEMAPHORE_H
#define PEAL_SYNC_SEMAPHORE_H

#include "sync/kind.h"

extern const SyncKind semaphore_kind;
extern const Verb verb_wait, verb_signal;

SyncResult semaphore_wait(SyncContext *context, Waiter *self, int64_t *variable);

/* It faults rather than raise a binary one above 1. */
SyncResult semaphore_signal(SyncContext *context, Waiter *self, int64_t *variable, bool is_binary);

/* For a signal that took no lock, and may have missed a waiter. */
void semaphore_pass_on(SyncContext *context, int64_t *variable);

#endif
