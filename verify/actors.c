#include "stress/verify/actors.h"

static Place place_of(Actors actors) {
    return actors / 2 - 1;
}

static Actors fan_from(Place place) {
    return actors_line(place) + 1;
}

/* Whether `a` is a line that ends at or above the place of `b`, and so is in line with them all. */
static bool leads_to(const Places *places, Actors a, Actors b) {
    return !actors_are_fan(a) && places_meet(places, place_of(a), place_of(b)) == place_of(a);
}

Actors actors_joined_apart(const Places *places, Actors a, Actors b) {
    if (a == HOLDER || b == HOLDER)
        return ANYBODY;
    if (leads_to(places, a, b))
        return b;
    return leads_to(places, b, a) ? a : fan_from(places_meet(places, place_of(a), place_of(b)));
}

bool actors_are_rivals(const Places *places, Actors a, Actors b) {
    if (a == NOBODY || b == NOBODY)
        return false;
    if (a == HOLDER || b == HOLDER)
        return a != b;
    return !leads_to(places, a, b) && !leads_to(places, b, a);
}
