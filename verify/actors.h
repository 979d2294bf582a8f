/* Who uses an object, summed up in a word, so as to tell whether one more could run beside them.
 *
 * A parent waits at coend while its descendants run, so processes in one line of descent are never
 * rivals. A set of users is known by one pedigree, with which they are all in line. It is either a
 * *line*, which ends at that pedigree, or a *fan*, which spreads out below it. */
#ifndef PEAL_VERIFY_ACTORS_H
#define PEAL_VERIFY_ACTORS_H

#include "verify/pedigree.h"

/* HOLDER is whoever has the exclusivity of a variable's monitor. ANYBODY is the topmost fan. */
typedef uint32_t Actors;
enum { NOBODY, HOLDER, ANYBODY = 3 };

static inline Actors actors_line(Pedigree pedigree) {
    return 2 * pedigree + 2;
}

static inline bool actors_are_fan(Actors actors) {
    return actors >= ANYBODY && actors % 2;
}

Actors actors_joined_apart(const Pedigrees *pedigrees, Actors a, Actors b);

static inline Actors actors_joined(const Pedigrees *pedigrees, Actors a, Actors b) {
    if (a == b || b == NOBODY || a == ANYBODY)
        return a;
    return a == NOBODY ? b : actors_joined_apart(pedigrees, a, b);
}

/* Whether one of the first could be running beside one of the second. */
bool actors_are_rivals(const Pedigrees *pedigrees, Actors a, Actors b);

#endif
