/* The definitions and units that a program is made with, kept so that it can be made again. */
#ifndef PEAL_RUNTIME_CORE_RECIPE_H
#define PEAL_RUNTIME_CORE_RECIPE_H

#include "base/array.h"
#include "bytecode/bytecode.h"
#include "runtime/peal.h"

typedef struct {
    const char *unit; /* in lower case */
    PealUnitFile file;
} KeptUnit;

/* All zero is an empty one. It owns its strings, each of which ends in a NUL. */
typedef struct {
    ARRAY(PealDefinition) definitions;
    ARRAY(KeptUnit) units; /* in the order of the program's files, from the one after MAIN_FILE */
} Recipe;

/* These add copies, and fail only if memory runs out. */
bool recipe_define(Recipe *recipe, const PealDefinition *definitions, size_t count);
bool recipe_keep(Recipe *recipe, const char *unit, PealUnitFile file);

void recipe_free(Recipe *recipe);

/* The number that the unit's file has in the program, or ABSENT. */
int32_t recipe_file_of(const Recipe *recipe, const char *unit);

/* The unit that a file is, or NULL if it is the main file or none. */
const KeptUnit *recipe_unit_in(const Recipe *recipe, int32_t file);

/* In which a program finds these definitions and units, and no file. */
PealSurroundings recipe_surroundings(const Recipe *recipe);

/* The same wherever the files were, and 0 for an empty one. */
uint64_t recipe_hash(const Recipe *recipe);

static inline bool recipe_is_empty(const Recipe *recipe) {
    return !recipe->definitions.count && !recipe->units.count;
}

#endif
