/* One thread's part in a search: it takes a state, looks for hazards in it, and makes every move.
 */
#ifndef PEAL_VERIFY_EXPLORER_H
#define PEAL_VERIFY_EXPLORER_H

#include "verify/graph.h"
#include "verify/move.h"

/* Where a move led. They are looked up together, so that their cache misses overlap. */
typedef struct {
    Label label;
    NodeId target;
    size_t start, length; /* of its key; no length if the program ended */
    uint64_t hash;
} Successor;

/* A shared access that a process is about to make. */
typedef struct {
    Operation operation;
    const Instruction *at;
    Move move; /* that makes it */
    Use use;

    /* Of the atomic step in hand: the first part that races with it, and whether one tested it. */
    const Instruction *rival;
    bool is_tested;
} Intent;

typedef struct Explorer {
    Driver driver;
    const Subject *subject;
    bool labels; /* the graph */
    bool may_cycle;

    /* Asked now and then, even within a state, since one can take long. */
    bool (*may_go_on)(struct Explorer *self);
    uint64_t next_asking;
    bool has_given_up;

    /* What it has found, for the search to take. */
    NodeIds fresh, endings;
    Leads leads;
    uint64_t transitions;

    /* About the state in hand. */
    NodeId id;
    uint64_t depth;
    bool is_loaded;
    PedigreeSet waiting, able;
    bool more_wait; /* than a set has room for */
    ARRAY(uint16_t) movers;
    ARRAY(Intent) intents;
    ARRAY(Successor) successors;
    size_t stored; /* so many of those have their targets */
    Bytes keys;
} Explorer;

/* The caller frees it either way. */
bool explorer_init(Explorer *explorer, const Subject *subject, Safety *safety, Pedigrees *pedigrees,
                   Store *store, bool labels);
void explorer_free(Explorer *explorer);

/* Both are called between store_enter and store_leave, and fail if memory runs out or it has given
 * up. The first adds the state in which a new explorer's machine is. */
bool explorer_add_start(Explorer *explorer);
bool explorer_expand(Explorer *explorer, NodeId id, uint64_t depth);

#endif
