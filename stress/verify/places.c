#include "stress/verify/places.h"

void places_init(Places *places) {
    *places = (Places){0};
    pthread_mutex_init(&places->mutex, NULL);
}

void places_free(Places *places) {
    pthread_mutex_destroy(&places->mutex);
    map_free(&places->numbers);
}

static Place number(Places *places, Place parent, uint64_t key) {
    pthread_mutex_lock(&places->mutex);
    Place *entry = map_at(&places->numbers, key);
    if (entry && *entry == MAIN_PLACE) {
        *entry = (Place)places->numbers.count;
        if (*entry < PLACES_WITH_KIN)
            places->parents[*entry] = parent;
    }
    Place place = entry ? *entry : MAIN_PLACE;
    pthread_mutex_unlock(&places->mutex);
    return place;
}

Place places_child(Places *places, Map *cache, Place parent, uint32_t ordinal) {
    uint64_t key = (uint64_t)parent << 32 | (ordinal + 1);
    Place *cached = map_at(cache, key);
    if (cached && *cached == MAIN_PLACE)
        *cached = number(places, parent, key);
    return cached ? *cached : MAIN_PLACE;
}
