/* Sequential consistency with few fences, for native code on threads.
 *
 * x86 keeps every order but one: a load may overtake the stores before it, while they wait in the
 * core's buffer. So there a shared store is a plain one, which notes that the worker is *unfenced*.
 * An unfenced worker makes a fence before its next shared load, before any other switch point, and
 * when it leaves native code. So a run of stores pays once. An update is a fence in itself.
 *
 * A loop that both loads and stores would still pay in each round. So a load needs no fence either
 * if the worker has *claimed* its place, as such a loop does for a strip of rounds (hoist.h).
 * Memory is divided into stripes, and:
 *
 *   - no two workers hold claims on a stripe at once, one to load and the other to store;
 *   - in either engine, a store to what a strip may claim, or to its kin, claims its stripe first;
 *   - claims are dropped only after a fence, and those to load whenever native code stops.
 *
 * Proof. Order the stores as they leave their buffers, and the loads as they are made. That order
 * explains every value but those that a worker takes from its own buffer, and is each worker's own
 * but for loads that overtook. Move each such load to just after the last store that it overtook.
 * It was claimed, from before it was made until after that store left the buffer. No other worker's
 * store to its place lies in between, since that would hold its claim from before it was made until
 * it had left its own buffer. So the load still has the value that it got, and now nothing
 * overtakes. It would not do to look for claims only after storing: a third worker could see that
 * store, and then miss one that the claimant made before its load.
 *
 * To claim is Dekker's protocol: a worker raises its flag with a fence, and then looks at the
 * others'. One that is refused a load makes a fence. One that is refused a store gives way, with
 * all its claims dropped, and so nobody waits for a waiter. It also makes the holder *shy* of
 * claiming that stripe for a time, so that it gets its turn when the holder's slice ends.
 *
 * On other machines every shared access is sequentially consistent by itself. */
#ifndef PEAL_RUNTIME_NATIVE_CLAIMS_H
#define PEAL_RUNTIME_NATIVE_CLAIMS_H

#include "runtime/core/run.h"
#include "runtime/native/prelude.h"

/* The stripes that a worker has asked for, for one purpose. */
typedef struct {
    unsigned count;
    uint16_t stripes[STRIPES];
} ClaimList;

/* One worker's. The flags to load and to store lie apart, so that workers which only read a stripe
 * write no line that another reads. */
typedef struct Claims {
    _Alignas(CACHE_LINE) atomic_uchar loading[STRIPES], storing[STRIPES];
    atomic_uchar shyness[STRIPES]; /* how many more times it is not to claim a load */
    Byte held[STRIPES];            /* for its own use: see Native.held */
    ClaimList loads, stores;
    unsigned pauses; /* since it dropped its claims to store */
    const Run *run;
} Claims;

/* Makes them the core's, unless the run can have no use for them. */
void claims_init(Claims *claims, Core *core);

/* Claims every stripe from one to the other, TO_LOAD or TO_STORE, until it is refused one. */
bool claims_take(Claims *claims, UWord first, UWord last, int purpose);

/* After a fence. If the process only pauses, claims to store may be kept. */
void claims_drop(Claims *claims, bool pauses);

/* For the interpreter's shared store. */
bool claims_take_for(Claims *claims, const Instruction *store, const void *place);

static inline bool claims_are_held(const Claims *claims) {
    return claims->loads.count | claims->stores.count;
}

#endif
