/* Reaching variables and their fields, through links and references, and moving scalars. */
#include "front/generate/generator.h"

/* Variables */

/* A register with one slot of a link, a reference or a descriptor in the frame at `base`. */
static int32_t fetch(Generator *g, const Symbol *holder, int32_t base, int32_t which, Position at) {
    if (!holder->in_memory)
        return holder->slot + which;
    int32_t target = frame_take(g, which == 0 ? POOL_REFERENCE : POOL_INTEGER);
    emit(g, at, holder, NULL,
         (Instruction){OP_GET, .a = target, .b = base, .c = holder->slot + which});
    return target;
}

/* It may reuse whatever temporaries were taken above `level`. */
static int32_t follow(Generator *g, const Symbol *holder, int32_t base, int32_t level,
                      Position at) {
    frame_release(g, level);
    return fetch(g, holder, base, 0, at);
}

static int32_t base_of(Generator *g, const Block *frame, Position at) {
    if (frame != g->block && frame->kind == ROUTINE_MAIN)
        return BASE_GLOBAL;
    int32_t base = BASE_FRAME, level = frame_level(g);
    for (const Block *block = g->block; block != frame; block = block->parent)
        base = follow(g, block->link, base, level, at);
    return base;
}

static int32_t link_to_instance(Generator *g, Position at) {
    int32_t base = BASE_FRAME, level = frame_level(g);
    for (const Block *block = g->block;; block = block->parent) {
        base = follow(g, block->link, base, level, at);
        if (block == block->monitor || block->parent == block->monitor)
            return base;
    }
}

int32_t generate_link(Generator *g, const Block *owner, Position at) {
    if (owner == owner->monitor)
        return link_to_instance(g, at);
    if (owner != g->block)
        return base_of(g, owner, at);
    return EMIT_REFERENCE(g, at, OP_ADDRESS, .b = BASE_FRAME, .c = 0);
}

static const int32_t *fetch_bounds(Generator *g, const Symbol *array, int32_t base, Position at) {
    int32_t *bounds = arena_allocate(g->arena, (size_t)array->type->slots * sizeof *bounds);
    for (int32_t i = 1; i < array->type->slots; i++)
        bounds[i - 1] = fetch(g, array, base, i, at);
    return bounds;
}

static Place place_of_member(Place instance, const Symbol *member, Position at) {
    return (Place){member,
                   member->type,
                   at,
                   symbol_parts(member),
                   .base = instance.base,
                   .slot = instance.slot + member->slot};
}

Place place_of_variable(Generator *g, const Symbol *variable, Position at) {
    if (symbol_is_member(variable))
        return place_of_member(generate_instance(g, variable->block, NULL, at), variable, at);
    Place place = {variable, g->variables.items[variable->index].type, at,
                   .parts = symbol_parts(variable)};
    int32_t level = frame_level(g), base = base_of(g, variable->frame, at);
    if (variable->storage == VARIABLE_VALUE) {
        place.base = variable->in_memory ? base : IN_REGISTERS;
        place.slot = variable->slot;
    } else if (variable->storage == VARIABLE_REFERENCE) {
        place.base = follow(g, variable, base, level, at);
    } else {
        place.bounds = fetch_bounds(g, variable, base, at);
        place.base = fetch(g, variable, base, 0, at);
    }
    return place;
}

/* Selectors */

Place place_of_field(Place record, const Field *field) {
    record.parts = parts_of_field(record.parts, record.type, field);
    record.type = field->type;
    record.slot += field->slot;
    return record;
}

static Place follow_selectors(Generator *g, const Expr *e) {
    switch (e->kind) {
    case EXPR_VARIABLE:
        return e->instance ? place_of_member(generate_place(g, e->instance), e->symbol, e->at)
                           : place_of_variable(g, e->symbol, e->at);
    case EXPR_RECEIVED:
        return g->received;
    case EXPR_FIELD:
        return place_of_field(generate_place(g, e->left), e->field);
    case EXPR_ELEMENT:
        return generate_element(g, e);
    case EXPR_SLICE:
        return generate_slice(g, e);
    default:
        return generate_call_for_whole(g, e);
    }
}

Place generate_place(Generator *g, const Expr *e) {
    Place place = follow_selectors(g, e);
    place.at = e->at;
    return place;
}

/* Accesses */

