#include "sync/atomic.h"

enum {
    MOST_SPINS = 64,
    LOCK_COST = 8,
    OVERRUNS_PER_TURN = 64,
    PATIENCE_MILLISECONDS = 2000,
};

/* ---- The lock ---- */

static bool try_lock(Atomics *atomics, Waiter *self) {
    uint64_t sequence = atomic_load_explicit(&atomics->sequence, memory_order_relaxed);
    DELICATE();
    if (sequence % 2 ||
        !atomic_compare_exchange_strong(&atomics->sequence, &sequence, sequence + 1))
        return false;
    atomic_store_explicit(&atomics->holder, self, memory_order_relaxed);
    atomics->depth = 1;
    return true;
}

static bool take_lock(SyncContext *context, Waiter *holder) {
    Atomics *atomics = context->sync->atomics;
    sched_meet(context->worker, atomics);
    if (likely(try_lock(atomics, holder)))
        return true;
    sched_charge(context->worker, LOCK_COST);
    for (unsigned spins = 0; spins < MOST_SPINS && context->worker->has_peers; spins++) {
        sync_spin(context->worker, atomics);
        if (try_lock(atomics, holder))
            return true;
    }
    return false;
}

bool atomics_lock(SyncContext *context, Waiter *self) {
    if (!atomics_are_held_by(context->sync, self))
        return take_lock(context, self);
    context->sync->atomics->depth++;
    return true;
}

bool atomics_lock_to_wait(SyncContext *context) {
    return take_lock(context, NULL);
}

/* The effort stays as it is. */
static void add_budget(Worker *worker, int64_t more) {
    worker->budget += more;
    worker->spent += more;
}

static void settle_overruns(Atomics *atomics, Worker *worker) {
    atomics->overruns = 0;
    atomic_store_explicit(&atomics->abandoned, false, memory_order_relaxed);
    atomic_store_explicit(&atomics->patient_until, 0, memory_order_relaxed);
    if (worker->budget > 0)
        add_budget(worker, -worker->budget);
}

static void release(Atomics *atomics) {
    atomic_store_explicit(&atomics->holder, NULL, memory_order_relaxed);
    DELICATE();
    atomic_store_explicit(&atomics->sequence,
                          atomic_load_explicit(&atomics->sequence, memory_order_relaxed) + 1,
                          memory_order_release); /* to try_lock, and to readers */
}

void atomics_unlock(SyncContext *context) {
    Atomics *atomics = context->sync->atomics;
    if (--atomics->depth > 0)
        return;
    if (unlikely(atomics->overruns))
        settle_overruns(atomics, context->worker);
    if (atomics->vigils.count) {
        vigils_move_on(context, &atomics->vigils, atomics->holder);
        sync_commit(context);
    }
    release(atomics);
}

bool atomics_begin_rewriting(SyncContext *context, Waiter *self) {
    Atomics *atomics = context->sync->atomics;
    for (unsigned spins = 0; context->sync->plan.rewrites_guarded && !atomics->abandoned; spins++) {
        if (try_lock(atomics, self))
            return true;
        lock_back_off(spins);
    }
    return false;
}

/* A slot of chars may go back whole. */
void atomics_note_rewrite(SyncContext *context, Waiter *self, const void *scalar) {
    if (!atomics_are_held_by(context->sync, self))
        return;
    const char *byte = scalar;
    do
        vigils_note_write(context, &context->sync->atomics->vigils, self, byte, true);
    while ((uintptr_t)++byte % sizeof(int64_t));
}

void atomics_end_rewriting(SyncContext *context, bool began) {
    if (!began)
        return;
    int64_t unfinished = context->census_change; /* which the monitor's operation will commit */
    context->census_change = 0;
    vigils_move_on(context, &context->sync->atomics->vigils, NULL);
    sync_commit(context);
    context->census_change = unfinished;
    release(context->sync->atomics);
}

/* ---- Statements ---- */

bool atomic_begin(SyncContext *context, Waiter *self) {
    Sync *sync = context->sync;
    if (!atomics_lock(context, self))
        return false;
    if (sync->atomics->depth > 1)
        return true;
    sync->atomics->vigils.reads.count = 0;
    if (sync->plan.census)
        sync->atomics->census = sync->census;
    ANNOUNCE(context, ACQUIRE, self, &sync->atomics, &atomic_kind);
    return true;
}

void atomic_end(SyncContext *context) {
    Sync *sync = context->sync;
    if (sync->atomics->depth == 1)
        ANNOUNCE(context, RELEASE, sync->atomics->holder, &sync->atomics, &atomic_kind);
    atomics_unlock(context);
}

SyncResult atomic_block(SyncContext *context, Waiter *self) {
    if (!vigils_add(context, &context->sync->atomics->vigils, self))
        return SYNC_NO_MEMORY;
    sync_block(context, self, WAIT_WHEN);
    atomics_unlock(context);
    return SYNC_BLOCKED;
}

/* ---- Statements that go on and on ---- */

static bool has_lost_patience(const SyncContext *context) {
    Nanoseconds now = monotonic_now(), until = 0;
    return !atomic_compare_exchange_strong(&context->sync->atomics->patient_until, &until,
                                           now +
                                               (Nanoseconds)PATIENCE_MILLISECONDS * MILLISECOND) &&
           now >= until;
}

bool atomics_outwait(SyncContext *context, Waiter *self) {
    return !context->sync->atomics || atomics_lock(context, self) || has_lost_patience(context);
}

bool atomics_overrun(SyncContext *context) {
    Atomics *atomics = context->sync->atomics;
    Worker *worker = context->worker;
    atomics->overruns++;
    bool goes_on = !context->sync->plan.threads ||
                   (context->sync->plan.rewrites_guarded
                        ? !worker->sched->stopping || !has_lost_patience(context)
                        : atomics->overruns % OVERRUNS_PER_TURN != 0);
    if (!goes_on)
        atomics_abandon(atomics);
    else if (worker->budget <= 0)
        add_budget(worker, SLICE_BUDGET - worker->budget);
    return goes_on;
}

/* ---- Its table ---- */

const Verb verb_atomic = {"takes an atomic step", .kind = &atomic_kind, .effect = EFFECT_NONE,
                          .has_parts = true};
const Verb verb_when = {"tries a when", .kind = &atomic_kind, .effect = EFFECT_NONE,
                        .has_parts = true};

static void code(Coder *coder) {
    vigils_code(coder, &coder->context->sync->atomics->vigils);
}

static void reset(Sync *sync, Waiter *survivor) {
    (void)survivor;
    Atomics *atomics = sync->atomics;
    vigils_clear(&atomics->vigils);
    *atomics = (Atomics){.vigils = atomics->vigils};
}

const SyncKind atomic_kind = {
    .describe_wait = vigil_describe,
    .code = code,
    .reset = reset,
    .may_be_woken = vigil_may_end,
};
