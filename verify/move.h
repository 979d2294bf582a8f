/* A *move* leads from one stored state to the next. It is one step or time-out, and then every safe
 * step that its process, and those that it wakes, can go on to take.
 *
 * A process stops at the end of its second lap, and the whole move after a fixed effort. So a move
 * ends, and since every process has a move in every stored state, none is put off for ever. */
#ifndef PEAL_VERIFY_MOVE_H
#define PEAL_VERIFY_MOVE_H

#include "verify/graph.h"
#include "verify/safety.h"

typedef struct {
    Outcome outcome; /* as machine_step gives it */
    const Instruction *last_step;
    uint32_t choices; /* that the first step had */
    bool ends_all;    /* the first step left no other process to go on */
    Deeds deeds;
    bool cut_short;
} MoveResult;

typedef struct {
    uint64_t move; /* in which the rest holds */
    uint32_t laps;
    bool was_seen; /* it has taken a step that is not private since its last lap */
} Runner;

typedef struct Driver {
    Machine machine;
    Safety *safety;
    bool names_workers;    /* or else it tells only whether a move is idle */
    bool *is_lap_start;    /* for each instruction */
    ARRAY(Runner) runners; /* for each pedigree */
    uint64_t moves;
    uint32_t effort;
    Operation next;    /* of the step in hand */
    Pedigree pedigree; /* of its process */
    MoveResult result;

    /* If set, it is told of each step or time-out beforehand. One that is then given up, because it
     * would fault, is not counted in `steps`. */
    void (*watch)(struct Driver *self, Process *process);
    uint64_t steps;

    /* If set, it is told of each part of an atomic step. */
    void (*watch_part)(struct Driver *self, const Operation *part);
} Driver;

/* As for machine_init. */
bool driver_init(Driver *driver, const Subject *subject, Safety *safety, Pedigrees *pedigrees,
                 Store *store);
void driver_free(Driver *driver);

/* After a move that was cut short, the next `resumes`: every process takes its safe steps. The
 * result means nothing if the machine has failed. */
const MoveResult *driver_move(Driver *driver, Move move, bool resumes);

#endif
