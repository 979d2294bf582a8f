/* Who uses which variable, monitor or synchroniser, and how. The search does not work this out from
 * the text, where `Fork[K]` or a var parameter could be anything. It learns it.
 *
 * A pass goes by what is `assumed`, and notes every use that it sees. If it ends with no use that
 * contradicts an answer it was given, then there is none in any schedule: up to the first such use,
 * a schedule is one of those that the pass covered, so the pass would have come to it. Otherwise
 * the search starts again, and assumes what it has seen. */
#ifndef PEAL_STRESS_VERIFY_CONFLICTS_H
#define PEAL_STRESS_VERIFY_CONFLICTS_H

#include <stdatomic.h>

#include "front/bytecode.h"
#include "sched/task.h"

/* Reads commute with reads, and a give with a give or a take. No other two do. */
typedef enum { USE_READ, USE_WRITE, USE_TAKE, USE_GIVE, USE_KINDS } Use;

/* HOLDER is whoever has the exclusivity of a variable's monitor. A place follows it. */
typedef uint32_t Actor;
enum { NOBODY, SEVERAL, HOLDER, FIRST_PLACE };

typedef struct {
    const Program *bytecode;
    uint32_t globals, objects;
    Actor (*assumed)[USE_KINDS]; /* changes only between passes */
    _Atomic Actor (*seen)[USE_KINDS];
    atomic_bool has_news;
    bool contradicted;
    unsigned revisions;
} Conflicts;

/* The caller frees them either way. */
bool conflicts_init(Conflicts *conflicts, const Program *bytecode);
void conflicts_free(Conflicts *conflicts);

void conflicts_note(Conflicts *conflicts, uint32_t object, Use use, Actor actor);

/* These two are for when no thread is searching. */
bool conflicts_are_as_assumed(Conflicts *conflicts);
void conflicts_revise(Conflicts *conflicts);

/* Objects are numbered. To take two for one is safe, as is done with all that are not global. */
static inline uint32_t object_of_global(const Conflicts *conflicts, uint32_t slot) {
    return likely(slot < conflicts->globals) ? slot : slot % conflicts->globals;
}

static inline uint32_t object_of_locals(const Conflicts *conflicts) {
    return conflicts->globals;
}

static inline uint32_t object_of_monitor(const Conflicts *conflicts, int32_t monitor) {
    return conflicts->globals + 1 + (uint32_t)monitor;
}

static inline uint32_t object_of_synchroniser(const Conflicts *conflicts, int32_t synchroniser) {
    return object_of_monitor(conflicts, conflicts->bytecode->monitor_count + synchroniser);
}

static inline Actor actors_joined(Actor a, Actor b) {
    return a == NOBODY || a == b ? b : b == NOBODY ? a : SEVERAL;
}

static inline Actor rivals_of(const Actor users[USE_KINDS], Use use) {
    Actor rivals = users[USE_WRITE];
    if (use != USE_READ)
        rivals = actors_joined(rivals, users[USE_READ]);
    if (use != USE_GIVE)
        rivals = actors_joined(rivals, users[USE_TAKE]);
    return use == USE_READ || use == USE_WRITE ? actors_joined(rivals, users[USE_GIVE]) : rivals;
}

/* Notes a use, and tells whether it is assumed to commute with all that others do. */
static inline bool conflicts_allow(Conflicts *conflicts, uint32_t object, Use use, Actor actor) {
    const Actor *users = conflicts->assumed[object];
    if (unlikely(actors_joined(users[use], actor) != users[use]))
        conflicts_note(conflicts, object, use, actor);
    return actors_joined(rivals_of(users, use), actor) == actor;
}

#endif
