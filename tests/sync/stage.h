/* A stage on which a test plays every process itself, one operation at a time. */
#ifndef PEAL_TESTS_SYNC_STAGE_H
#define PEAL_TESTS_SYNC_STAGE_H

#include "../unit.h"
#include "sync/event.h"
#include "sync/monitor.h"
#include "sync/team.h"

enum { ACTORS = 6, MONITORS = 4 };

typedef struct {
    Waiter waiter;
    Enrolment enrolments[2];
    Hold holds[MONITORS];
    int depth;
} Actor;

/* The actors are called a to f. They start as the ready members of one team. */
typedef struct {
    Sync sync;
    SyncContext context;
    Quota quota;
    Allowance memory;
    Sched *sched;
    Team team;
    Waiter main;
    Actor actors[ACTORS];
    int64_t variables[MONITORS][2];
} Stage;

extern Stage stage;

#define CONTEXT (&stage.context)

static inline Actor *actor(char name) {
    return &stage.actors[name - 'a'];
}

static inline Waiter *waiter(char name) {
    return &actor(name)->waiter;
}

/* Four linked monitors with a condition each, and a synchroniser with two entries. */
void stage_open(Nesting nesting, Discipline discipline);
int stage_close(void **state);

/* The names of those woken since the last call, in alphabetical order. */
const char *woken(void);

int64_t ready_count(void);

#define STAGED(test) cmocka_unit_test_teardown(test, stage_close)

#endif
