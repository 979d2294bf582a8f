/* Passing arguments, calling and returning. */
#include "front/analyse/graph.h"
#include "front/generate/generator.h"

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

static void pass_link(Generator *g, Invocation *call) {
    const Block *callee = call->callee->body;
    if (!callee || !callee->link)
        return;
    if (call->enters)
        call->monitor = place_resolved(g, call->monitor);
    emit_list_add(g,
                  call->enters ? call->monitor.base : generate_link(g, callee->parent, call->at));
}

/* A caller that waits to enter a monitor may have let go of the one that guards an argument. */
Invocation generate_invocation(Generator *g, Position at, const Symbol *callee,
                               const Expr *instance, const Expr *arguments, int32_t first) {
    Invocation call = {at, callee, .enters = call_enters(g->block, callee->body, instance)};
    int32_t start = emit_list_start(g);
    if (call.enters)
        call.monitor = generate_instance(g, callee->body->monitor, instance, at);
    pass_link(g, &call);
    if (first != ABSENT)
        emit_list_add(g, first);
    const Expr *altering = last_to_alter(callee, arguments);
    Symbol *const *formal = callee->parameters.items;
    for (const Expr *e = arguments; e; e = e->next) {
        altering = e == altering ? NULL : altering;
        pass(g, e, *formal++, (altering || call.enters) && expr_is_exposed(e));
    }
    call.list = emit_list_end(g, start);
    return call;
}

/* Calls */

static void emit_at_door(Generator *g, const Invocation *call, Opcode op, int32_t hold) {
    emit(g, call->at, NULL, call->monitor.type,
         (Instruction){op, .a = hold, .b = call->monitor.base, .c = call->monitor.slot,
                       .d = call->monitor.type->number});
}

void generate_call(Generator *g, Invocation call, int32_t target) {
    const Block *callee = call.callee->body;
    int32_t level = frame_level(g), hold = call.enters ? frame_take(g, POOL_HOLD) : ABSENT;
    g->effects++;
    if (call.enters)
        emit_at_door(g, &call, OP_ENTER, hold);
    EMIT(g, call.at, OP_CALL, .a = target, .b = callee->index, .c = call.list);
    if (call.enters && callee->monitor->saves)
        EMIT(g, call.at, OP_FORGET);
    if (call.enters)
        emit_at_door(g, &call, OP_LEAVE, hold);
    frame_release(g, level);
}

Place generate_call_for_whole(Generator *g, const Expr *call) {
    Place result = scratch_take(g, call->type, call->at);
    int32_t level = frame_level(g), rooms = scratch_level(g), room = place_resolved(g, result).base;
    generate_call(
        g, generate_invocation(g, call->at, call->symbol, call->instance, call->arguments, room),
        ABSENT);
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
        generate_reply(g, at);
    int32_t value = g->block->result ? hand_over_result(g, at) : ABSENT;
    generate_forgetting(g, at, false);
    if (g->block->has_extents)
        EMIT(g, at, OP_RELEASE);
    EMIT(g, at, OP_RETURN, .a = value);
}

void mark_calls_that_may_wait(Generator *g) {
    bool *may_wait = graph_new_set(g->compiler, g->model);
    for (int32_t i = 0; i < g->code.count; i++)
        if (g->code.items[i].op == OP_QWAIT || g->code.items[i].op == OP_AWAIT)
            may_wait[g->sites.items[i].routine] = true;
    graph_close(g->compiler, g->model, may_wait, TO_CALLERS);
    for (Instruction *at = g->code.items; at < g->code.items + g->code.count; at++)
        if (at->op == OP_ENTER)
            at->e = may_wait[at[1].b];
}
