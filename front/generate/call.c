/* Passing arguments, calling and returning. */
#include "front/generate/generator.h"

static bool enters_monitor(const Generator *g, const Block *callee) {
    return callee && callee->monitor && callee->monitor != g->block->monitor;
}

/* Arguments. These add to the list in hand. */

static void pass_scalars(Generator *g, Place place) {
    if (type_is_scalar(place.type))
        emit_list_add(g, place_value(g, place));
    for (int32_t i = 0; i < place.type->field_count; i++)
        pass_scalars(g, place_of_field(place, &place.type->fields[i]));
}

static void pass_descriptor(Generator *g, Place array, const Type *formal) {
    emit_list_add(g, place_resolved(g, array).base);
    for (; formal->kind == TYPE_OPEN_ARRAY; formal = formal->element, array = array_row(array)) {
        emit_list_add(g, array_low(g, array));
        emit_list_add(g, array_count(g, array));
    }
}

static void pass(Generator *g, const Expr *e, const Symbol *formal, bool may_change) {
    if (formal->storage == VARIABLE_REFERENCE)
        emit_list_add(g, generate_address(g, e));
    else if (formal->storage == VARIABLE_DESCRIPTOR)
        pass_descriptor(g, generate_place(g, e), formal->type);
    else if (type_is_scalar(formal->type))
        emit_list_add(g, generate_value(g, e));
    else if (is_copied_by_callee(formal))
        emit_list_add(g, place_resolved(g, generate_whole(g, e, formal->type, may_change)).base);
    else
        pass_scalars(g, generate_source(g, e));
}

/* The last after which an earlier one may have changed, or NULL. */
static const Expr *last_to_alter(const Symbol *callee, const Expr *arguments) {
    const Expr *last = NULL;
    bool matters = false;
    Symbol *const *formal = callee->parameters.items;
    for (const Expr *e = arguments; e; e = e->next) {
        last = matters && expr_alters_others(e) ? e : last;
        matters |= is_copied_by_callee(*formal++);
    }
    return last;
}

/* A caller that waits to enter a monitor may have let go of the one that guards an argument. */
int32_t generate_arguments(Generator *g, Position at, const Symbol *callee, const Expr *arguments,
                           int32_t room) {
    int32_t start = emit_list_start(g);
    if (callee->body && callee->body->link)
        emit_list_add(g, generate_link(g, callee->body->parent, at));
    if (room != ABSENT)
        emit_list_add(g, room);
    const Expr *altering = last_to_alter(callee, arguments);
    Symbol *const *formal = callee->parameters.items;
    for (const Expr *e = arguments; e; e = e->next) {
        altering = e == altering ? NULL : altering;
        pass(g, e, *formal++, (altering || enters_monitor(g, callee->body)) && expr_is_exposed(e));
    }
    return emit_list_end(g, start);
}

/* Calls */

void generate_call(Generator *g, Position at, const Block *callee, int32_t list, int32_t target) {
    const Block *monitor = callee->monitor;
    g->effects++;
    if (!enters_monitor(g, callee)) {
        EMIT(g, at, OP_CALL, .a = target, .b = callee->index, .c = list);
        return;
    }
    int32_t level = frame_level(g), hold = frame_take(g, POOL_HOLD);
    EMIT(g, at, OP_ENTER, .b = monitor->symbol->index, .c = hold);
    EMIT(g, at, OP_CALL, .a = target, .b = callee->index, .c = list);
    if (monitor->saves)
        EMIT(g, at, OP_FORGET, .b = monitor->symbol->index, .c = hold);
    EMIT(g, at, OP_LEAVE, .b = monitor->symbol->index, .c = hold);
    frame_release(g, level);
}

Place generate_call_for_whole(Generator *g, const Expr *call) {
    Place result = scratch_take(g, call->type, call->at);
    int32_t level = frame_level(g), rooms = scratch_level(g), room = place_resolved(g, result).base;
    generate_call(g, call->at, call->symbol->body,
                  generate_arguments(g, call->at, call->symbol, call->arguments, room), ABSENT);
    scratch_release(g, rooms);
    frame_release(g, level);
    return result;
}

/* Returns the register with a scalar result, or ABSENT. */
static int32_t hand_over_result(Generator *g, Position at) {
    const Block *block = g->block;
    Place result = place_of_variable(g, block->result, at);
    if (!returns_in_room(block))
        return place_value(g, result);
    int32_t room = HEADER_SLOTS + (block->link != NULL);
    result.is_private = true;
    generate_copy(g, place_referred_to(room, result.type, at), result);
    return ABSENT;
}

void generate_return(Generator *g, Position at) {
    generate_atomic_ends(g, at, 0);
    if (g->in_rendezvous)
        EMIT(g, at, OP_REPLY);
    int32_t value = g->block->result ? hand_over_result(g, at) : ABSENT;
    if (g->block->has_extents)
        EMIT(g, at, OP_RELEASE);
    EMIT(g, at, OP_RETURN, .a = value);
}
