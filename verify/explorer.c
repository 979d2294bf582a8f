#include "verify/explorer.h"

#include "runtime/core/owner.h"
#include <stdlib.h>

#include "base/arena.h"
#include "sync/semaphore.h"
#include "verify/outcomes.h"
#include "verify/state.h"

enum { FIRST_KEY_BYTES = 1 << 10, MOST_KEY_BYTES = 64 << 10, STEPS_PER_ASKING = 128 };

static void look_for_races_with(Driver *driver, const Operation *part);

bool explorer_init(Explorer *explorer, const Subject *subject, Safety *safety, Pedigrees *pedigrees,
                   Store *store, bool labels) {
    *explorer =
        (Explorer){.subject = subject, .labels = labels, .may_cycle = subject->program->loops};
    bool is_ready = driver_init(&explorer->driver, subject, safety, pedigrees, store);
    explorer->driver.watch_part = look_for_races_with;
    return is_ready && ARRAY_RESERVE(&explorer->keys, FIRST_KEY_BYTES);
}

void explorer_free(Explorer *explorer) {
    driver_free(&explorer->driver);
    free(explorer->fresh.items);
    free(explorer->endings.items);
    free(explorer->leads.items);
    free(explorer->movers.items);
    free(explorer->intents.items);
    free(explorer->successors.items);
    free(explorer->keys.items);
}

static Machine *machine_of(Explorer *explorer) {
    return &explorer->driver.machine;
}

static Node *node_of(Explorer *explorer, NodeId id) {
    return store_node(machine_of(explorer)->visitor.store, id);
}

/* ---- Hazards ---- */

/* Only the first way to each is kept. */
static void add_lead(Explorer *explorer, HazardKind kind, uint64_t id, Move first, Move second) {
    Machine *machine = machine_of(explorer);
    Codec codec = machine_begin_key(machine, KEY_HAZARD);
    code_number(&codec, id);
    bool is_new;
    machine_intern(machine, &codec, &is_new);
    Lead lead = {kind, explorer->id, explorer->depth, .moves = {first, second}};
    machine_needs(machine, !is_new || ARRAY_PUSH(&explorer->leads, lead));
}

static void note_deadlock(Explorer *explorer) {
    Machine *machine = machine_of(explorer);
    LineSet lines = {0};
    ARRAY_EACH (member, &machine->members)
        if (member->process->waiter.state < WAIT_UNSTARTED)
            line_set_add(&lines, site_line(process_site(machine->run, member->process)));
    add_lead(explorer, HAZARD_DEADLOCK, hazard_id_of_lines(HAZARD_DEADLOCK, &lines), (Move){0},
             (Move){0});
    outcomes_note(machine, OUTCOME_BLOCKED, &explorer->endings);
}

static void note_end(Explorer *explorer, const MoveResult *result, Move move) {
    Machine *machine = machine_of(explorer);
    if (result->outcome == FAULT_MEMORY ||
        (result->outcome == FAULT_PROCESSES && !machine->limits_processes)) {
        machine->gaps |= result->outcome == FAULT_MEMORY ? GAP(MEMORY) : GAP(PROCESSES);
        return;
    }
    if (result->outcome < REQUEST_EXIT) {
        SourceLine line = site_line(site_of(machine->run->bytecode, result->last_step));
        add_lead(explorer, HAZARD_ERROR,
                 hazard_id(HAZARD_ERROR, outcomes_status(result->outcome), line, line), move, move);
    }
    outcomes_note(machine, result->outcome, &explorer->endings);
}

/* A wait that blocks changes nothing, and so does not race with a read. */
static bool is_a_race(const Intent *a, const Intent *b) {
    if (a->operation.object != b->operation.object)
        return false;
    Use low = a->use < b->use ? a->use : b->use;
    Use high = a->use < b->use ? b->use : a->use;
    if (low == USE_READ && high == USE_TAKE)
        return a->operation.value > 0;
    return low <= USE_WRITE && high != USE_READ;
}

/* In that order. */
static void note_race(Explorer *explorer, const Intent *a, const Intent *b) {
    const Run *run = machine_of(explorer)->run;
    const Field *member = member_at(run, process_of(a->operation.self), a->operation.object);
    if ((member && member->starred) || access_is_atomic(run, a->at))
        return;
    uint64_t id = hazard_id(HAZARD_RACE, global_name_at(run, a->operation.object),
                            site_line(site_of(run->bytecode, a->at)),
                            site_line(site_of(run->bytecode, b->at)));
    add_lead(explorer, HAZARD_RACE, id, a->move, b->move);
}

/* False for an operation that cannot race. */
static bool make_intent(Intent *intent, const Operation *operation, Move move) {
    static const Verb *const verbs[] = {[USE_READ] = &verb_read,
                                        [USE_WRITE] = &verb_write,
                                        [USE_TAKE] = &verb_wait,
                                        [USE_GIVE] = &verb_signal};
    *intent = (Intent){*operation, process_of(operation->self)->pc, .move = move};
    while (verbs[intent->use] != operation->verb)
        if (++intent->use == COUNT_OF(verbs))
            return false;
    return true;
}

