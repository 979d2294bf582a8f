#include "runtime/core/recipe.h"

#include <stdlib.h>
#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

bool recipe_define(Recipe *recipe, const PealDefinition *definitions, size_t count) {
    bool whole = ARRAY_RESERVE(&recipe->definitions, recipe->definitions.count + count);
    for (size_t i = 0; whole && i < count; i++) {
        PealDefinition *copy = &recipe->definitions.items[recipe->definitions.count++];
        *copy = (PealDefinition){strdup(definitions[i].name), strdup(definitions[i].value)};
        whole = copy->name && copy->value;
    }
    return whole;
}

bool recipe_keep(Recipe *recipe, const char *unit, PealUnitFile file) {
    if (!ARRAY_RESERVE(&recipe->units, recipe->units.count + 1))
        return false;
    char *text = calloc(file.length + 1, 1);
    KeptUnit *copy = &recipe->units.items[recipe->units.count++];
    *copy = (KeptUnit){strdup(unit), {strdup(file.name), text, .length = file.length}};
    return copy->unit && copy->file.name && text && memcpy(text, file.text, file.length);
}

void recipe_free(Recipe *recipe) {
    ARRAY_EACH (definition, &recipe->definitions) {
        free((char *)definition->name);
        free((char *)definition->value);
    }
    ARRAY_EACH (kept, &recipe->units) {
        free((char *)kept->unit);
        free((char *)kept->file.name);
        free((char *)kept->file.text);
    }
    free(recipe->definitions.items);
    free(recipe->units.items);
    *recipe = (Recipe){0};
}

int32_t recipe_file_of(const Recipe *recipe, const char *unit) {
    for (size_t i = 0; i < recipe->units.count; i++)
        if (strcmp(recipe->units.items[i].unit, unit) == 0)
            return (int32_t)i + 1;
    return ABSENT;
}

const KeptUnit *recipe_unit_in(const Recipe *recipe, int32_t file) {
    return file > MAIN_FILE && (size_t)file <= recipe->units.count ? &recipe->units.items[file - 1]
                                                                   : NULL;
}

static PealUnitFile find_kept(void *recipe, const char *unit, const char *user) {
    (void)user;
    const KeptUnit *kept = recipe_unit_in(recipe, recipe_file_of(recipe, unit));
    return kept ? kept->file : (PealUnitFile){.trouble = "no copy of it was saved"};
}

PealSurroundings recipe_surroundings(const Recipe *recipe) {
    return (PealSurroundings){recipe->definitions.items, recipe->definitions.count, find_kept,
                              .context = (void *)recipe};
}

static uint64_t mixed(uint64_t hash, const char *text) {
    return XXH64(text, strlen(text), hash);
}

uint64_t recipe_hash(const Recipe *recipe) {
    uint64_t hash = recipe->definitions.count;
    ARRAY_EACH (definition, &recipe->definitions)
        hash = mixed(mixed(hash, definition->name), definition->value);
    ARRAY_EACH (kept, &recipe->units)
        hash = mixed(mixed(hash, kept->unit), kept->file.text);
    return hash;
}
