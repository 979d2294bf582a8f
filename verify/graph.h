/* The moves between stored states, kept for the search for cycles. */
#ifndef PEAL_VERIFY_GRAPH_H
#define PEAL_VERIFY_GRAPH_H

#include "base/array.h"
#include "observe/hazard.h"
#include "verify/pedigree.h"
#include "verify/store.h"

typedef ARRAY(NodeId) NodeIds;

/* A state has these once it has been expanded, if it could be part of a cycle that is sought. */
typedef struct {
    PedigreeSet unmoved; /* those that wait here, and take no step in any of the moves */
    uint32_t count : 30;
    uint32_t is_idle : 1;     /* so is every move */
    uint32_t has_waiters : 1; /* that none of the moves frees, whether or not a set has room */
    NodeId targets[];         /* 0 where the program ends */
} Exits;

/* What the processes do in a move. */
typedef struct {
    PedigreeSet movers;
    PedigreeSet workers, flaggers; /* those with a step of EFFECT_WORK, and of EFFECT_FLAG */
    bool is_idle;                  /* every step only polls */
    bool writes, laps_endlessly;
} Deeds;

static inline bool deeds_are_progress(const Deeds *deeds) {
    return deeds->writes || deeds->laps_endlessly;
}

typedef struct {
    Deeds deeds;
    Move move;
    bool is_cut; /* left out of the present search for cycles */
} Label;

/* These follow the targets in a *labelled* graph. A mover's choices are side by side. */
typedef struct {
    PedigreeSet waiting, able; /* to move */
    Label labels[];
} Labels;

static inline size_t exits_bytes(uint32_t count) {
    size_t bytes = offsetof(Exits, targets) + count * sizeof(NodeId);
    return (bytes + sizeof(PedigreeSet) - 1) / sizeof(PedigreeSet) * sizeof(PedigreeSet);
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

/* A hazard, as the search came upon it: at a state, and then by one more move for an error or a
 * rollback, by a step of each of two movers for a race, or by going round a cycle. */
typedef struct {
    HazardKind kind;
    NodeId node;
    uint64_t depth;
    Move moves[2];
    Hops cycle;
} Lead;

typedef ARRAY(Lead) Leads;

#endif
