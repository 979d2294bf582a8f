/* A process *releases* what it has seen into the clock of a semaphore, monitor or event, and
 * whoever *acquires* that clock comes after all of it. An operation releases just before its step.
 * It acquires just before the process's next step, by when any wait is over; nothing in between
 * can race, since a step touches shared memory only in its first instruction.
 *
 * Where the language leaves room, the order is taken to be the stronger, so that no report is
 * false: a wait comes after every earlier signal, and whoever counts the processes comes after
 * those that it can tell have started others, woken them, blocked or ended. */
#include "stress/races.h"

#include <stdlib.h>

#include "stress/decode.h"
#include "stress/shadow.h"
#include "sync/monitor.h"
#include "sync/team.h"

typedef struct {
    Clock *known; /* of the other processes; its own entry may lag */
    Clock *inbox; /* from those that woke it, and its children that have ended */
    Clock *made_ready;
    uint32_t time;  /* of its latest access */
    bool published; /* that time, so that its next access needs a new one */
    Opcode last_op;
    const Event *event; /* at which it last waited, */
    bool odd_round;     /* and for which round */
} Actor;

struct Races {
    const Run *run;
    const Roster *roster;
    Sightings *sightings;
    ClockPool pool;
    Shadow shadow;
    ARRAY(Actor) actors;
    ARRAY(Clock *) monitors;
    Clock *active, *ready; /* of those who have changed activeinsystem, and readyinsystem */
    Clock *restored;       /* for starred variables that a restore or a backup writes */
    bool failed;
};

bool races_are_possible(const Program *bytecode) {
    const bool *uses = bytecode->uses;
    return uses[OP_GET_SHARED] || uses[OP_SET_SHARED] || uses[OP_GET_SHARED_AT] ||
           uses[OP_SET_SHARED_AT];
}

Races *races_new(void) {
    return calloc(1, sizeof(Races));
}

void races_free(Races *races) {
    if (!races)
        return;
    clock_pool_free(&races->pool);
    shadow_free(&races->shadow);
    free(races->actors.items);
    free(races->monitors.items);
    free(races);
}

bool races_failed(const Races *races) {
    return races->failed || races->pool.failed || races->shadow.failed;
}

/* All that has happened comes before all that will, so none of it need be remembered. */
static void forget_everything(Races *races) {
    clock_pool_reset(&races->pool);
    shadow_clear(&races->shadow);
    races->active = races->ready = races->restored = NULL;
    ARRAY_EACH (monitor, &races->monitors)
        *monitor = NULL;
    races->actors.items[0] = (Actor){.published = true};
}

void races_begin(Races *races, const Run *run, const Roster *roster, Sightings *sightings) {
    size_t monitors = (size_t)run->bytecode->monitor_count;
    races->run = run;
    races->roster = roster;
    races->sightings = sightings;
    races->failed = !ARRAY_RESERVE(&races->monitors, monitors) || !ARRAY_RESERVE(&races->actors, 1);
    if (races->failed)
        return;
    races->monitors.count = monitors;
    races->actors.count = 1;
    forget_everything(races);
}

void races_stopping_all(Races *races) {
    if (!races_failed(races))
        forget_everything(races);
}

static void release(Races *races, uint32_t number, Clock **clock) {
    Actor *actor = &races->actors.items[number];
    clock_join(&races->pool, clock, actor->known);
    clock_raise(&races->pool, clock, number, actor->time);
    actor->published = true;
}

static void acquire(Races *races, Actor *actor, Clock *clock) {
    clock_join(&races->pool, &actor->known, clock);
}

static Cell *cell_of(Races *races, const Process *process, const void *address) {
    return shadow_cell(&races->shadow, &races->pool, races->run, races->roster, process, address);
}

static Clock **clock_of_monitor(Races *races, const Hold *hold) {
    return &races->monitors
                .items[races->run->bytecode->nested == NESTED_GLOBAL ? 0 : hold->monitor];
}

/* ---- Accesses ---- */

static void report(Races *races, const Slot *address, const Access *earlier, const Access *later) {
    const Variable *global = decode_global(races->run, address);
    Sighting sighting = {
        .kind = HAZARD_RACE,
        .id = hazard_id(HAZARD_RACE, global ? global->name : "", earlier->line, later->line),
        .steps = {earlier->step, later->step},
        .processes = {earlier->process, later->process},
    };
    if (!races_failed(races))
        sightings_add(races->sightings, &sighting);
}

