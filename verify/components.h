/* The strongly connected components of the graph, by Tarjan's algorithm with a stack of its own. */
#ifndef PEAL_VERIFY_COMPONENTS_H
#define PEAL_VERIFY_COMPONENTS_H

#include "verify/graph.h"

/* Once a node's component is known, its mark is the same as theirs and no other's. */
#define MARK_DONE (1U << 31)
#define MARK_CHOSEN (1U << 30)

typedef struct {
    const Store *store;
    const NodeIds *nodes; /* all of them, nearest to the start first */
    bool is_labelled;
    bool may_poll; /* or else the labels name no workers */
    /* Asked now and then. Returning false gives the work up. */
    bool (*may_go_on)(void *context);
    void *context;
} Graph;

/* Returns whether to give the members MARK_CHOSEN. */
typedef bool ComponentJudge(void *context, const NodeId *members, size_t count);

/* Leaves out the moves that are cut, and judges only components that have exits. Fails if memory
 * runs out or the work is given up. */
bool components_judge(const Graph *graph, ComponentJudge *judge, void *context);

/* After that: the chosen node that is nearest to the start, or 0. */
NodeId graph_nearest_chosen(const Graph *graph);

/* For a component that is being judged. */
static inline uint32_t graph_mark_of(const Graph *graph, const NodeId *members) {
    return store_node(graph->store, members[0])->mark;
}

static inline bool graph_is_cut(const Graph *graph, const Exits *exits, uint32_t which) {
    return graph->is_labelled && labels_of(exits)->labels[which].is_cut;
}

/* Whether a move is not cut, and stays within the component that has this mark. */
static inline bool graph_stays(const Graph *graph, const Exits *exits, uint32_t which,
                               uint32_t mark) {
    NodeId target = exits->targets[which];
    return target && !graph_is_cut(graph, exits, which) &&
           store_node(graph->store, target)->mark == mark;
}

#endif
