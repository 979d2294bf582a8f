/* A process's *pedigree* is where it stands in the tree: the third child of the main program's
 * first child, say. It names the process in every state, however many others have come and gone. */
#ifndef PEAL_VERIFY_PEDIGREE_H
#define PEAL_VERIFY_PEDIGREE_H

#include "base/map.h"
#include "base/os/thread.h"

enum { MAIN_PEDIGREE = 0, PEDIGREES_IN_A_SET = 64, PEDIGREES_WITH_KIN = 1 << 14 };

typedef uint32_t Pedigree;
typedef uint64_t PedigreeSet; /* a bit for each of the first few pedigrees */
#define EVERYBODY (~(PedigreeSet)0)

/* Numbers them as they turn up, for all threads. */
typedef struct {
    Mutex mutex;
    Map numbers;
    Pedigree parents[PEDIGREES_WITH_KIN]; /* any later one passes for a child of the main program */
} Pedigrees;

void pedigrees_init(Pedigrees *pedigrees);
void pedigrees_free(Pedigrees *pedigrees);

/* MAIN_PEDIGREE if memory runs out. `cache` is the thread's own. */
Pedigree pedigrees_child(Pedigrees *pedigrees, Map *cache, Pedigree parent, uint32_t ordinal);

/* The lowest pedigree that is at or above both. A parent is numbered before its children. */
static inline Pedigree pedigrees_meet(const Pedigrees *pedigrees, Pedigree a, Pedigree b) {
    while (a != b && a != MAIN_PEDIGREE && b != MAIN_PEDIGREE) {
        Pedigree *later = a > b ? &a : &b;
        *later = *later < PEDIGREES_WITH_KIN ? pedigrees->parents[*later] : MAIN_PEDIGREE;
    }
    return a == b ? a : MAIN_PEDIGREE;
}

/* While no other thread uses them. */
static inline bool pedigrees_fit_in_a_set(const Pedigrees *pedigrees) {
    return pedigrees->numbers.count < PEDIGREES_IN_A_SET;
}

static inline PedigreeSet pedigree_set(Pedigree pedigree) {
    return pedigree < PEDIGREES_IN_A_SET ? (PedigreeSet)1 << pedigree : 0;
}

#endif
