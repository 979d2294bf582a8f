#include "observe/trace/seats.h"

#include <stdlib.h>
#include <string.h>
#define XXH_INLINE_ALL /* a built executable has this file, and not the library */
#include <xxhash.h>

#include "runtime/report/describe.h"

enum { MOST_INSTANCES = 1000 };

static char *name_of(const Run *run, const Process *user, const struct Monitor *monitor) {
    char *name = NULL;
    size_t length;
    FILE *out = open_memstream(&name, &length);
    if (!out)
        return NULL;
    describe_address(out, run, user, monitor);
    if (fclose(out) == 0)
        return name;
    free(name);
    return NULL;
}

/* A local may come to lie where another was, so it is known by its name too. */
int32_t seat_of(Seats *seats, const Run *run, const Process *user, const struct Monitor *monitor) {
    char *name = name_of(run, user, monitor);
    uint64_t key = name ? XXH3_64bits_withSeed(name, strlen(name), (uintptr_t)monitor) | 1 : 1;
    bool is_full = seats->all.count >= (size_t)run->bytecode->monitor_count + MOST_INSTANCES;
    if (name && !is_full && !map_get(&seats->numbers, key)) {
        uint32_t *number = map_at(&seats->numbers, key);
        if (number && ARRAY_PUSH(&seats->all, (Seat){.name = name}))
            return (int32_t)(*number = (uint32_t)seats->all.count) - 1;
        seats->failed = true;
    }
    seats->failed |= !name;
    free(name);
    return (int32_t)map_get(&seats->numbers, key) - 1;
}

void seats_reserve(Seats *seats, const Run *run) {
    const Program *bytecode = run->bytecode;
    const Routine *main = &bytecode->routines[MAIN_ROUTINE];
    for (int32_t i = 0; i < main->variable_count; i++) {
        const Variable *global = &bytecode->variables[main->first_variable + i];
        if (global->type->kind == TYPE_MONITOR &&
            !bytecode->monitors[global->type->number].has_instances)
            seat_of(seats, run, run->main, (const struct Monitor *)&run->globals[global->slot]);
    }
}

void seats_free(Seats *seats) {
    ARRAY_EACH (seat, &seats->all)
        free(seat->name);
    free(seats->all.items);
    map_free(&seats->numbers);
}
