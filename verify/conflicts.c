#include "verify/conflicts.h"

#include <stdlib.h>

#include "runtime/core/operation.h"

enum {
    MOST_GLOBALS = 1 << 16,
    MOST_LOCALS = 1 << 14,
    PATIENCE = 6, /* revisions, after which an array counts as one variable, and so do all locals */
};

static bool shares_locals(const Program *bytecode) {
    for (int32_t i = 0; i < bytecode->variable_count; i++) {
        const Variable *variable = &bytecode->variables[i];
        bool holds_data = variable_is_data(variable) || variable->kind == VARIABLE_DESCRIPTOR;
        if (variable->routine > MAIN_ROUTINE &&
            ((holds_data && variable->shared) || (variable->type && variable->type->holds_object)))
            return true;
    }
    return false;
}

static bool packs_chars(const Type *type) {
    for (int32_t i = 0; i < type->field_count; i++)
        if (packs_chars(type->fields[i].type))
            return true;
    return type->element && (type->element->kind == TYPE_CHAR || packs_chars(type->element));
}

static const Variable *first_global(const Program *bytecode) {
    return &bytecode->variables[bytecode->routines[MAIN_ROUTINE].first_variable];
}

static const Variable *end_of_globals(const Program *bytecode) {
    return first_global(bytecode) + bytecode->routines[MAIN_ROUTINE].variable_count;
}

static uint32_t count_chars(const Program *bytecode) {
    int64_t count = 1;
    for (const Variable *global = first_global(bytecode); global < end_of_globals(bytecode);
         global++)
        if (packs_chars(global->type))
            count = (int64_t)(global->slot + global->length) * (SLOT_BYTES - 1);
    return count < MOST_GLOBALS ? (uint32_t)count : MOST_GLOBALS;
}

bool conflicts_init(Conflicts *conflicts, const PealProgram *program, const Pedigrees *pedigrees) {
    const Program *bytecode = program->bytecode;
    uint32_t slots = (uint32_t)bytecode->routines[MAIN_ROUTINE].frame_slots;
    *conflicts = (Conflicts){
        program, pedigrees, .globals = slots < MOST_GLOBALS ? slots : MOST_GLOBALS,
        .chars = count_chars(bytecode), .locals = shares_locals(bytecode) ? MOST_LOCALS : 1};
    conflicts->doors = bytecode->monitor_count + bytecode->synchroniser_count
                           ? conflicts->globals / LINE_SLOTS + 1
                           : 1;
    conflicts->objects = object_of_door(conflicts, 0) + conflicts->doors;
    conflicts->assumed = calloc(conflicts->objects, sizeof *conflicts->assumed);
    conflicts->seen = calloc(conflicts->objects, sizeof *conflicts->seen);
    return conflicts->assumed && conflicts->seen;
}

void conflicts_free(Conflicts *conflicts) {
    free(conflicts->assumed);
    free(conflicts->seen);
}

static Actors joined(const Conflicts *conflicts, Actors a, Actors b) {
    return actors_joined(conflicts->pedigrees, a, b);
}

static bool commute(Use a, Use b) {
    static const uint8_t partners[USE_KINDS] = {[USE_READ] = 1 << USE_READ,
                                                [USE_TAKE] = 1 << USE_GIVE,
                                                [USE_GIVE] = 1 << USE_TAKE | 1 << USE_GIVE};
    return partners[a] >> b & 1;
}

/* A raise that does not fault loses nothing by coming before a take. But a take that came first
 * could hide the fault of a raise. */
static bool may_precede(Use use, Use other) {
    return commute(use, other) || (use == USE_RAISE && other == USE_TAKE);
}

/* ---- During a pass ---- */

static void note_bits(Conflicts *conflicts, _Atomic MutexSet *set, MutexSet more) {
    if (more & ~*set) {
        *set |= more;
        conflicts->has_news = true;
    }
}

static void note(Conflicts *conflicts, uint32_t object, Use use, Actors actor, MutexSet without) {
    SeenUsage *seen = &conflicts->seen[object];
    for (Actors known = seen->users[use]; joined(conflicts, known, actor) != known;)
        if (atomic_compare_exchange_weak(&seen->users[use], &known,
                                         joined(conflicts, known, actor)))
            conflicts->has_news = true;
    note_bits(conflicts, &seen->without[use], without);
}

bool conflicts_allow(Conflicts *conflicts, uint32_t object, Use use, Actors actor, MutexSet held) {
    const Usage *usage = &conflicts->assumed[object];
    MutexSet without = conflicts->mutexes & ~held;
    if (joined(conflicts, usage->users[use], actor) != usage->users[use] ||
        (without & ~usage->without[use]))
        note(conflicts, object, use, actor, without);
    if (use == USE_WRITE)
        note_bits(conflicts, &conflicts->misused, usage->mutex);
    for (Use other = 0; other < USE_KINDS; other++)
        if (usage->users[other] != NOBODY && !may_precede(use, other) &&
            actors_are_rivals(conflicts->pedigrees, usage->users[other], actor) &&
            !(held & ~usage->without[other]))
            return false;
    return true;
}

void conflicts_note_rewriting(Conflicts *conflicts, int32_t first, int32_t count) {
    size_t stride = conflicts->chars > 1 ? 1 : SLOT_BYTES;
    for (size_t offset = (size_t)first * SLOT_BYTES; offset < (size_t)(first + count) * SLOT_BYTES;
         offset += stride)
        conflicts_allow(conflicts, object_of_global(conflicts, offset), USE_WRITE, HOLDER, 0);
}

