/* Seeking the file of a unit: beside its user, then in some folders, then in Peal's own library. */
#ifndef PEAL_RUNTIME_UNIT_SEARCH_H
#define PEAL_RUNTIME_UNIT_SEARCH_H

#include <limits.h>

#include "runtime/peal.h"

/* The caller fills in the folders, and zeroes the rest. */
typedef struct {
    const char *const *folders;
    size_t folder_count;

    bool is_missing; /* the last unit was nowhere, rather than unreadable */
    char path[PATH_MAX];
    char *text, *trouble;
} UnitSearch;

/* As PealSurroundings.find_unit. */
PealUnitFile unit_search_find(UnitSearch *search, const char *unit, const char *user);
void unit_search_free(UnitSearch *search);

/* Whether the path ends in the name of that unit's file, in any letter case. */
bool unit_goes_by(const char *unit, const char *path);

#endif