/* Code that only the main program runs is never beside a process. */
bool place_is_shared(const Generator *g, Place place) {
    if (!place.variable || !place.variable->shared || place.is_private ||
        g->block->processes == NO_PROCESS)
        return false;
    for (int32_t i = 0; i < place.parts.count; i++)
        if (place.variable->parts[place.parts.first + i].shared)
            return true;
    return false;
}

Instruction place_operands(Place place, Opcode op) {
    const Type *array = place.array;
    if (!array)
        return (Instruction){op,          .a = ABSENT, .b = place.base, .c = place.slot,
                             .d = ABSENT, .e = ABSENT};
    return (Instruction){op,
                         .stride = (uint8_t)(array->stride / SLOT_BYTES),
                         .a = ABSENT,
                         .b = place.base,
                         .c = place.slot,
                         .d = place.index,
                         .e = type_count(array),
                         .k = array->low};
}

void emit_on_part(Generator *g, Place place, Instruction instruction) {
    emit(g, place.at, place.variable, place.array ? place.array : place.type, instruction);
}

static void access(Generator *g, Place place, int32_t value, Opcode op) {
    Instruction instruction = place_operands(place, op);
    instruction.a = value;
    emit_on_part(g, place, instruction);
}

/* A `when` notes every variable that it reads, so that a deadlock can name those nobody writes. */
static bool place_is_guarded(const Generator *g, Place place) {
    return place.variable && !place.is_private && place.base != IN_REGISTERS &&
           (g->in_test || parts_are_guarded(g, place.variable, place.parts));
}

static void move_guarded(Generator *g, Place place, int32_t value, bool stores) {
    static const Opcode opcodes[2][2] = {{OP_GET_GUARDED, OP_SET_GUARDED},
                                         {OP_GET_GUARDED_BYTE, OP_SET_GUARDED_BYTE}};
    int32_t level = frame_level(g);
    if (place.array)
        place = place_resolved(g, place);
    EMIT_ON(g, place, opcodes[place.type->kind == TYPE_CHAR][stores], .a = value, .b = place.base,
            .c = place.slot, .e = g->in_test);
    frame_release(g, level);
}

static void move_scalar(Generator *g, Place place, int32_t value, bool stores) {
    enum { SLOT, ELEMENT, BYTE };
    static const Opcode opcodes[][2][2] = {
        [SLOT] = {{OP_GET, OP_SET}, {OP_GET_SHARED, OP_SET_SHARED}},
        [ELEMENT] = {{OP_GET_AT, OP_SET_AT}, {OP_GET_SHARED_AT, OP_SET_SHARED_AT}},
        [BYTE] = {{OP_GET_BYTE, OP_SET_BYTE}, {OP_GET_SHARED_BYTE, OP_SET_SHARED_BYTE}},
    };
    int form = place.array ? ELEMENT : place.type->kind == TYPE_CHAR ? BYTE : SLOT;
    if (place_is_guarded(g, place))
        move_guarded(g, place, value, stores);
    else if (place.base != IN_REGISTERS)
        access(g, place, value, opcodes[form][place_is_shared(g, place)][stores]);
    else if (value != place.slot)
        EMIT(g, place.at, OP_MOVE, .a = stores ? place.slot : value,
             .b = stores ? value : place.slot);
}

void place_load(Generator *g, Place place, int32_t target) {
    move_scalar(g, place, target, false);
}

void place_store(Generator *g, Place place, int32_t source) {
    move_scalar(g, place, source, true);
}

int32_t place_value(Generator *g, Place place) {
    int32_t value = place.base == IN_REGISTERS ? place.slot : frame_take(g, pool_for(place.type));
    place_load(g, place, value);
    return value;
}

/* References */

/* It may reuse whatever temporaries were taken above `level`. */
static Place resolve(Generator *g, Place place, int32_t level) {
    if (place.base >= 0 && place.slot == 0 && !place.array)
        return place;
    frame_release(g, level);
    int32_t target = frame_take(g, POOL_REFERENCE);
    access(g, place, target,
           !place.array               ? OP_ADDRESS
           : place.array->stride == 1 ? OP_BYTE_AT
                                      : OP_ADDRESS_AT);
    place.base = target;
    place.slot = 0;
    place.array = NULL;
    return place;
}

Place place_resolved(Generator *g, Place place) {
    return resolve(g, place, frame_level(g));
}

int32_t generate_address(Generator *g, const Expr *e) {
    int32_t level = frame_level(g);
    return resolve(g, generate_place(g, e), level).base;
}
