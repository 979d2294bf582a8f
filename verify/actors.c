#include "verify/actors.h"

static Pedigree pedigree_of(Actors actors) {
    return actors / 2 - 1;
}

static Actors fan_from(Pedigree pedigree) {
    return actors_line(pedigree) + 1;
}

/* Whether `a` is a line that ends at or above the pedigree of `b`, and so is in line with them all.
 */
static bool leads_to(const Pedigrees *pedigrees, Actors a, Actors b) {
    return !actors_are_fan(a) &&
           pedigrees_meet(pedigrees, pedigree_of(a), pedigree_of(b)) == pedigree_of(a);
}

Actors actors_joined_apart(const Pedigrees *pedigrees, Actors a, Actors b) {
    if (a == HOLDER || b == HOLDER)
        return ANYBODY;
    if (leads_to(pedigrees, a, b))
        return b;
    return leads_to(pedigrees, b, a)
               ? a
               : fan_from(pedigrees_meet(pedigrees, pedigree_of(a), pedigree_of(b)));
}

bool actors_are_rivals(const Pedigrees *pedigrees, Actors a, Actors b) {
    if (a == NOBODY || b == NOBODY)
        return false;
    if (a == HOLDER || b == HOLDER)
        return a != b;
    return !leads_to(pedigrees, a, b) && !leads_to(pedigrees, b, a);
}
