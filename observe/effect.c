#include "observe/effect.h"

#include <stdlib.h>
#include <xxhash.h>

#include "runtime/core/extent.h"
#include "runtime/core/operation.h"
#include "runtime/core/owner.h"
#include "runtime/core/part.h"
#include "runtime/core/stack.h"
#include "runtime/io/input.h"
#include "sync/monitor.h"
#include "sync/select.h"
#include "sync/semaphore.h"
#include "sync/synchroniser.h"

enum { TAKES = 1, GIVES = 2, KNOWN = 4 };

typedef struct Stretch {
    const int64_t *first;
    size_t count;
} Stretch;

typedef struct KnownServer {
    Server server;
    bool is_known;
} KnownServer;

/* A semaphore, with all that the text does not tell apart from it. */
typedef struct {
    const void *stand_in;
    const Variable *variable; /* that it is in, or NULL if that is not known */
    int64_t slot;             /* there, if each subscript were the first */
} Semaphore;

static Semaphore semaphore_of(const Run *run, Operation operation) {
    const void *address = operation.object;
    Location where = locate_nearby(run, process_of(operation.self), address);
    const void *stand_in = object_stand_in(run, process_of(operation.self), address);
    if (!where.whole.type)
        return (Semaphore){.stand_in = stand_in};
    return (Semaphore){stand_in, where.variable, part_slot_in_first_element(&where.whole, address)};
}

/* Even through a reference, a field of a record is only ever that field of such a record. */
static bool may_name(const Program *bytecode, const Instruction *at, const Semaphore *it) {
    int32_t root = site_of(bytecode, at)->variable;
    if (root == ABSENT || !it->variable)
        return true;
    const Type *named = type_innermost(bytecode->variables[root].type);
    int64_t slot = it->slot;
    for (const Type *type = type_innermost(it->variable->type); type->kind == TYPE_RECORD;) {
        if (type == named)
            return slot == at->k;
        const Field *field = type_field_at(type, slot);
        slot -= field->slot;
        type = type_innermost(field->type);
    }
    return named->kind != TYPE_RECORD;
}

static uint32_t uses_in(const Run *run, const Routine *routine, const Semaphore *semaphore) {
    const Program *bytecode = run->bytecode;
    uint32_t uses = 0;
    for (int32_t i = routine->entry; i < routine->end; i++) {
        Operation operation = operation_foreseen(run, &bytecode->code[i], 0);
        if (operation.verb && operation.verb->kind == &semaphore_kind &&
            (!operation.object || operation.object == semaphore->stand_in) &&
            may_name(bytecode, &bytecode->code[i], semaphore))
            uses |= operation.verb == &verb_wait ? TAKES : GIVES;
    }
    return uses;
}

static uint32_t uses_by(const Run *run, const Routine *root, const Semaphore *semaphore) {
    const Program *bytecode = run->bytecode;
    size_t count = (size_t)bytecode->routine_count, queued = 0;
    bool *reached = calloc(count, sizeof *reached);
    const Routine **queue = calloc(count, sizeof(const Routine *));
    uint32_t uses = reached && queue ? KNOWN : 0;
    if (uses) {
        reached[root - bytecode->routines] = true;
        queue[queued++] = root;
    }
    for (size_t next = 0; next < queued; next++) {
        uses |= uses_in(run, queue[next], semaphore);
        for (int32_t i = queue[next]->entry; i < queue[next]->end; i++) {
            const Instruction *at = &run->program->bytecode->code[i];
            if (is_call(at) && !reached[at->b]) {
                reached[at->b] = true;
                queue[queued++] = &bytecode->routines[at->b];
            }
        }
    }
    free(reached);
    free(queue);
    return uses;
}

/* To take a lock so as to look at something is no work, but to hand something to another process
 * is. So is a critical section that looks at nothing, since it must stand for work. */
static bool is_used_as_lock(Gauge *gauge, const Run *run, Operation operation) {
    const Routine *root = process_routine(run, process_of(operation.self));
    if (operation.verb == &verb_wait &&
        !looks_under_lock(run->bytecode, process_of(operation.self)->pc))
        return false;
    Semaphore semaphore = semaphore_of(run, operation);
    uint64_t key[] = {(uint64_t)(root - run->bytecode->routines),
                      (uint64_t)((const Slot *)semaphore.stand_in - run->globals),
                      (uintptr_t)semaphore.variable, (uint64_t)semaphore.slot};
    uint32_t *uses = map_at(&gauge->uses, XXH3_64bits(key, sizeof key) | 1);
    if (uses && !*uses)
        *uses = uses_by(run, root, &semaphore);
    gauge->failed |= !uses || !*uses;
    return uses && *uses == (KNOWN | TAKES | GIVES);
}

/* To pass a message is work, and to find that none can be passed is only a look. */
static Effect effect_of_select(const Gauge *gauge, const Selection *selection) {
    bool accepts = false;
    FOR_EACH_OPTION (option, selection) {
        if (option->kind == OPTION_SEND
                ? channel_may_send(option->object, option->shape)
                : option->kind == OPTION_RECEIVE && channel_may_receive(option->object))
            return EFFECT_WORK;
        accepts |= option->kind == OPTION_ACCEPT;
    }
    return accepts && !(gauge->server && gauge->server->only_serves) ? EFFECT_CHANCE : EFFECT_NONE;
}

