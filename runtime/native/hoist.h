/* Which checks of a `for` loop can be made once, before it starts.
 *
 * A value that is linear in the counter moves one way as the loop runs. So if it neither overflows
 * nor leaves an array's bounds in the first round or in the last, it does not in between.
 *
 * A loop that walks a short array has few rounds, so on threads it checks the budget once too. */
#ifndef PEAL_RUNTIME_NATIVE_HOIST_H
#define PEAL_RUNTIME_NATIVE_HOIST_H

#include "runtime/native/plan.h"

enum { MOST_PREPAID_ROUNDS = 32 };

/* Completes the plans: marks each loop that is worth it, and the instructions in it. */
void hoist_checks(const Program *bytecode, Plan *plans, Variant variant);

/* The instruction whose result is in `slot` when code[index] runs, if that is in the same straight
 * run of code. Else ABSENT. */
int32_t source_of(const Program *bytecode, const Plan *plans, int32_t index, int32_t slot);

#endif
