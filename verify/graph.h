/* The moves between stored states, kept for the search for cycles. */
#ifndef PEAL_STRESS_VERIFY_GRAPH_H
#define PEAL_STRESS_VERIFY_GRAPH_H

#include "stress/array.h"
#include "stress/hazard.h"
#include "stress/verify/places.h"
#include "stress/verify/store.h"

typedef ARRAY(NodeId) NodeIds;

/* A state has these once it has been expanded, if it could be part of a cycle that is sought. */
typedef struct {
    PlaceSet unmoved; /* those that wait here, and take no step in any of the moves */
    uint32_t count;
    NodeId targets[]; /* 0 where the program ends */
} Exits;

typedef struct {
    PlaceSet movers;
    Move move;
    bool writes, laps_endlessly;
    bool is_cut; /* left out of the present search for cycles */
} Label;

/* These follow the targets in a *labelled* graph. A mover's choices are side by side. */
typedef struct {
    PlaceSet waiting, able; /* to move */
    Label labels[];
} Labels;

static inline size_t exits_bytes(uint32_t count) {
    size_t bytes = offsetof(Exits, targets) + count * sizeof(NodeId);
    return (bytes + sizeof(PlaceSet) - 1) / sizeof(PlaceSet) * sizeof(PlaceSet);
}

static inline Labels *labels_of(const Exits *exits) {
    return (Labels *)((char *)exits + exits_bytes(exits->count));
}

/* NULL if it has none. */
static inline Exits *exits_of(const Store *store, NodeId id) {
    NodeId exits = store_node(store, id)->exits;
    return exits ? store_at(store, exits) : NULL;
}

typedef struct {
    NodeId from;
    Move move;
} Hop;

typedef ARRAY(Hop) Hops;

/* A hazard, as the search came upon it: at a state, and then by one more move for an error, by a
 * step of each of two movers for a race, or by going round a cycle. */
typedef struct {
    HazardKind kind;
    NodeId node;
    uint64_t depth;
    Move moves[2];
    Hops cycle;
} Lead;

typedef ARRAY(Lead) Leads;

#endif
