/* What a frame holds besides its variables: temporaries, records and scratch, as the code comes to
 * need them. */
#include "front/generate/generator.h"

enum { MOST_SLOTS_WITH_SCRATCH = 3 * MAX_FRAME_SLOTS };

static void add_register(Generator *g, int32_t slot, RegisterKind kind) {
    VECTOR_PUSH(g->arena, g->registers, (Register){slot, kind});
}

static void add_registers_of_value(Generator *g, int32_t slot, const Type *type) {
    if (type_is_scalar(type))
        add_register(g, slot, (RegisterKind)pool_for(type));
    for (int32_t i = 0; i < type->field_count; i++)
        add_registers_of_value(g, slot + type->fields[i].slot, type->fields[i].type);
}

static void add_registers_of(Generator *g, const Variable *variable) {
    if (variable->kind == VARIABLE_VALUE) {
        add_registers_of_value(g, variable->slot, variable->type);
        return;
    }
    for (int32_t i = 0; i < variable->length; i++)
        add_register(g, variable->slot + i, i == 0 ? REGISTER_REFERENCE : REGISTER_INTEGER);
}

void frame_open(Generator *g, int32_t routine) {
    Routine *r = &g->routines.items[routine];
    r->entry = g->code.count;
    r->first_register = g->registers.count;
    r->first_scratch = g->scratches.count;
    g->routine = routine;
    g->uncounted_slots = 0;
    g->frame_slots = r->frame_slots;
    g->live.count = g->idle_rooms.count = 0;
    for (int pool = 0; pool < POOL_COUNT; pool++)
        g->idle[pool].count = 0;
    for (int32_t i = r->first_variable; i < r->first_variable + r->variable_count; i++)
        if (!g->variables.items[i].in_memory)
            add_registers_of(g, &g->variables.items[i]);
}

void frame_close(Generator *g) {
    Routine *r = &g->routines.items[g->routine];
    r->end = g->code.count;
    r->register_count = g->registers.count - r->first_register;
    r->scratch_count = g->scratches.count - r->first_scratch;
    r->frame_slots = g->frame_slots;
    for (int32_t i = r->entry; i < r->end; i++)
        if (g->code.items[i].op == OP_CALL)
            g->code.items[i].e = r->frame_slots;
}

int32_t frame_working_slots(const Generator *g) {
    return g->frame_slots - g->uncounted_slots;
}

static void require_room(const Generator *g, int32_t length, Position at) {
    if (length > MOST_SLOTS_WITH_SCRATCH - g->frame_slots)
        report_fatal(g->compiler, at,
                     "'%s' is too large: with the values on their way, a block may fill %d words "
                     "of %d bytes",
                     g->block->symbol->name, MOST_SLOTS_WITH_SCRATCH, SLOT_BYTES);
}

/* Temporaries and records */

static int32_t slots_in(const Generator *g, Pool pool) {
    return pool == POOL_HOLD        ? HOLD_SLOTS
           : pool == POOL_TIMER     ? TIMER_SLOTS
           : pool == POOL_SELECTION ? g->block->selection_slots
                                    : 1;
}

static int32_t counted_slots_in(const Generator *g, Pool pool) {
    enum { HOLD = 3, TIMER = 6, SELECTION = 13, ALTERNATIVE = 4, LARGEST_PLAIN_SELECTION = 1000 };
    if (pool == POOL_SELECTION)
        return slots_in(g, pool) > LARGEST_PLAIN_SELECTION
                   ? slots_in(g, pool)
                   : SELECTION + ALTERNATIVE * g->block->widest_select;
    return pool == POOL_HOLD ? HOLD : pool == POOL_TIMER ? TIMER : pool != POOL_KEPT;
}

static int32_t extend_frame(Generator *g, Pool pool) {
    int32_t slot = g->frame_slots;
    require_room(g, slots_in(g, pool), g->block->symbol->at);
    g->frame_slots += slots_in(g, pool);
    g->uncounted_slots += slots_in(g, pool) - counted_slots_in(g, pool);
    if (pool <= POOL_KEPT)
        add_register(g, slot, pool == POOL_KEPT ? REGISTER_INTEGER : (RegisterKind)pool);
    return slot;
}

int32_t frame_take(Generator *g, Pool pool) {
    int32_t slot = g->idle[pool].count > 0 ? VECTOR_POP(g->idle[pool]) : extend_frame(g, pool);
    VECTOR_PUSH(g->arena, g->live, (Temporary){pool, slot});
    return slot;
}

int32_t frame_level(const Generator *g) {
    return g->live.count;
}

void frame_release(Generator *g, int32_t level) {
    while (g->live.count > level) {
        Temporary temporary = VECTOR_POP(g->live);
        VECTOR_PUSH(g->arena, g->idle[temporary.pool], temporary.slot);
    }
}

/* Scratch */

static Room find_room(Generator *g, int32_t length, Position at) {
    enum { MOST_TRIED = 64 };
    for (int32_t i = g->idle_rooms.count, tried = 0; i-- > 0 && tried < MOST_TRIED; tried++) {
        Room room = g->idle_rooms.items[i];
        if (room.length >= length) {
            Room last = VECTOR_POP(g->idle_rooms);
            g->idle_rooms.items[i] = last;
            return room;
        }
    }
    require_room(g, length, at);
    g->frame_slots += length;
    return (Room){g->frame_slots - length, .length = length};
}

Place scratch_take(Generator *g, const Type *type, Position at) {
    Room room = find_room(g, type->slots, at);
    room.scratch = g->scratches.count;
    EMIT(g, at, OP_CLEAR, .c = room.slot, .e = type->slots);
    VECTOR_PUSH(g->arena, g->scratches,
                (Scratch){room.slot, type->slots, {.first = g->code.count}});
    VECTOR_PUSH(g->arena, g->live_rooms, room);
    return (Place){
        .type = type, .at = at, .is_private = true, .base = BASE_FRAME, .slot = room.slot};
}

int32_t scratch_level(const Generator *g) {
    return g->live_rooms.count;
}

void scratch_release(Generator *g, int32_t level) {
    while (g->live_rooms.count > level) {
        Room room = VECTOR_POP(g->live_rooms);
        g->scratches.items[room.scratch].scope.end = g->code.count;
        VECTOR_PUSH(g->arena, g->idle_rooms, room);
    }
}
