/* The processes that are blocked in a `when`. All of this is under the lock of sync/atomic.h.
 *
 * A test notes the address of each variable that it reads. If it fails, the process keeps a
 * *vigil*: it is entered in a hash table under each of those addresses, before the lock is let go.
 * Every change of a guarded variable looks its address up, under the same lock, so none is missed,
 * and those that wait for other variables or elements are not disturbed. The vigils that it finds
 * leave the table and are *due*.
 *
 * Those that are due are tested in *rounds*, oldest first. Only one is awake at a time, and it
 * wakes the next when it lets go of the lock, so the scheduler cannot reorder them. One that fails
 * goes back into the table, and is as old as it was. Whoever becomes due during a round waits for
 * the next, so a variable that keeps changing starves nobody who waits for another. */
#ifndef PEAL_SYNC_WHEN_H
#define PEAL_SYNC_WHEN_H

#include "base/array.h"
#include "base/ring.h"
#include "sync/kind.h"

typedef struct Vigil Vigil;

typedef struct {
    int64_t count;
    ARRAY(void *) reads;       /* by the test in hand */
    Vigil *awake;              /* that is about to be tested, or NULL */
    ARRAY(Vigil *) round, due; /* the first is youngest first. Each has room for all */
    Table watches;
    Ring all; /* oldest first */
    uint64_t tickets;
    Allowance *payer;
} Vigils;

/* On failure too, call vigils_free. */
bool vigils_init(Vigils *vigils);
void vigils_clear(Vigils *vigils);
void vigils_free(Vigils *vigils);

/* A test and a write tell of each variable. The first fails only if memory runs out. */
bool vigils_note_read(SyncContext *context, Vigils *vigils, Waiter *self, void *variable);
void vigils_note_write(SyncContext *context, Vigils *vigils, Waiter *self, const void *variable,
                       bool has_changed);

/* After a test that failed. False if memory runs out. */
bool vigils_add(SyncContext *context, Vigils *vigils, Waiter *self);

/* As a process lets go of the lock: wakes whoever is to be tested next. */
void vigils_move_on(SyncContext *context, Vigils *vigils, const Waiter *holder);

/* For the table of sync/atomic.c. */
void vigils_code(Coder *coder, Vigils *vigils);
void vigil_describe(Namer *namer, const Operation *wait);
bool vigil_may_end(const Outlook *outlook, const Operation *wait);

/* Notes that a guarded variable may be written, which stands for others as in an Operation. */
void vigils_foresee_write(Outlook *outlook, const void *variable);

#endif
