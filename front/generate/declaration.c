/* Bringing variables into being. No other process can see one until its block's body starts. */
#include "front/generate/generator.h"

static Place new_variable(Generator *g, const Symbol *variable, Position at) {
    Place place = place_of_variable(g, variable, at);
    place.is_private = true;
    return place;
}

/* What each type starts as */

static void start_as_type(Generator *g, Place place, bool is_zero) {
    const Type *type = place.type;
    if (is_zero && !type->starts_above_zero)
        return;
    int32_t level = frame_level(g);
    require_few_fields(g, place);
    if (type_is_array(type)) {
        place = place_resolved(g, place);
        Sweep sweep = sweep_open(g, place.at, ABSENT, array_count(g, place));
        start_as_type(g, array_nth(g, place, sweep.counter), is_zero);
        sweep_close(g, sweep);
    } else if (type_is_scalar(type)) {
        generate_assignment(g, place,
                            expr_constant(g->compiler, place.at, type, type_first_value(type)));
    }
    for (int32_t i = 0; i < type->field_count; i++)
        start_as_type(g, place_of_field(place, &type->fields[i]), is_zero);
    frame_release(g, level);
}

static void start_locals(Generator *g, Position at, bool in_memory) {
    const Symbols *locals = &g->block->locals;
    for (int32_t i = 0; i < locals->count; i++) {
        const Symbol *local = locals->items[i];
        if (local->in_memory == in_memory && !local->is_formal &&
            local->storage == VARIABLE_VALUE &&
            (in_memory || local->needs_zero || g->model->dumps_stack))
            start_as_type(g, new_variable(g, local, type_is_scalar(local->type) ? at : local->at),
                          in_memory || g->block->kind == ROUTINE_MAIN);
    }
}

int32_t count_memory_slots(const Generator *g, const Block *block) {
    int32_t count = 0;
    for (int32_t i = 0; i < block->locals.count; i++)
        if (block->locals.items[i]->in_memory && block->locals.items[i] != block->own_index)
            count += g->variables.items[block->locals.items[i]->index].length;
    return count;
}

void generate_formal_copy(Generator *g, const Symbol *formal, int32_t argument, Position at) {
    generate_copy(g, new_variable(g, formal, at), place_referred_to(argument, formal->type, at));
}

static void copy_arguments(Generator *g, Position at) {
    const Routine *routine = &g->routines.items[g->routine];
    const Symbols *formals = &g->block->symbol->parameters;
    int32_t first = routine->first_variable + routine->parameter_count - formals->count;
    for (int32_t i = 0; i < formals->count; i++)
        if (is_copied_by_callee(formals->items[i]))
            generate_formal_copy(g, formals->items[i], g->variables.items[first + i].slot, at);
}

/* Only the last step has loops, in which the process could be pre-empted. */
void generate_prologue(Generator *g) {
    Position at = g->block->symbol->at;
    int32_t memory_slots = count_memory_slots(g, g->block);
    start_locals(g, at, false);
    if (memory_slots > 0 && g->block->kind != ROUTINE_MAIN)
        EMIT(g, at, OP_CLEAR, .c = g->routines.items[g->routine].frame_slots - memory_slots,
             .e = memory_slots);
    copy_arguments(g, at);
    start_locals(g, at, true);
}

/* Extents */

static Slots generate_bounds(Generator *g, const Expr *bounds) {
    Slots registers = {0};
    for (const Expr *e = bounds; e; e = e->next) {
        int32_t bound = generate_value(g, e);
        VECTOR_PUSH(g->arena, registers, bound);
    }
    return registers;
}

static void allocate(Generator *g, const Expr *variable, Slots of_type) {
    int32_t level = frame_level(g), start = emit_list_start(g);
    for (const Expr *e = variable->arguments; e; e = e->next)
        emit_list_add(g, generate_value(g, e));
    for (int32_t i = 0; i < of_type.count; i++)
        emit_list_add(g, of_type.items[i]);
    emit(g, variable->at, variable->symbol, variable->type,
         (Instruction){OP_ALLOCATE, .c = emit_list_end(g, start)});
    if (variable->type->starts_above_zero)
        start_as_type(g, new_variable(g, variable->symbol, variable->at), true);
    frame_release(g, level);
}

/* First values */

static void fill(Generator *g, Place place, const Type *filled, Place value) {
    if (place.type->height == filled->height) {
        generate_copy(g, place, value);
        return;
    }
    place = place_resolved(g, place);
    Sweep sweep = sweep_open(g, place.at, ABSENT, array_count(g, place));
    fill(g, array_nth(g, place, sweep.counter), filled, value);
    sweep_close(g, sweep);
}

static Place first_value(Generator *g, const Stmt *s) {
    if (type_is_scalar(s->filled))
        return place_in_register(generate_value(g, s->value), s->filled, s->value->at);
    return s->filled->kind == TYPE_OPEN_ARRAY ? generate_source(g, s->value)
                                              : generate_whole(g, s->value, s->filled, false);
}

static void give_first_value(Generator *g, const Stmt *s) {
    if (!s->list->next && s->list->type->height == s->filled->height) {
        generate_assignment(g, new_variable(g, s->list->symbol, s->list->at), s->value);
        return;
    }
    Place value = first_value(g, s);
    for (const Expr *variable = s->list; variable; variable = variable->next) {
        int32_t level = frame_level(g);
        fill(g, new_variable(g, variable->symbol, variable->at), s->filled, value);
        frame_release(g, level);
    }
}

void generate_declaration(Generator *g, const Stmt *s) {
    Slots of_type = generate_bounds(g, s->arguments);
    for (const Expr *variable = s->list; variable; variable = variable->next)
        if (variable->symbol->storage == VARIABLE_DESCRIPTOR)
            allocate(g, variable, of_type);
    if (s->list && s->value)
        give_first_value(g, s);
    for (const Expr *variable = s->list; variable; variable = variable->next)
        generate_bodies(g, variable->symbol, variable->at);
}
