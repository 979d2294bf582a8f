/* The deadlocks in which some processes still run. docs/verify.md defines them. */
#ifndef PEAL_VERIFY_CYCLES_H
#define PEAL_VERIFY_CYCLES_H

#include "verify/components.h"

/* Each fills the lead in if it finds one, and else leaves its node 0. They fail if memory runs out
 * or the work is given up. A graph without labels gives no cycle. */
bool cycles_find_polling(const Graph *graph, Lead *lead);
bool cycles_find_stuck(const Graph *graph, Lead *lead);

/* False only if there is certainly none. */
bool cycles_may_exist(const Graph *graph);

#endif
