/* Starvation and livelock. docs/verify.md defines them. */
#ifndef PEAL_VERIFY_LIVENESS_H
#define PEAL_VERIFY_LIVENESS_H

#include "verify/components.h"

/* As those of cycles.h, but the graph must have labels. */
bool liveness_find_starvation(const Graph *graph, Lead *lead);
bool liveness_find_livelock(const Graph *graph, Lead *lead);

#endif
