/* What the race detector remembers of each variable: the accesses that a later one could race
 * with, and the clocks that pass through it if it is a semaphore, an event or starred. */
#ifndef PEAL_STRESS_SHADOW_H
#define PEAL_STRESS_SHADOW_H

#include "stress/clock.h"
#include "stress/roster.h"

typedef enum {
    ACCESS_READ,
    ACCESS_WRITE,
    ACCESS_SEMAPHORE,    /* a signal, or a wait that takes 1 */
    ACCESS_BLOCKED_WAIT, /* which changes nothing, and so does not race with a read */
} AccessKind;

typedef struct {
    uint64_t step;
    uint32_t process;
    uint32_t time; /* on that process's own clock; 0 for no access */
    int32_t line;
    AccessKind kind;
} Access;

typedef struct {
    Access *items;
    size_t count, capacity;
    size_t tidy_at; /* the count at which it next drops all but each process's latest */
} Accesses;

typedef struct {
    uint32_t owner; /* the process whose frame holds the variable */
    Access write;
    Accesses reads, semaphore_uses; /* since that write */
    Clock *clocks[2];               /* an event has one for even rounds and one for odd */
} Cell;

/* All zero is an empty one. */
typedef struct {
    Map places; /* from an address to its cell, counted from 1 */
    ARRAY(Cell) cells;
    bool failed; /* memory ran out */
} Shadow;

/* The cell of an address that `process` can reach, or NULL. It lasts until the next call. */
Cell *shadow_cell(Shadow *shadow, ClockPool *pool, const Run *run, const Roster *roster,
                  const Process *process, const void *address);

/* For an access by a process whose clock is `known`: an earlier one that it races with, or NULL. */
const Access *shadow_rival(const Cell *cell, const Access *access, const Clock *known);
void shadow_note(Shadow *shadow, Cell *cell, const Access *access, const Clock *known);

/* Does not give the clocks back to their pool. */
void shadow_clear(Shadow *shadow);
void shadow_free(Shadow *shadow);

#endif
