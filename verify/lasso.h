/* Picking one short cycle out of a component. */
#ifndef PEAL_VERIFY_LASSO_H
#define PEAL_VERIFY_LASSO_H

#include "verify/components.h"

/* What a cycle has yet to show. */
typedef struct {
    PedigreeSet steps; /* one by each of these, */
    bool excuses;      /* or a point at which it is unable to take any */
    bool progress;     /* by anybody */
} Debt;

/* Gives the lead a cycle through its node that pays the debt. The component must have one. Fails if
 * memory runs out. */
bool lasso_close(const Graph *graph, Lead *lead, Debt debt);

#endif
