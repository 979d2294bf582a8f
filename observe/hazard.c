#include "observe/hazard.h"

#include <string.h>

#define XXH_INLINE_ALL /* a built executable has this file, and not the library */
#include <xxhash.h>

#include "base/arena.h"

enum { KIND_BITS = 4 };

const char *const hazard_words[] = {"error",    "deadlock", "stuck",    "starvation",
                                    "livelock", "race",     "rollback", NULL};

/* Ids are stored in files, so these never change. */
static const uint8_t tags[HAZARD_KINDS] = {
    [HAZARD_ERROR] = 1,    [HAZARD_DEADLOCK] = 2,   [HAZARD_STUCK] = 3,    [HAZARD_RACE] = 4,
    [HAZARD_ROLLBACK] = 5, [HAZARD_STARVATION] = 6, [HAZARD_LIVELOCK] = 7,
};

static uint64_t tagged(uint64_t hash, HazardKind kind) {
    return hash << KIND_BITS | tags[kind];
}

bool hazard_id_is_of(uint64_t id, HazardKind kind) {
    return id % (1U << KIND_BITS) == tags[kind];
}

/* Zeros mix to zero, so the ids of a program that has no units owe nothing to them. */
static uint64_t mixed(uint64_t hash, uint64_t more) {
    return (hash + more) * 0x9E3779B97F4A7C15;
}

uint64_t hazard_id(HazardKind kind, const char *name, SourceLine line, SourceLine other_line) {
    bool in_order = line_is_before(line, other_line);
    SourceLine low = in_order ? line : other_line, high = in_order ? other_line : line;
    uint64_t numbers = (uint64_t)high.number << 32 | (uint64_t)low.number;
    uint64_t files = mixed(mixed(0, (uint64_t)low.file), (uint64_t)high.file);
    return tagged(XXH64(name, strlen(name), numbers ^ files), kind);
}

/* Lines far apart may share a bit, which at worst makes two deadlocks count as one. */
void line_set_add(LineSet *lines, SourceLine line) {
    if (line.file == MAIN_FILE) {
        size_t bit = (size_t)line.number % (8 * sizeof lines->bits);
        lines->bits[bit / 64] |= (uint64_t)1 << bit % 64;
    } else {
        uint64_t hash = XXH64(&line, sizeof line, 0);
        lines->hashes[hash % COUNT_OF(lines->hashes)] |= hash;
    }
}

uint64_t hazard_id_of_lines(HazardKind kind, const LineSet *lines) {
    uint64_t units = 0;
    for (size_t i = 0; i < COUNT_OF(lines->hashes); i++)
        units = mixed(units, lines->hashes[i]);
    return tagged(XXH64(lines->bits, sizeof lines->bits, units), kind);
}

const Sighting *sightings_find(const Sightings *sightings, uint64_t id) {
    for (size_t i = 0; i < sightings->count; i++)
        if (sightings->items[i].id == id)
            return &sightings->items[i];
    return NULL;
}

const Sighting *sightings_worst(const Sightings *sightings) {
    const Sighting *worst = NULL;
    for (size_t i = 0; i < sightings->count; i++)
        if (!worst || sightings->items[i].kind < worst->kind)
            worst = &sightings->items[i];
    return worst;
}

bool sightings_have_hazard(const Sightings *sightings) {
    const Sighting *worst = sightings_worst(sightings);
    return worst && worst->kind != HAZARD_ROLLBACK;
}

/* The last room is kept for whatever ends the run. */
void sightings_add(Sightings *sightings, const Sighting *sighting) {
    size_t room = sighting->kind < HAZARD_RACE ? MOST_SIGHTINGS : MOST_SIGHTINGS - 1;
    if (sightings->count < room && !sightings_find(sightings, sighting->id))
        sightings->items[sightings->count++] = *sighting;
}
