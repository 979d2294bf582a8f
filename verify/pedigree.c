#include "verify/pedigree.h"

void pedigrees_init(Pedigrees *pedigrees) {
    *pedigrees = (Pedigrees){0};
    mutex_init(&pedigrees->mutex);
}

void pedigrees_free(Pedigrees *pedigrees) {
    mutex_destroy(&pedigrees->mutex);
    map_free(&pedigrees->numbers);
}

static Pedigree number(Pedigrees *pedigrees, Pedigree parent, uint64_t key) {
    mutex_lock(&pedigrees->mutex);
    Pedigree *entry = map_at(&pedigrees->numbers, key);
    if (entry && *entry == MAIN_PEDIGREE) {
        *entry = (Pedigree)pedigrees->numbers.count;
        if (*entry < PEDIGREES_WITH_KIN)
            pedigrees->parents[*entry] = parent;
    }
    Pedigree pedigree = entry ? *entry : MAIN_PEDIGREE;
    mutex_unlock(&pedigrees->mutex);
    return pedigree;
}

Pedigree pedigrees_child(Pedigrees *pedigrees, Map *cache, Pedigree parent, uint32_t ordinal) {
    uint64_t key = (uint64_t)parent << 32 | (ordinal + 1);
    Pedigree *cached = map_at(cache, key);
    if (cached && *cached == MAIN_PEDIGREE)
        *cached = number(pedigrees, parent, key);
    return cached ? *cached : MAIN_PEDIGREE;
}
