/* Reaching variables that are in memory: through links and references, and by subscript. */
#include "front/generate/generator.h"

/* The register with the reference that a variable of the frame at `base` holds. It may reuse
 * whatever temporaries were taken above `level`. */
static int32_t fetch_reference(Generator *g, const Symbol *holder, int32_t base, int32_t level,
                               Position at) {
    if (!holder->in_memory)
        return holder->slot;
    frame_release(g, level);
    int32_t target = frame_take(g, POOL_REFERENCE);
    EMIT_ON(g, at, holder, OP_GET, .a = target, .b = base, .c = holder->slot);
    return target;
}

static int32_t base_of(Generator *g, const Block *frame, Position at) {
    if (frame != g->block && frame->kind == ROUTINE_MAIN)
        return BASE_GLOBAL;
    int32_t base = BASE_FRAME, level = frame_level(g);
    for (const Block *block = g->block; block != frame; block = block->parent)
        base = fetch_reference(g, block->link, base, level, at);
    return base;
}

int32_t generate_link(Generator *g, const Block *owner, Position at) {
    if (owner != g->block)
        return base_of(g, owner, at);
    int32_t target = frame_take(g, POOL_REFERENCE);
    EMIT(g, at, OP_ADDRESS, .a = target, .b = BASE_FRAME, .c = 0);
    return target;
}

Place generate_scalar_place(Generator *g, const Symbol *variable, Position at) {
    int32_t level = frame_level(g), base = base_of(g, variable->block->frame, at);
    if (symbol_is_reference(variable))
        return (Place){variable, at, fetch_reference(g, variable, base, level, at), 0, ABSENT};
    return (Place){variable, at, base, variable->slot, ABSENT};
}

static bool is_known_subscript(const Symbol *array, const Expr *index) {
    return index->kind == EXPR_NUMBER &&
           (uint64_t)index->value - (uint64_t)array->value < (uint64_t)array->length;
}

Place generate_place(Generator *g, const Reference *r) {
    const Symbol *variable = r->symbol;
    bool known = r->index && is_known_subscript(variable, r->index);
    int32_t index = r->index && !known ? generate_value(g, r->index) : ABSENT;
    Place place = generate_scalar_place(g, variable, r->at);
    place.index = index;
    if (known)
        place.slot += (int32_t)(r->index->value - variable->value) << variable->shift;
    return place;
}

static void access(Generator *g, Place place, int32_t value, Opcode on_scalar, Opcode on_element) {
    const Symbol *variable = place.variable;
    bool scalar = place.index == ABSENT;
    EMIT_ON(g, place.at, variable, scalar ? on_scalar : on_element, .a = value, .b = place.base,
            .c = place.slot, .d = place.index, .e = variable->length,
            .k = scalar ? 0 : variable->value, .stride = scalar ? 0 : 1 << variable->shift);
}

/* Code that only the main program runs is never beside a process. */
static bool needs_ordering(const Generator *g, Place place) {
    return place.variable->shared && g->block->processes != NO_PROCESS;
}

void generate_load(Generator *g, Place place, int32_t target) {
    if (needs_ordering(g, place))
        access(g, place, target, OP_GET_SHARED, OP_GET_SHARED_AT);
    else
        access(g, place, target, OP_GET, OP_GET_AT);
}

void generate_store(Generator *g, Place place, int32_t source) {
    if (needs_ordering(g, place))
        access(g, place, source, OP_SET_SHARED, OP_SET_SHARED_AT);
    else
        access(g, place, source, OP_SET, OP_SET_AT);
}

int32_t generate_address(Generator *g, const Reference *r) {
    int32_t level = frame_level(g);
    Place place = generate_place(g, r);
    if (symbol_is_reference(r->symbol))
        return place.base;
    frame_release(g, level);
    int32_t target = frame_take(g, POOL_REFERENCE);
    access(g, place, target, OP_ADDRESS, OP_ADDRESS_AT);
    return target;
}
