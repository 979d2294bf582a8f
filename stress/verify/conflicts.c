#include "stress/verify/conflicts.h"

#include <stdlib.h>

enum {
    MOST_GLOBALS = 1 << 16,
    PATIENCE = 4, /* revisions, after which an array counts as one variable */
};

bool conflicts_init(Conflicts *conflicts, const Program *bytecode) {
    uint32_t slots = (uint32_t)bytecode->routines[MAIN_ROUTINE].frame_slots;
    *conflicts = (Conflicts){bytecode, .globals = slots < MOST_GLOBALS ? slots : MOST_GLOBALS};
    conflicts->objects = object_of_synchroniser(conflicts, bytecode->synchroniser_count);
    conflicts->assumed = calloc(conflicts->objects, sizeof *conflicts->assumed);
    conflicts->seen = calloc(conflicts->objects, sizeof *conflicts->seen);
    return conflicts->assumed && conflicts->seen;
}

void conflicts_free(Conflicts *conflicts) {
    free(conflicts->assumed);
    free((void *)conflicts->seen);
}

void conflicts_note(Conflicts *conflicts, uint32_t object, Use use, Actor actor) {
    _Atomic Actor *users = &conflicts->seen[object][use];
    for (Actor known = *users; actors_joined(known, actor) != known;)
        if (atomic_compare_exchange_weak(users, &known, actors_joined(known, actor)))
            conflicts->has_news = true;
}

static bool is_contradicted(const Conflicts *conflicts, uint32_t object) {
    Actor seen[USE_KINDS];
    for (Use use = 0; use < USE_KINDS; use++)
        seen[use] = conflicts->seen[object][use];
    for (Use use = 0; use < USE_KINDS; use++) {
        Actor assumed = rivals_of(conflicts->assumed[object], use);
        Actor rivals = rivals_of(seen, use);
        bool is_own_rival = rivals == seen[use] && rivals != SEVERAL;
        if (seen[use] != NOBODY && rivals != assumed && !is_own_rival)
            return true;
    }
    return false;
}

bool conflicts_are_as_assumed(Conflicts *conflicts) {
    if (atomic_exchange(&conflicts->has_news, false))
        for (uint32_t object = 0; !conflicts->contradicted && object < conflicts->objects; object++)
            conflicts->contradicted = is_contradicted(conflicts, object);
    return !conflicts->contradicted;
}

static void blur(Conflicts *conflicts, const Variable *array, Use use) {
    uint32_t first = (uint32_t)array->slot;
    uint32_t end = first + (array->length < MOST_GLOBALS ? (uint32_t)array->length : MOST_GLOBALS);
    Actor users = NOBODY;
    for (uint32_t slot = first; slot < end; slot++)
        users = actors_joined(users, conflicts->seen[object_of_global(conflicts, slot)][use]);
    for (uint32_t slot = first; slot < end; slot++)
        conflicts_note(conflicts, object_of_global(conflicts, slot), use, users);
}

/* Otherwise a program that works its way along an array could cost a pass an element. */
static void blur_arrays(Conflicts *conflicts) {
    const Routine *main = &conflicts->bytecode->routines[MAIN_ROUTINE];
    const Variable *variables = &conflicts->bytecode->variables[main->first_variable];
    for (int32_t i = 0; i < main->variable_count; i++)
        for (Use use = 0; use < USE_KINDS && variables[i].kind == VARIABLE_ARRAY; use++)
            blur(conflicts, &variables[i], use);
}

void conflicts_revise(Conflicts *conflicts) {
    if (conflicts->revisions++ > PATIENCE)
        blur_arrays(conflicts);
    for (uint32_t object = 0; object < conflicts->objects; object++)
        for (Use use = 0; use < USE_KINDS; use++)
            conflicts->assumed[object][use] = conflicts->seen[object][use];
    conflicts->contradicted = conflicts->has_news = false;
}
