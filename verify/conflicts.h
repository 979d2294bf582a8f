/* Who uses which variable, monitor or synchroniser, how, and under which semaphores. The search
 * does not work this out from the text, where `Fork[K]` or a var parameter could be anything. It
 * learns.
 *
 * A pass goes by what is `assumed`, and notes every use that it sees. If it ends with no use that
 * contradicts an answer it was given, then there is none in any schedule: up to the first such use,
 * a schedule is one of those that the pass covered, so the pass would have come to it. Otherwise
 * the search starts again, and assumes what it has seen. */
#ifndef PEAL_VERIFY_CONFLICTS_H
#define PEAL_VERIFY_CONFLICTS_H

#include <stdatomic.h>

#include "base/table.h"
#include "runtime/core/program.h"
#include "sync/kind.h"
#include "verify/actors.h"

/* A *mutex* is a global semaphore that is never above 1, that no process assigns to, and that is
 * signalled only by a process that has waited on it. So one process at most *holds* it. This has a
 * bit for each of the first few. */
typedef uint64_t MutexSet;

/* All zero is an object that nobody uses. */
typedef struct {
    Actors users[USE_KINDS];
    MutexSet without[USE_KINDS]; /* those that some such use was made without */
    MutexSet mutex;              /* that it is, or was once taken for */
} Usage;

typedef struct {
    _Atomic Actors users[USE_KINDS];
    _Atomic MutexSet without[USE_KINDS];
} SeenUsage;

typedef struct {
    const PealProgram *program;
    const Pedigrees *pedigrees;
    uint32_t globals, locals, objects;

    Usage *assumed; /* these change only between passes */
    MutexSet mutexes, handed_out;
    unsigned revisions;
    bool contradicted;

    SeenUsage *seen;
    _Atomic MutexSet misused;
    atomic_bool has_news;
} Conflicts;

/* The caller frees them either way. */
bool conflicts_init(Conflicts *conflicts, const PealProgram *program, const Pedigrees *pedigrees);
void conflicts_free(Conflicts *conflicts);

/* Notes a use by one who holds those mutexes, and tells whether it is assumed to commute with all
 * that others could do meanwhile. */
bool conflicts_allow(Conflicts *conflicts, uint32_t object, Use use, Actors actor, MutexSet held);

/* What a process holds after a wait or a signal on the global in this slot, which has this value.
 */
MutexSet conflicts_hold(Conflicts *conflicts, MutexSet held, uintptr_t slot, Use use,
                        int64_t value);

/* These two are for when no thread is searching. */
bool conflicts_are_as_assumed(Conflicts *conflicts);
void conflicts_revise(Conflicts *conflicts);

/* Objects are numbered. To take two for one is safe. */
static inline uint32_t object_of_global(const Conflicts *conflicts, uint32_t slot) {
    return likely(slot < conflicts->globals) ? slot : slot % conflicts->globals;
}

/* An address would mean nothing in the next state. */
static inline uint32_t object_of_local(const Conflicts *conflicts, Pedigree owner, uint32_t routine,
                                       uint32_t slot) {
    uint64_t frame = table_hash((uint64_t)owner << 32 | routine) >> 40;
    return conflicts->globals + (uint32_t)((frame + slot) % conflicts->locals);
}

/* For what sync_object_number gives. */
static inline uint32_t object_of_run(const Conflicts *conflicts, int32_t number) {
    return conflicts->globals + conflicts->locals + (uint32_t)number;
}

#endif