static void check(Races *races, uint32_t number, Cell *cell, const Slot *address, AccessKind kind) {
    Actor *actor = &races->actors.items[number];
    const Process *process = roster_process(races->roster, number);
    actor->time += actor->published;
    actor->published = false;
    Access access = {races->run->steps, number, actor->time,
                     site_of(races->run->bytecode, process->pc)->line, kind};
    const Access *rival = shadow_rival(cell, &access, actor->known);
    if (rival)
        report(races, address, rival, &access);
    shadow_note(&races->shadow, cell, &access, actor->known);
}

static bool is_starred(const Run *run, const Slot *address) {
    const Variable *global = run->bytecode->monitor_count ? decode_global(run, address) : NULL;
    return global && global->starred;
}

static void read_or_write(Races *races, uint32_t number, Cell *cell, const Slot *address,
                          bool writes) {
    if (!is_starred(races->run, address)) {
        check(races, number, cell, address, writes ? ACCESS_WRITE : ACCESS_READ);
    } else if (writes) {
        release(races, number, &cell->clocks[0]);
    } else {
        acquire(races, &races->actors.items[number], cell->clocks[0]);
        acquire(races, &races->actors.items[number], races->restored);
    }
}

/* A wait that blocks gets the semaphore's clock when it is woken. */
static void touch_variable(Races *races, uint32_t number, const Process *process) {
    const Slot *address = decode_address(races->run, process);
    Cell *cell = address ? cell_of(races, process, address) : NULL;
    Opcode op = process->pc->op;
    if (!cell)
        return;
    if (op != OP_WAIT && op != OP_SIGNAL) {
        read_or_write(races, number, cell, address, decode_is_write(op));
        return;
    }
    bool blocks = op == OP_WAIT && address->value <= 0;
    if (op == OP_WAIT && !blocks)
        acquire(races, &races->actors.items[number], cell->clocks[0]);
    if (!is_starred(races->run, address))
        check(races, number, cell, address, blocks ? ACCESS_BLOCKED_WAIT : ACCESS_SEMAPHORE);
    if (op == OP_SIGNAL)
        release(races, number, &cell->clocks[0]);
}

/* ---- Releases ---- */

static void release_into_event(Races *races, uint32_t number, const Process *process,
                               const Event *event) {
    Cell *cell = cell_of(races, process, event);
    if (cell)
        release(races, number, &cell->clocks[event->odd_round]);
}

/* A member is never more than one round behind, so two clocks are enough. */
static void use_event(Races *races, uint32_t number, const Process *process) {
    Actor *actor = &races->actors.items[number];
    const Event *event = (const Event *)process->frame[process->pc->a].reference;
    const Enrolment *enrolment = event_enrolment(&process->waiter, event);
    bool awaits = process->pc->op == OP_EVENT_AWAIT;
    actor->event = event;
    actor->odd_round = awaits && enrolment ? enrolment->odd_round : event->odd_round;
    if (!awaits)
        release_into_event(races, number, process, event);
}

static void make_ready(Races *races, uint32_t number, const Process *process) {
    uint64_t key = (uint64_t)process->frame[process->pc->a].value;
    const TableNode *node = *shard_find(table_shard(&races->run->sync.identities, key), key);
    if (!node)
        return;
    const Process *target = process_of(container_of(node, Identity, node)->waiter);
    release(races, number, &races->actors.items[roster_number(races->roster, target)].made_ready);
}

static void end(Races *races, uint32_t number, const Process *process) {
    const Waiter *waiter = &process->waiter;
    if (process_is_main(process))
        return;
    for (unsigned i = 0; i < waiter->enrolment_count; i++)
        if (waiter_enrolments(waiter)[i].state != ENROLMENT_RESIGNED)
            release_into_event(races, number, process, waiter_enrolments(waiter)[i].event);
    uint32_t parent = roster_number(races->roster, process_of(waiter->team->parent));
    release(races, number, &races->actors.items[parent].inbox);
    if (races->run->sync.plan.census)
        release(races, number, &races->active);
}

