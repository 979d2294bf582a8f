/* Reachability in the call graph. A launch is no call: the new process has a stack of its own. */
#ifndef PEAL_FRONT_ANALYSE_GRAPH_H
#define PEAL_FRONT_ANALYSE_GRAPH_H

#include "front/common/compiler.h"
#include "front/tree/model.h"

typedef enum { TO_CALLEES, TO_CALLERS, TO_LINKED_CALLEES } Direction;

/* A set of blocks, by index. It starts empty. */
bool *graph_new_set(Compiler *c, const Model *model);

/* Adds to the set every block that calls lead to from its members. */
void graph_close(Compiler *c, const Model *model, bool *set, Direction direction);

#endif