static Effect effect_of(Gauge *gauge, const Run *run, const Operation *operation) {
    const Verb *verb = operation->verb;
    if (!verb)
        return EFFECT_NONE;
    const Instruction *at = process_of(operation->self)->pc;
    if (verb->writes && scalar_load(access_type(run, at), operation->object) != operation->value)
        return stores_known_value(run->bytecode, at) ? EFFECT_FLAG : EFFECT_WORK;
    if (verb->kind == &semaphore_kind && !is_used_as_lock(gauge, run, *operation))
        return EFFECT_WORK;
    if (verb == &verb_select && gauge->server && gauge->server->only_serves)
        return EFFECT_NONE;
    if (verb == &verb_select_freely)
        return effect_of_select(gauge, operation->selection);
    if (channel_is_found_spent(operation))
        return EFFECT_NONE;
    if (verb == &verb_call && ((const Entry *)operation->object)->synchroniser->launches == 1)
        return EFFECT_NONE; /* there is no choice of server */
    return verb->effect;
}

static void cover(Gauge *gauge, const Monitor *monitor, const MonitorPlan *plan) {
    gauge->failed |= !ARRAY_PUSH(&gauge->monitors, (Stretch){monitor_variables(monitor, plan),
                                                             (size_t)plan->variable_count});
}

/* One that it leaves may be gone by the end of the step. */
static void cover_monitors(Gauge *gauge, const Run *run, const Operation *operation) {
    const Hold *hold = operation->self->holds;
    if (operation->verb == &verb_enter)
        cover(gauge, operation->monitor, operation->plan);
    if (operation->verb == &verb_leave && !hold->reentries)
        hold = hold->outer;
    for (; hold; hold = hold->outer)
        cover(gauge, hold->monitor, hold_plan(&run->sync, hold));
}

static const Server *server_of(Gauge *gauge, const Run *run, const Process *process) {
    const Routine *routine = process_routine(run, process);
    if (routine->synchroniser == ABSENT)
        return NULL;
    gauge->failed |= !ARRAY_RESERVE(&gauge->servers, (size_t)run->bytecode->synchroniser_count);
    if (gauge->failed)
        return NULL;
    KnownServer *known = &gauge->servers.items[routine->synchroniser];
    if (!known->is_known)
        gauge->failed |= !server_study(&known->server, run->bytecode, routine);
    known->is_known = true;
    return &known->server;
}

static uint64_t hash_slots(Gauge *gauge, const void *first, size_t count, uint64_t hash) {
    gauge->bytes += count * sizeof(Slot);
    return count ? XXH3_64bits_withSeed(first, count * sizeof(Slot), hash) : hash;
}

static uint64_t hash_server(Gauge *gauge, uint64_t hash) {
    ARRAY_EACH (own, &gauge->server->memory) {
        const Variable *variable = *own;
        const Slot *slots = gauge->frame + variable->slot;
        if (variable->kind == VARIABLE_VALUE) {
            hash = hash_slots(gauge, slots, (size_t)variable->length, hash);
            continue;
        }
        const Extent *extent =
            extent_of_variable(gauge->program, gauge->process, gauge->frame, variable);
        hash = extent ? hash_slots(gauge, extent->slots, extent->bytes / sizeof(Slot), hash) : hash;
    }
    return hash;
}

static uint64_t hash_variables(Gauge *gauge) {
    uint64_t hash = gauge->input ? input_mark(gauge->input) : 0;
    ARRAY_EACH (variables, &gauge->monitors)
        hash = hash_slots(gauge, variables->first, variables->count, hash);
    return gauge->server ? hash_server(gauge, hash) : hash;
}

void gauge_begin(Gauge *gauge, const Run *run, const Operation *operation) {
    gauge->program = run->program;
    gauge->process = process_of(operation->self);
    gauge->caller = operation->self->serving;
    gauge->server =
        run->bytecode->synchroniser_count ? server_of(gauge, run, gauge->process) : NULL;
    gauge->frame = gauge->server ? process_first_frame(run->program, gauge->process) : NULL;
    gauge->effect = effect_of(gauge, run, operation);
    gauge->monitors.count = 0;
    if (gauge->effect == EFFECT_WORK)
        return;
    gauge->input = run->program->reads ? run->input : NULL;
    cover_monitors(gauge, run, operation);
    gauge->hash = hash_variables(gauge);
}

void gauge_see(Gauge *gauge, const Step *step, const Action *action) {
    Effect effect = action->kind == ACTION_PART ? effect_of(gauge, step->run, &step->operation)
                    : gauge->server && gauge->server->only_serves ? EFFECT_NONE
                                                                  : EFFECT_WORK;
    gauge->effect = effect < gauge->effect ? effect : gauge->effect;
}

/* A process that has ended may have given its frame up. */
Effect gauge_end(Gauge *gauge) {
    bool has_ended = gauge->server && gauge->process->waiter.state == WAIT_FINISHED;
    if (gauge->server && !gauge->caller && !has_ended)
        gauge->caller = gauge->process->waiter.serving;
    if (gauge->failed || has_ended || gauge->effect == EFFECT_WORK)
        return EFFECT_WORK;
    if (gauge->input && input_has_queued(gauge->input, &gauge->process->waiter))
        return EFFECT_WORK; /* it will take the same step again, which is no sign of a loop */
    return hash_variables(gauge) == gauge->hash ? gauge->effect : EFFECT_WORK;
}

/* A server waits for nobody in particular, and what it does is its caller's work. */
Workers gauge_workers(const Gauge *gauge, Effect effect) {
    bool works = effect == EFFECT_WORK;
    return (Workers){works || gauge->server ? gauge->process : NULL,
                     works && gauge->caller ? process_of(gauge->caller) : NULL};
}

void gauge_free(Gauge *gauge) {
    for (size_t i = 0; i < gauge->servers.capacity; i++)
        free(gauge->servers.items[i].server.memory.items);
    free(gauge->servers.items);
    free(gauge->monitors.items);
    map_free(&gauge->uses);
}