/* If nothing orders two accesses, then in some schedule both are about to be made. Neither is safe,
 * so such a state is stored. */
static void look_for_races(Explorer *explorer, uint16_t member) {
    Machine *machine = machine_of(explorer);
    Operation next = process_operation(machine->run, machine->members.items[member].process);
    Intent intent;
    if (!make_intent(&intent, &next, (Move){.mover = member}))
        return;
    ARRAY_EACH (other, &explorer->intents)
        if (is_a_race(other, &intent))
            note_race(explorer, other, &intent);
    machine_needs(machine, ARRAY_PUSH(&explorer->intents, intent));
}

/* What an atomic step touches shows only as it is taken. Each access that another process is about
 * to make keeps the first part that races with it. Its address is sought anew, since the state may
 * have been loaded elsewhere. */
static void look_for_races_with(Driver *driver, const Operation *part) {
    Explorer *explorer = container_of(driver, Explorer, driver);
    const Machine *machine = machine_of(explorer);
    Intent own;
    bool can_race = make_intent(&own, part, (Move){0});
    ARRAY_EACH (other, &explorer->intents) {
        if (other->rival)
            continue;
        other->operation =
            process_operation(machine->run, machine->members.items[other->move.mover].process);
        other->is_tested |=
            access_is_test(machine->run, own.at) && other->operation.object == part->object;
        if (can_race && is_a_race(other, &own))
            other->rival = own.at;
    }
}

/* The atomic step comes first, unless the other could then not follow. But a write that came before
 * a test of its variable would be in order. */
static void note_races_of_parts(Explorer *explorer, Move move, const MoveResult *result) {
    ARRAY_EACH (other, &explorer->intents) {
        Intent own = {other->operation, other->rival, .move = move};
        if (other->rival && !result->ends_all)
            note_race(explorer, &own, other);
        else if (other->rival && !(other->is_tested && other->use != USE_READ))
            note_race(explorer, other, &own);
        other->rival = NULL;
        other->is_tested = false;
    }
}

static void survey(Explorer *explorer) {
    Machine *machine = machine_of(explorer);
    explorer->movers.count = explorer->intents.count = 0;
    explorer->waiting = explorer->able = 0;
    explorer->more_wait = false;
    for (size_t i = 0; i < machine->members.count; i++) {
        const Member *member = &machine->members.items[i];
        bool is_ready = machine_is_ready(machine, member->process);
        if (is_ready || timeout_is_pending(member->process)) {
            explorer->able |= pedigree_set(member->pedigree);
            machine_needs(machine, ARRAY_PUSH(&explorer->movers, (uint16_t)i));
        } else if (sync_waits(&member->process->waiter, PATIENCE_ENDLESS)) {
            explorer->waiting |= pedigree_set(member->pedigree);
            explorer->more_wait |= !pedigree_set(member->pedigree);
        }
        if (is_ready && !explorer->subject->allow_races && explorer->subject->program->shares)
            look_for_races(explorer, (uint16_t)i);
    }
}

/* ---- Successors ---- */

static void store_successors(Explorer *explorer) {
    Machine *machine = machine_of(explorer);
    for (; explorer->stored < explorer->successors.count; explorer->stored++) {
        Successor *next = &explorer->successors.items[explorer->stored];
        bool is_new;
        if (!next->length || machine_has_failed(machine))
            continue;
        next->target = store_add(&machine->visitor, explorer->keys.items + next->start,
                                 next->length, next->hash, &is_new);
        if (machine_needs(machine, next->target) && is_new) {
            node_of(explorer, next->target)->parent = explorer->id;
            node_of(explorer, next->target)->move = next->label.move;
            machine_needs(machine, ARRAY_PUSH(&explorer->fresh, next->target));
        }
    }
    explorer->keys.count = 0;
}

static void save_successor(Explorer *explorer, Successor *next) {
    Machine *machine = machine_of(explorer);
    next->start = explorer->keys.count;
    if (!state_save(machine, &explorer->keys))
        return;
    next->length = explorer->keys.count - next->start;
    next->hash = store_hash(explorer->keys.items + next->start, next->length);
    store_prefetch(machine->visitor.store, next->hash);
}

static bool can_go_on(Explorer *explorer) {
    uint64_t work = explorer->driver.steps + machine_of(explorer)->all_overruns;
    if (work >= explorer->next_asking) {
        explorer->next_asking = work + STEPS_PER_ASKING;
        explorer->has_given_up = !explorer->may_go_on(explorer);
    }
    return !explorer->has_given_up && !machine_has_failed(machine_of(explorer));
}

static bool load(Explorer *explorer) {
    Machine *machine = machine_of(explorer);
    if (!can_go_on(explorer))
        return false;
    if (!explorer->is_loaded)
        explorer->is_loaded = state_load(machine, node_of(explorer, explorer->id)->key);
    return !machine_has_failed(machine);
}

