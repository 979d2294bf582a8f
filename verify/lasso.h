/* Picking one short cycle out of a component. */
#ifndef PEAL_STRESS_VERIFY_LASSO_H
#define PEAL_STRESS_VERIFY_LASSO_H

#include "stress/verify/components.h"

/* Gives the lead a cycle through its node in which each of `owed` takes a step, or, if `excuses`,
 * is at some point unable to. The component must have one. Fails if memory runs out. */
bool lasso_close(const Graph *graph, Lead *lead, PlaceSet owed, bool excuses);

#endif
