/* The hazards of runs that never end. docs/verify.md defines them. */
#ifndef PEAL_STRESS_VERIFY_CYCLES_H
#define PEAL_STRESS_VERIFY_CYCLES_H

#include "stress/verify/components.h"

/* Each fills the lead in if it finds one, and else leaves its node 0. They fail if memory runs out
 * or the work is given up. Only the first takes a graph without labels, and then gives no cycle. */
bool cycles_find_stuck(const Graph *graph, Lead *lead);
bool cycles_find_starvation(const Graph *graph, Lead *lead);
bool cycles_find_livelock(const Graph *graph, Lead *lead);

/* False only if there is certainly none. */
bool cycles_may_exist(const Graph *graph);

#endif