/* One that blocks is counted as holding, which does no harm as it does nothing until it does. */
MutexSet conflicts_hold(Conflicts *conflicts, MutexSet held, uintptr_t slot, Use use,
                        int64_t value) {
    MutexSet mutex = slot < conflicts->globals ? conflicts->assumed[slot].mutex : 0;
    mutex &= conflicts->mutexes;
    if (use == USE_TAKE ? value > 1 : !(held & mutex))
        note_bits(conflicts, &conflicts->misused, mutex);
    return use == USE_TAKE ? held | mutex : held & ~mutex;
}

/* ---- Between levels and passes ---- */

static Usage usage_seen(const Conflicts *conflicts, uint32_t object) {
    Usage usage = {.mutex = conflicts->assumed[object].mutex};
    for (Use use = 0; use < USE_KINDS; use++) {
        usage.users[use] = conflicts->seen[object].users[use];
        usage.without[use] = conflicts->seen[object].without[use];
    }
    return usage;
}

static Actors rivals_of(const Conflicts *conflicts, const Usage *usage, Use use) {
    Actors rivals = NOBODY;
    for (Use other = 0; other < USE_KINDS; other++)
        rivals = commute(use, other) ? rivals : joined(conflicts, rivals, usage->users[other]);
    return rivals;
}

/* Whether what was assumed of that use could have let a rival's be taken for safe, and is wrong. */
static bool has_lost_guard(const Conflicts *conflicts, const Usage *assumed, const Usage *seen,
                           Use use) {
    MutexSet guards = conflicts->mutexes & ~assumed->without[use];
    if (assumed->users[use] != seen->users[use])
        return conflicts->mutexes;
    return guards & (seen->without[use] | conflicts->misused);
}

static bool is_contradicted(const Conflicts *conflicts, uint32_t object) {
    const Usage *assumed = &conflicts->assumed[object];
    Usage seen = usage_seen(conflicts, object);
    for (Use use = 0; use < USE_KINDS; use++) {
        Actors rivals = rivals_of(conflicts, &seen, use);
        if (actors_are_rivals(conflicts->pedigrees, seen.users[use], rivals) &&
            (rivals != rivals_of(conflicts, assumed, use) ||
             has_lost_guard(conflicts, assumed, &seen, use)))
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

/* Takes the objects from `first` up to `end` for one. */
static void blur(Conflicts *conflicts, uint32_t first, uint32_t end) {
    for (Use use = 0; use < USE_KINDS; use++) {
        Actors users = NOBODY;
        MutexSet without = 0;
        for (uint32_t object = first; object < end; object++) {
            users = joined(conflicts, users, conflicts->seen[object].users[use]);
            without |= conflicts->seen[object].without[use];
        }
        for (uint32_t object = first; object < end; object++)
            note(conflicts, object, use, users, without);
    }
}

/* Of `count` objects from `base`: those from `first` up to `end`, or all if that wraps round. */
static void blur_within(Conflicts *conflicts, uint32_t base, uint32_t count, int64_t first,
                        int64_t end) {
    bool wraps = end > count;
    blur(conflicts, base + (wraps ? 0 : (uint32_t)first), base + (wraps ? count : (uint32_t)end));
}

static void blur_arrays_in(Conflicts *conflicts, const Type *type, int64_t slot) {
    int64_t end = slot + type->slots;
    for (int32_t i = 0; i < type->field_count; i++)
        blur_arrays_in(conflicts, type->fields[i].type, slot + type->fields[i].slot);
    if (type->element)
        blur_within(conflicts, 0, conflicts->globals, slot, end);
    if (type->element && packs_chars(type))
        blur_within(conflicts, conflicts->globals, conflicts->chars, slot * (SLOT_BYTES - 1),
                    end * (SLOT_BYTES - 1));
}

/* Otherwise a program that works its way along an array could cost a pass an element. */
static void blur_arrays(Conflicts *conflicts) {
    const Program *bytecode = conflicts->program->bytecode;
    for (const Variable *global = first_global(bytecode); global < end_of_globals(bytecode);
         global++)
        blur_arrays_in(conflicts, global->type, global->slot);
    blur(conflicts, conflicts->globals + conflicts->chars, object_of_door(conflicts, 0));
    blur(conflicts, object_of_door(conflicts, 0), conflicts->objects);
}

/* Each semaphore is taken for a mutex, and for the guard of everything, until that is disproved. A
 * stopconcurrency could end a holder. */
static void hand_out_mutexes(Conflicts *conflicts) {
    if (conflicts->program->stops || conflicts->revisions > PATIENCE)
        return;
    for (Usage *usage = conflicts->assumed; usage < conflicts->assumed + conflicts->globals;
         usage++) {
        if (!usage->mutex && actors_are_fan(usage->users[USE_TAKE]) &&
            usage->users[USE_WRITE] == NOBODY) {
            usage->mutex = conflicts->handed_out + 1; /* 0 once they are all gone */
            conflicts->handed_out |= usage->mutex;
        }
    }
}

void conflicts_revise(Conflicts *conflicts) {
    if (conflicts->revisions++ > PATIENCE)
        blur_arrays(conflicts);
    for (uint32_t object = 0; object < conflicts->objects; object++)
        conflicts->assumed[object] = usage_seen(conflicts, object);
    hand_out_mutexes(conflicts);
    conflicts->mutexes = conflicts->handed_out & ~conflicts->misused;
    conflicts->contradicted = false;
    conflicts->has_news = false;
}
