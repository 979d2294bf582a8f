/* Which checks of a `for` loop can be made once, before it starts.
 *
 * A value that is linear in the counter moves one way as the loop runs. So if it neither overflows
 * nor leaves an array's bounds in the first round or in the last, it does not in between.
 *
 * On threads, a loop that walks an array goes a *strip* of rounds at a time. It checks for the
 * strip, pays the budget for it, and claims all that its linear subscripts will reach (see
 * claims.h). If any of that fails, the ordinary loop runs for a while. */
#ifndef PEAL_RUNTIME_NATIVE_HOIST_H
#define PEAL_RUNTIME_NATIVE_HOIST_H

#include "runtime/native/plan.h"

enum { ROUNDS_BETWEEN_TRIES = 128 }; /* of the ordinary loop; a power of two */

/* Completes the plans: marks each loop that is worth it, and the instructions in it. Fails if
 * memory runs out. */
bool hoist_checks(const Program *bytecode, Plan *plans, Variant variant);

/* The instruction whose result is in `slot` when code[index] runs, if that is in the same straight
 * run of code. Else ABSENT. */
int32_t source_of(const Program *bytecode, const Plan *plans, int32_t index, int32_t slot);

#endif
