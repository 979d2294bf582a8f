/* Gives a program the switch points and choices that the verifier needs, and so the replay of a
 * schedule that it saved. The program means the same afterwards.
 *
 * - If it has a stopconcurrency, each write that could outlive its process is one. The main program
 *   can tell how far a stopped process had got, even through a variable that nobody shares.
 * - The end of a *lap*, one round of a `while` or `repeat` that is not mere arithmetic, is one. The
 *   backward jump is made to cost a whole time slice.
 * - A `random` that only sets the time of a `delay` is 0 or 1, since a timer may run out at any
 *   time anyway. */
#ifndef PEAL_STRESS_REFINE_H
#define PEAL_STRESS_REFINE_H

#include "runtime/program.h"
#include "sched/sched.h"

enum {
    LAP_COST = SLICE_BUDGET,
    ENDLESS_LAP_COST = UINT16_MAX, /* of a loop that has no way out, and does some work */
};

/* No run of the program may have been made. */
void refine_for_verifying(PealProgram *program);

#endif