/* Returns how many choices the mover has. */
static uint32_t try_move(Explorer *explorer, Move move) {
    Machine *machine = machine_of(explorer);
    if (!load(explorer))
        return 0;
    explorer->is_loaded = false;
    const MoveResult *result =
        driver_move(&explorer->driver, move, node_of(explorer, explorer->id)->move.cut_short);
    if (machine_has_failed(machine))
        return 0;
    if (machine->run->sync.atomics)
        note_races_of_parts(explorer, move, result);
    if (machine->rollback)
        add_lead(explorer, HAZARD_ROLLBACK, machine->rollback, move, move);
    move.cut_short = result->cut_short;
    Successor next = {.label = {result->deeds, move, false}};
    if (result->outcome == OUTCOME_DONE)
        save_successor(explorer, &next);
    else
        note_end(explorer, result, move);
    explorer->transitions++;
    machine_needs(machine, ARRAY_PUSH(&explorer->successors, next));
    if (explorer->keys.count > MOST_KEY_BYTES)
        store_successors(explorer);
    return result->choices;
}

/* A long computation is carried on alone, since the others lose nothing by waiting for safe steps.
 * They get their turn if it comes back to a known state, and now and then in case it never ends. */
static bool carry_on_alone(Explorer *explorer) {
    Machine *machine = machine_of(explorer);
    if (!node_of(explorer, explorer->id)->move.cut_short ||
        (explorer->depth & (explorer->depth - 1)) == 0 || explorer->movers.count == 1)
        return false;
    ARRAY_EACH (mover, &explorer->movers) {
        const Member *member = &machine->members.items[*mover];
        Operation next = process_operation(machine->run, member->process);
        if (!machine_is_ready(machine, member->process) ||
            !step_is_safe(explorer->driver.safety, machine, &next, member->pedigree))
            continue;
        size_t known = explorer->fresh.count;
        try_move(explorer, (Move){.mover = *mover});
        store_successors(explorer);
        if (explorer->fresh.count > known)
            return true;
        break;
    }
    explorer->successors.count = explorer->stored = 0;
    return false;
}

static void try_every_move(Explorer *explorer) {
    ARRAY_EACH (mover, &explorer->movers)
        for (uint32_t choice = 0, choices = 1; choice < choices; choice++) {
            /* In an atomic step, one choice may lead to more than another. */
            uint32_t found = try_move(explorer, (Move){*mover, choice, false});
            choices = found && found < choices ? choices : found;
        }
    store_successors(explorer);
}

static void write_exits(const Explorer *explorer, Exits *exits) {
    for (uint32_t i = 0; i < exits->count; i++)
        exits->targets[i] = explorer->successors.items[i].target;
    if (!explorer->labels)
        return;
    Labels *labels = labels_of(exits);
    labels->waiting = explorer->waiting;
    labels->able = explorer->able;
    for (uint32_t i = 0; i < exits->count; i++)
        labels->labels[i] = explorer->successors.items[i].label;
}

/* Without labels only deadlocks are sought, and a state in which all get on is in none. */
static void keep_exits(Explorer *explorer) {
    Machine *machine = machine_of(explorer);
    uint32_t count = (uint32_t)explorer->successors.count;
    PedigreeSet unmoved = explorer->waiting;
    bool is_idle = true;
    ARRAY_EACH (next, &explorer->successors) {
        unmoved &= ~next->label.deeds.movers;
        is_idle &= next->label.deeds.is_idle;
    }
    bool has_waiters = unmoved || explorer->more_wait;
    bool is_of_interest = has_waiters || is_idle || explorer->labels;
    if (!explorer->may_cycle || !is_of_interest || !can_go_on(explorer))
        return;
    size_t label_bytes = explorer->labels ? sizeof(Labels) + count * sizeof(Label) : 0;
    NodeId id = store_allocate(&machine->visitor, exits_bytes(count) + label_bytes);
    if (!machine_needs(machine, id))
        return;
    Exits *exits = store_at(machine->visitor.store, id);
    *exits = (Exits){unmoved, count, is_idle, has_waiters};
    write_exits(explorer, exits);
    node_of(explorer, explorer->id)->exits = id;
}

bool explorer_add_start(Explorer *explorer) {
    Successor start = {0};
    save_successor(explorer, &start);
    machine_needs(machine_of(explorer), ARRAY_PUSH(&explorer->successors, start));
    store_successors(explorer);
    return !machine_has_failed(machine_of(explorer));
}

bool explorer_expand(Explorer *explorer, NodeId id, uint64_t depth) {
    explorer->id = id;
    explorer->depth = depth;
    explorer->is_loaded = false;
    explorer->successors.count = explorer->stored = 0;
    if (!load(explorer))
        return false;
    survey(explorer);
    if (!explorer->movers.count) {
        note_deadlock(explorer);
    } else {
        if (!carry_on_alone(explorer))
            try_every_move(explorer);
        keep_exits(explorer);
    }
    return can_go_on(explorer);
}
