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
    uint32_t globals, chars, locals, doors, objects; /* how many: see below */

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

/* Notes that whoever holds a monitor may write any of these slots of the main frame. */
void conflicts_note_rewriting(Conflicts *conflicts, int32_t first, int32_t count);

/* These two are for when no thread is searching. */
bool conflicts_are_as_assumed(Conflicts *conflicts);
void conflicts_revise(Conflicts *conflicts);

/* Objects are numbered: the slots of the main frame, the chars there that do not start a slot, the
 * locals, and the *doors* of global monitors and synchronisers. To take two for one is safe.
 * Offsets are in bytes. */

static inline uint32_t object_of_global(const Conflicts *conflicts, size_t offset) {
    uint32_t slot = (uint32_t)(offset / SLOT_BYTES);
    if (unlikely(offset % SLOT_BYTES))
        return conflicts->globals + (uint32_t)((offset - slot - 1) % conflicts->chars);
    return likely(slot < conflicts->globals) ? slot : slot % conflicts->globals;
}

/* An address would mean nothing in the next state. `region` is the same for the same frame or
 * extent of the owner. */
static inline uint32_t object_of_local(const Conflicts *conflicts, Pedigree owner, uint32_t region,
                                       size_t offset) {
    uint64_t start = table_hash((uint64_t)owner << 32 | region) >> 40;
    uint64_t place = offset / SLOT_BYTES + offset % SLOT_BYTES * (conflicts->locals / SLOT_BYTES);
    return conflicts->globals + conflicts->chars + (uint32_t)((start + place) % conflicts->locals);
}

static inline uint32_t object_of_door(const Conflicts *conflicts, size_t offset) {
    return conflicts->globals + conflicts->chars + conflicts->locals +
           (uint32_t)(offset / CACHE_LINE % conflicts->doors);
}

#endif
