/* Atomic statements: one sequence lock for the run.
 *
 * A statement holds the lock from its start to its end. What any such statement can touch is
 * *guarded*, by the compiler's say, and all other access to that goes through the lock too. A
 * write, a wait, a signal or an update takes it for that one operation. A read takes nothing: it
 * loads the sequence, the variable and the sequence again, and counts if that was even and has not
 * moved. So nobody sees the middle of a statement, and the compare-and-swap that takes the lock is
 * the instant at which all that is done under it happens, which keeps memory sequentially
 * consistent. Whatever is not guarded never meets the lock.
 *
 * The lock belongs to a process, which may take it again. Whoever finds it held spins briefly, then
 * gives way and runs its instruction again later. It is still ready, and so is no deadlock.
 *
 * A holder is not pre-empted when its time slice ends: it *overruns*, and pays for that by ending
 * its slice as soon as it has let go. After many overruns it goes back to the scheduler all the
 * same, lock in hand. No other process can tell, but one that never lets go then holds up only
 * those that need the lock, and the workers can still be stopped. `halt` and `stopconcurrency` wait
 * for the lock, but only so long. Under a seed a whole statement is one step, however long.
 *
 * A backup or a restore cannot give way, since it is in the middle of a monitor's operation. So it
 * spins, and in a program where that can happen a holder keeps its worker until the run is stopped.
 *
 * The lock comes after a monitor's, and before a semaphore's and the output's. */
#ifndef PEAL_SYNC_ATOMIC_H
#define PEAL_SYNC_ATOMIC_H

#include "sync/when.h"

typedef struct Atomics {
    _Alignas(CACHE_LINE) _Atomic uint64_t sequence; /* odd while it is held */
    _Atomic(Waiter *) holder;

    /* These are the holder's. */
    int64_t depth;
    int64_t overruns;
    Vigils vigils;
    int64_t census; /* at the start of the statement */

    _Atomic Nanoseconds patient_until; /* of whoever is stopping the run, or 0 */
    atomic_bool abandoned;             /* the holder is on no worker */
} Atomics;

extern const SyncKind atomic_kind;
extern const Verb verb_atomic, verb_when;

/* Whether it holds the lock. Any program may ask. */
static inline bool atomics_are_held_by(const Sync *sync, const Waiter *self) {
    return sync->atomics &&
           atomic_load_explicit(&sync->atomics->holder, memory_order_relaxed) == self;
}

/* For one guarded operation. If the first fails, the process is to give way and try again. */
bool atomics_lock(SyncContext *context, Waiter *self);
void atomics_unlock(SyncContext *context);

/* In no process's name, since one that blocks may be running elsewhere before the lock is let go.
 */
bool atomics_lock_to_wait(SyncContext *context);

/* For a statement. */
bool atomic_begin(SyncContext *context, Waiter *self);
void atomic_end(SyncContext *context);

/* Ends a `when` whose condition was false. After a fault the lock is still held. */
SyncResult atomic_block(SyncContext *context, Waiter *self);

/* Around a backup or a restore, and for each change that it makes. They do nothing unless that can
 * write what is guarded. */
bool atomics_begin_rewriting(SyncContext *context, Waiter *self);
void atomics_note_rewrite(SyncContext *context, Waiter *self, const void *scalar);
void atomics_end_rewriting(SyncContext *context, bool began);

/* For a process that is about to end all others. Returns whether it may. */
bool atomics_outwait(SyncContext *context, Waiter *self);

/* For a holder at a point where it would be pre-empted. Returns whether, on threads, it goes on. */
bool atomics_overrun(SyncContext *context);

/* For a holder that leaves its worker. */
static inline void atomics_abandon(Atomics *atomics) {
    atomics->overruns += !atomics->overruns; /* so that letting go clears the flag */
    atomics->abandoned = true;
}

/* What `activeinsystem` and `readyinsystem` go by. */
static inline int64_t atomics_census(const Sync *sync, const Waiter *reader) {
    return atomics_are_held_by(sync, reader) ? sync->atomics->census : atomic_load(&sync->census);
}

#endif
