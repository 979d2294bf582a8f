/* What the race detector remembers of each variable: the accesses that a later one could race
 * with, and the clock that passes through it if it is a token. */
#ifndef PEAL_OBSERVE_RACE_SHADOW_H
#define PEAL_OBSERVE_RACE_SHADOW_H

#include "observe/race/clock.h"
#include "observe/roster.h"

typedef struct {
    uint64_t step;
    uint32_t process;
    uint32_t time; /* on that process's own clock; 0 for no access */
    int32_t instruction;
    ActionKind kind; /* a read, a write, an update or a probe */
} Access;

typedef struct {
    Access *items;
    size_t count, capacity;
    size_t tidy_at; /* the count at which it next drops all but each process's latest */
} Accesses;

typedef struct {
    uint32_t owner; /* the process whose frame holds the variable */
    Access write;
    Accesses reads, updates; /* since that write */
    Clock *clock;
} Cell;

/* The cells of neighbouring variables, counted from 1, so that a walk along an array is cheap. */
enum { ROW_CELLS = 16 };
typedef struct {
    uint32_t cells[ROW_CELLS];
} ShadowRow;

/* All zero is an empty one. */
typedef struct {
    Map numbers; /* from the first address of a row to that row, counted from 1 */
    ARRAY(ShadowRow) rows;
    ARRAY(Cell) cells;
    bool failed; /* memory ran out */
} Shadow;

/* The cell of an address that is the run's own or that `process` can reach, or NULL. It lasts until
 * the next call. */
Cell *shadow_cell(Shadow *shadow, ClockPool *pool, const Run *run, const Roster *roster,
                  const Process *process, const void *address);

/* For an access by a process whose clock is `known`: an earlier one that it races with, or NULL. */
const Access *shadow_rival(const Cell *cell, const Access *access, const Clock *known);
void shadow_note(Shadow *shadow, Cell *cell, const Access *access, const Clock *known);

/* Does not give the clocks back to their pool. */
void shadow_clear(Shadow *shadow);
void shadow_free(Shadow *shadow);

#endif
