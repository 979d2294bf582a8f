/* A process's *place* is where it stands in the tree: the third child of the main program's first
 * child, say. It names the process in every state, however many others have come and gone. */
#ifndef PEAL_STRESS_VERIFY_PLACES_H
#define PEAL_STRESS_VERIFY_PLACES_H

#include <pthread.h>
#include <stdbool.h>

#include "stress/map.h"

enum { MAIN_PLACE = 0, PLACES_IN_A_SET = 64, PLACES_WITH_KIN = 1 << 14 };

typedef uint32_t Place;
typedef uint64_t PlaceSet; /* a bit for each of the first few places */

/* Numbers them as they turn up, for all threads. */
typedef struct {
    pthread_mutex_t mutex;
    Map numbers;
    Place parents[PLACES_WITH_KIN]; /* any later one passes for a child of the main program */
} Places;

void places_init(Places *places);
void places_free(Places *places);

/* MAIN_PLACE if memory runs out. `cache` is the thread's own. */
Place places_child(Places *places, Map *cache, Place parent, uint32_t ordinal);

/* The lowest place that is at or above both. A parent is numbered before its children. */
static inline Place places_meet(const Places *places, Place a, Place b) {
    while (a != b && a != MAIN_PLACE && b != MAIN_PLACE) {
        Place *later = a > b ? &a : &b;
        *later = *later < PLACES_WITH_KIN ? places->parents[*later] : MAIN_PLACE;
    }
    return a == b ? a : MAIN_PLACE;
}

/* While no other thread uses them. */
static inline bool places_fit_in_a_set(const Places *places) {
    return places->numbers.count < PLACES_IN_A_SET;
}

static inline PlaceSet place_set(Place place) {
    return place < PLACES_IN_A_SET ? (PlaceSet)1 << place : 0;
}

#endif
