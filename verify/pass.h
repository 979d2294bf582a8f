/* One pass of a search: breadth first, a level at a time, so that the first way to a hazard is the
 * shortest. The threads share out a level that is wide, and the caller alone does the others. */
#ifndef PEAL_VERIFY_PASS_H
#define PEAL_VERIFY_PASS_H

#include "verify/explorer.h"

/* What lasts from pass to pass. */
typedef struct {
    const Subject *subject;
    const VerifyPlan *plan;
    Safety safety;
    Pedigrees pedigrees;
    Nanoseconds start, next_progress;
    bool labels; /* the graph */
} Search;

typedef struct Hand {
    _Alignas(CACHE_LINE) Explorer explorer;
    struct Pass *pass;
    Thread thread;
} Hand;

typedef struct Pass {
    Search *search;
    Store store;
    NodeIds nodes; /* in the order found; those from `level` on have not been expanded */
    size_t level;
    uint64_t depth;
    Leads leads;
    NodeIds endings;

    Hand *hands; /* the first is the caller's */
    unsigned hand_count;
    bool has_hired;
    Mutex mutex; /* guards these */
    CondVar begun, done;
    uint64_t shared_levels;
    unsigned busy;
    bool closing;

    _Alignas(CACHE_LINE) atomic_size_t next; /* of the nodes, to be expanded */
    _Atomic uint64_t states, transitions;
    _Atomic GapSet gaps;
    _Atomic unsigned kinds; /* a bit for each HazardKind that has been found */
} Pass;

/* If it fails, memory has run out and there is nothing to free. */
bool pass_begin(Pass *pass, Search *search);
void pass_free(Pass *pass);

/* Ends the threads and frees their runs. What was found stays. */
void pass_dismiss(Pass *pass);

/* Expands a level, or as much of it as the limits allow. */
void pass_do_level(Pass *pass);

/* Whether it has a hazard, and need not look for a graver. */
bool pass_has_found_enough(const Pass *pass);

/* For the caller's thread: shows progress, and returns whether there is time to go on. */
bool pass_poll(Pass *pass);

Coverage pass_coverage(const Pass *pass);

static inline bool pass_is_over(const Pass *pass) {
    return pass->level == pass->nodes.count || (pass->gaps & GAPS_THAT_STOP);
}

#endif