static void start_team(Races *races, uint32_t number) {
    size_t count = races->roster->processes.count;
    Clock *inherited = NULL;
    races->failed = !ARRAY_RESERVE(&races->actors, count);
    if (races->failed)
        return;
    release(races, number, &inherited);
    if (races->run->sync.plan.census)
        release(races, number, &races->active);
    while (races->actors.count < count) {
        Actor *child = &races->actors.items[races->actors.count++];
        *child = (Actor){.published = true};
        acquire(races, child, inherited);
    }
    clock_clear(&races->pool, &inherited);
}

static void begin_operation(Races *races, uint32_t number, const Process *process) {
    Actor *actor = &races->actors.items[number];
    switch (actor->last_op = process->pc->op) {
    case OP_COEND:
        start_team(races, number);
        break;
    case OP_END:
        end(races, number, process);
        break;
    case OP_READY:
        acquire(races, actor, races->ready);
        acquire(races, actor, races->active);
        break;
    case OP_ACTIVE:
        acquire(races, actor, races->active);
        break;
    case OP_RESUME:
    case OP_TRANSFER:
        make_ready(races, number, process);
        break;
    case OP_RESTORE:
        release(races, number, &races->restored);
        break;
    case OP_EVENT_SYNC:
    case OP_EVENT_ARRIVE:
    case OP_EVENT_AWAIT:
    case OP_EVENT_RESIGN:
        use_event(races, number, process);
        break;
    default:
        touch_variable(races, number, process);
    }
}

/* ---- Acquires ---- */

/* The caller stays blocked throughout, so it is as it was when it called. */
static void meet_caller(Races *races, Actor *server, const Waiter *caller) {
    release(races, roster_number(races->roster, process_of(caller)), &server->known);
}

static void finish_operation(Races *races, Actor *actor, const Process *process) {
    Opcode op = actor->last_op;
    if (actor->inbox) {
        acquire(races, actor, actor->inbox);
        clock_clear(&races->pool, &actor->inbox);
    }
    if (decode_moves_monitors(op)) {
        for (const Hold *hold = process->waiter.holds; hold; hold = hold->outer)
            acquire(races, actor, *clock_of_monitor(races, hold));
    } else if (op == OP_SELECT && process->waiter.serving) {
        meet_caller(races, actor, process->waiter.serving);
    } else if (op == OP_SUSPEND || op == OP_TRANSFER) {
        acquire(races, actor, actor->made_ready);
    } else if (op == OP_EVENT_SYNC || op == OP_EVENT_AWAIT) {
        const Cell *cell = cell_of(races, process, actor->event);
        acquire(races, actor, cell ? cell->clocks[actor->odd_round] : NULL);
    }
}

/* To release into a monitor that it goes on holding is harmless: nobody acquires that clock before
 * the release that counts. */
void races_before(Races *races, uint32_t number) {
    if (races_failed(races))
        return;
    const Process *process = roster_process(races->roster, number);
    finish_operation(races, &races->actors.items[number], process);
    if (decode_moves_monitors(process->pc->op))
        for (const Hold *hold = process->waiter.holds; hold; hold = hold->outer)
            release(races, number, clock_of_monitor(races, hold));
    begin_operation(races, number, process);
}

/* Every other kind of wait has a clock of its own. */
void races_woke(Races *races, uint32_t waker, uint32_t woken) {
    if (races_failed(races))
        return;
    Actor *actor = &races->actors.items[woken];
    Opcode op = actor->last_op;
    if (races->run->bytecode->uses[OP_READY])
        release(races, waker, &races->ready);
    if (op == OP_CALL_ENTRY || op == OP_TRY_ENTRY) {
        release(races, waker, &actor->inbox);
    } else if (op == OP_WAIT) {
        const Process *process = roster_process(races->roster, woken);
        const Cell *cell = cell_of(races, process, process->frame[process->pc[-1].a].reference);
        clock_join(&races->pool, &actor->inbox, cell ? cell->clocks[0] : NULL);
    }
}

void races_after(Races *races, uint32_t number) {
    if (races_failed(races))
        return;
    Actor *actor = &races->actors.items[number];
    const Waiter *waiter = &roster_process(races->roster, number)->waiter;
    if (waiter->state == WAIT_FINISHED) {
        clock_clear(&races->pool, &actor->known);
        clock_clear(&races->pool, &actor->made_ready);
    } else if (waiter->state != WAIT_NONE) {
        if (waiter->snapshots)
            release(races, number, &races->restored);
        if (races->run->bytecode->uses[OP_READY])
            release(races, number, &races->ready);
    }
}
