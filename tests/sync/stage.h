/* A stage on which a test plays every process itself, one operation at a time. */
#ifndef PEAL_TESTS_SYNC_STAGE_H
#define PEAL_TESTS_SYNC_STAGE_H

#include "../unit.h"
#include "sync/condition.h"
#include "sync/event.h"
#include "sync/join.h"
#include "sync/monitor.h"
#include "sync/synchroniser.h"

enum { ACTORS = 6, MONITORS = 4, SYNCHRONISERS = 4, ENTRIES = 2, CALLS = 16 };

typedef enum { NESTING_RELEASE, NESTING_KEEP, NESTING_GLOBAL } Nesting;

typedef struct {
    Waiter waiter;
    Enrolment enrolments[2];
    Hold holds[CALLS];
    int depth;
} Actor;

typedef struct {
    Monitor monitor;
    _Alignas(Awaiters) char awaiters[sizeof(Awaiters)];
    int64_t variables[2];
    Condition condition;
} Instance;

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
    Instance monitors[MONITORS];
    Synchroniser synchronisers[SYNCHRONISERS];
    _Alignas(CACHE_LINE) char entries[ENTRIES][CACHE_LINE];
} Stage;

extern Stage stage;

#define CONTEXT (&stage.context)

static inline Actor *actor(char name) {
    return &stage.actors[name - 'a'];
}

static inline Waiter *waiter(char name) {
    return &actor(name)->waiter;
}

static inline Entry *entry(int number) {
    return (Entry *)stage.entries[number];
}

/* Four linked monitors with a condition each, and synchronisers, of which the first has two
 * entries. */
void stage_open(Nesting nesting, Discipline discipline);
int stage_close(void **state);

/* The names of those woken since the last call, in alphabetical order. */
const char *woken(void);

int64_t ready_count(void);

#define STAGED(test) cmocka_unit_test_teardown(test, stage_close)

#endif
