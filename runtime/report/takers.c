#include "runtime/report/takers.h"

#include <stdlib.h>

#include "base/array.h"
#include "runtime/core/cobegin.h"
#include "runtime/core/stack.h"
#include "sync/semaphore.h"

typedef struct {
    Taker taker;
    uint32_t number; /* of that process, since its address may be used again */
} Taking;

/* Where memory runs out it just knows less. It serves plain runs, however long, so it keeps nothing
 * for each process that has ended, as a Roster does. */
struct Takers {
    Observer observer;
    Map indexes; /* for a semaphore, 1 + its index in `takings` */
    ARRAY(Taking) takings;
    Map numbers;  /* for the address of a live process */
    Map launches; /* for a routine, how many processes have been started in it */
    uint32_t started;
};

static void note_taking(Takers *takers, const Run *run, const Action *action) {
    const Process *process = process_of(action->process);
    uint32_t *index = map_at(&takers->indexes, (uintptr_t)action->object);
    if (index && !*index && ARRAY_PUSH(&takers->takings, (Taking){0}))
        *index = (uint32_t)takers->takings.count;
    /* Its pc is past the wait, whether that has blocked or not. */
    if (index && *index)
        takers->takings.items[*index - 1] =
            (Taking){{process, process_routine(run, process), process->pc - 1},
                     map_get(&takers->numbers, (uintptr_t)process)};
}

static void set_number(Takers *takers, const Process *process, uint32_t value) {
    uint32_t *number = map_at(&takers->numbers, (uintptr_t)process);
    if (number)
        *number = value;
}

static void note_start(Takers *takers, const Run *run, const Process *process) {
    uint32_t *launches = map_at(&takers->launches, (uintptr_t)process_routine(run, process));
    if (launches)
        ++*launches;
    set_number(takers, process, ++takers->started);
}

static void see(Observer *observer, const Step *step, const Action *action) {
    Takers *takers = container_of(observer, Takers, observer);
    if (action->kind == ACTION_START)
        note_start(takers, step->run, process_of(action->process));
    else if (action->kind != ACTION_ACQUIRE)
        for (const Process *ended = NULL; (ended = process_ended_by(action, ended));)
            set_number(takers, ended, 0);
    else if (action->of == &semaphore_kind)
        note_taking(takers, step->run, action);
}

Takers *takers_new(void) {
    Takers *takers = calloc(1, sizeof *takers);
    if (takers)
        takers->observer =
            (Observer){see, .wants = ACTION(ACQUIRE) | ACTION(START) | ACTION(END) | ACTION(STOP)};
    return takers;
}

Observer *takers_observer(Takers *takers) {
    return &takers->observer;
}

void takers_free(Takers *takers) {
    if (!takers)
        return;
    map_free(&takers->numbers);
    map_free(&takers->indexes);
    map_free(&takers->launches);
    free(takers->takings.items);
    free(takers);
}

const Taker *takers_find(Takers *takers, const void *semaphore) {
    uint32_t index = takers ? map_get(&takers->indexes, (uintptr_t)semaphore) : 0;
    if (!index)
        return NULL;
    Taking *taking = &takers->takings.items[index - 1];
    const Process *process = taking->taker.process;
    if (taking->number && map_get(&takers->numbers, (uintptr_t)process) != taking->number)
        taking->taker.process = NULL;
    return &taking->taker;
}

uint32_t takers_number_of_namesake(const Takers *takers, const Run *run, const Process *process) {
    const Routine *routine = process_routine(run, process);
    if (!takers || map_get(&takers->launches, (uintptr_t)routine) < 2)
        return 0;
    for (int32_t i = 0; i < routine->parameter_count; i++)
        if (run->bytecode->variables[routine->first_variable + i].kind != VARIABLE_LINK)
            return 0;
    return map_get(&takers->numbers, (uintptr_t)process);
}
