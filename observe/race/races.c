#include "observe/race/races.h"

#include <stdlib.h>

#include "observe/race/order.h"
#include "observe/race/shadow.h"
#include "runtime/core/owner.h"

typedef struct {
    Clock *known;   /* of the other processes; its own entry may lag */
    uint32_t time;  /* of its latest access */
    bool published; /* that time, so that its next access needs a new one */
} Actor;

struct Races {
    Detector detector;
    const Run *run;
    Sightings *sightings;
    ClockPool pool;
    Shadow shadow;
    ARRAY(Actor) actors;
    bool failed;
};

static Races *races_of(Detector *detector) {
    return container_of(detector, Races, detector);
}

bool races_failed(const Races *races) {
    return races->failed || races->pool.failed || races->shadow.failed;
}

/* NULL if it has given up. */
static Cell *cell_of(Races *races, Token token) {
    return races_failed(races) ? NULL
                               : shadow_cell(&races->shadow, &races->pool, races->run,
                                             races->detector.roster, token.user, token.address);
}

static void publish(Races *races, uint32_t number, Clock **clock) {
    Actor *actor = &races->actors.items[number];
    clock_join(&races->pool, clock, actor->known);
    clock_raise(&races->pool, clock, number, actor->time);
    actor->published = true;
}

static void release(Detector *detector, uint32_t number, Token token) {
    Cell *cell = cell_of(races_of(detector), token);
    if (cell)
        publish(races_of(detector), number, &cell->clock);
}

static void acquire(Detector *detector, uint32_t number, Token token) {
    Races *races = races_of(detector);
    Cell *cell = cell_of(races, token);
    if (cell)
        clock_join(&races->pool, &races->actors.items[number].known, cell->clock);
}

static void follow(Detector *detector, uint32_t later, uint32_t earlier) {
    Races *races = races_of(detector);
    if (!races_failed(races))
        publish(races, earlier, &races->actors.items[later].known);
}

/* The parent's own entry is brought up to date first, so that all its children share one clock. */
static void start(Detector *detector, uint32_t child, uint32_t parent) {
    Races *races = races_of(detector);
    races->failed |= !ARRAY_PUSH(&races->actors, (Actor){.published = true});
    follow(detector, parent, parent);
    follow(detector, child, parent);
}

static void end(Detector *detector, uint32_t number) {
    Races *races = races_of(detector);
    if (!races_failed(races))
        clock_clear(&races->pool, &races->actors.items[number].known);
}

static void report(Races *races, const Step *step, const void *address, const Access *earlier,
                   const Access *later) {
    const Site *sites = races->run->bytecode->sites;
    SourceLine first = site_line(&sites[earlier->instruction]);
    SourceLine second = site_line(&sites[later->instruction]);
    Sighting sighting = {
        .kind = HAZARD_RACE,
        .id = hazard_id(HAZARD_RACE, global_name_at(races->run, address), first, second),
        .steps = {earlier->step, later->step},
        .part = step->part,
        .processes = {earlier->process, later->process},
        .lines = {first, second},
    };
    sightings_add(races->sightings, &sighting);
}

static void check(Detector *detector, uint32_t number, const Step *step, const Action *action) {
    Races *races = races_of(detector);
    Cell *cell = cell_of(races, (Token){action->object, step->process});
    if (!cell)
        return;
    Actor *actor = &races->actors.items[number];
    actor->time += actor->published;
    actor->published = false;
    Access access = {step->number, number, actor->time,
                     (int32_t)(step->at - races->run->bytecode->code), action->kind};
    const Access *rival = shadow_rival(cell, &access, actor->known);
    if (rival)
        report(races, step, action->object, rival, &access);
    shadow_note(&races->shadow, cell, &access, actor->known);
}

Races *races_new(void) {
    Races *races = calloc(1, sizeof *races);
    if (races)
        races->detector = (Detector){.start = start,
                                     .end = end,
                                     .follow = follow,
                                     .release = release,
                                     .acquire = acquire,
                                     .access = check};
    return races;
}

void races_free(Races *races) {
    if (!races)
        return;
    clock_pool_free(&races->pool);
    shadow_free(&races->shadow);
    free(races->actors.items);
    free(races);
}

void races_begin(Races *races, Run *run, const Roster *roster, Sightings *sightings) {
    races->run = run;
    races->sightings = sightings;
    clock_pool_reset(&races->pool);
    shadow_clear(&races->shadow);
    races->actors.count = 0;
    races->failed = !ARRAY_PUSH(&races->actors, (Actor){.published = true});
    detector_begin(&races->detector, run, roster);
}
